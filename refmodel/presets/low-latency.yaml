# The default design with a matcher made of tables: microseconds in place of a slot, no multiplier, a little less rate.
name: low-latency
matcher: {kind: table}
demapper: {snr_range_db: [-6, 24]}
radar: {window: hann}
cfar: {variant: os}  # with the window, a strong echo masks nothing beyond its main lobe
