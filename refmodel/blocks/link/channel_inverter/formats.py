"""The sizes and formats of the channel inverter's two tables, which are the same in every design."""

from refmodel.fixed.format import Format

MANTISSA_BITS = 9
"""Behind a power's leading one. They address the reciprocals."""
LOGARITHM_BITS = 6
"""The highest of those, which address the logarithms."""
RECIPROCAL_FORMAT = Format(signed=False, width=12, frac=12)
LOGARITHM_FORMAT = Format(signed=False, width=10, frac=6)
"""In steps of an SNR code."""
OCTAVE = 771
"""A factor of 2 in that format: 10 log10(2) dB, at 4 codes a dB."""
