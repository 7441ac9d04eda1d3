# A table of modulation and coding on the default carrier: first within a kurtosis that serves the radar, and then with
# no limit. Each family and label is what `family: auto` finds for its data rate, with up to 9 bits.
# Giving them saves minutes of search.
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
    - {kurtosis: 1.2, data_rate: 7.3, family: gpas, bits: 9, amplitude_bits: 3}
    - {kurtosis: null, data_rate: 0.8, family: qam, bits: 2}
    - {kurtosis: null, data_rate: 1.6, family: pas, bits: 6}
    - {kurtosis: null, data_rate: 2.4, family: pas, bits: 4}
    - {kurtosis: null, data_rate: 3.3, family: pas, bits: 6}
    - {kurtosis: null, data_rate: 4.3, family: pas, bits: 6}
    - {kurtosis: null, data_rate: 5.3, family: gpas, bits: 8, amplitude_bits: 3}
    - {kurtosis: null, data_rate: 6.5, family: pas, bits: 8}
    - {kurtosis: null, data_rate: 7.7, family: gpas, bits: 9, amplitude_bits: 3}
radar: {window: hann}
cfar: {variant: os}  # with the window, a strong echo masks nothing beyond its main lobe
