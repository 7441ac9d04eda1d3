# The default carrier with four kurtosis limits, and demapper banks that cover 5 to 15 dB.
name: profiles
profiles:
  kurtosis: [1.05, 1.1, 1.2, 1.4]
  snr_db: [5.6, 6.9, 8.1, 9.4, 10.6, 11.9, 13.1, 14.4]
radar: {window: hann}
cfar: {variant: os}  # with the window, a strong echo masks nothing beyond its main lobe
