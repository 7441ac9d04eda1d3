# The whole node on one LFE5U-85F: the default carrier on a fading channel, with two operating points to switch between.
name: node
node: {enabled: true}
channel: {model: rayleigh}
demapper: {snr_range_db: [-6, 24]}
profiles: {kurtosis: [1.2, 1.05]}
ofdm: {sample_bits: 14}
# With 16 bits, each real product takes one multiplier.
fft: {width: 16, twiddle_bits: 16}
radar: {window: hann}
cfar: {variant: os}  # with the window, a strong echo masks nothing beyond its main lobe
