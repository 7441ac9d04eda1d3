# A table of modulation and coding on the default carrier: first within a kurtosis that serves the radar, and then with
# no limit. The families and labels are given, which saves minutes of search. They are what `family: auto` finds, but
# for the fastest: labels of at most 9 bits and matchers of at most 8 letters keep the hardware smaller.
name: modes
profiles:
  modes:
    - {kurtosis: 1.2, data_rate: 0.8, family: qam, bits: 2}
    - {kurtosis: 1.2, data_rate: 1.6, family: gpas, bits: 4, amplitude_bits: 1}
    - {kurtosis: 1.2, data_rate: 2.4, family: gpas, bits: 4, amplitude_bits: 1}
    - {kurtosis: 1.2, data_rate: 3.3, family: gpas, bits: 5, amplitude_bits: 1}
    - {kurtosis: 1.2, data_rate: 4.3, family: gpas, bits: 6, amplitude_bits: 2}
    - {kurtosis: 1.2, data_rate: 5.3, family: gpas, bits: 8, amplitude_bits: 3}
    - {kurtosis: 1.2, data_rate: 6.3, family: gpas, bits: 8, amplitude_bits: 3}
    - {kurtosis: 1.2, data_rate: 7.4, family: gpas, bits: 9, amplitude_bits: 3}
    - {kurtosis: null, data_rate: 0.8, family: qam, bits: 2}
    - {kurtosis: null, data_rate: 1.6, family: pas, bits: 6}
    - {kurtosis: null, data_rate: 2.4, family: pas, bits: 4}
    - {kurtosis: null, data_rate: 3.3, family: pas, bits: 6}
    - {kurtosis: null, data_rate: 4.3, family: pas, bits: 6}
    - {kurtosis: null, data_rate: 5.3, family: gpas, bits: 8, amplitude_bits: 3}
    - {kurtosis: null, data_rate: 6.3, family: gpas, bits: 8, amplitude_bits: 3}
    - {kurtosis: null, data_rate: 7.4, family: gpas, bits: 9, amplitude_bits: 3}
radar: {window: hann}
cfar: {variant: os}  # with the window, a strong echo masks nothing beyond its main lobe
