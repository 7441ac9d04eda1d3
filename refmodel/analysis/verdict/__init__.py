"""Whether shaping beats plain QAM and PSK, in the design's own scene and on its own channel.

verdict      the figures of a report's first screen
comparison   who wins, and the sentences that say so
with_code    the SNR that each baseline needs with the design's code and data rate
ideal_code   the rate that each carries at the design's SNR with an ideal code
detection    what each gives the radar, behind each filter
modes        all of a design's modes beside their baselines
"""
