# The default carrier on a fading channel: the receiver takes channel estimates, and demaps each symbol at its own SNR.
name: fading
channel: {model: rayleigh}
demapper: {snr_range_db: [-6, 24]}
radar: {window: hann}
cfar: {variant: os}  # with the window, a strong echo masks nothing beyond its main lobe
