# A 400 MHz FR2 carrier.
name: fr2-400mhz
ofdm: {subcarriers: 3168, fft_size: 4096}
scene:
  target: {range_m: 90}
radar: {window: hann}
cfar: {variant: os}  # with the window, a strong echo masks nothing beyond its main lobe
