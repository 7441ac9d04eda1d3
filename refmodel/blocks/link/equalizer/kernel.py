"""The equalizer, in one array."""

import numpy as np

from refmodel.blocks.link.equalizer.model import Equalizer
from refmodel.fixed.kernels.complex_multiply import complex_multiply
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor


def equalize(block: Equalizer, subcarrier: np.ndarray, tap: np.ndarray, monitor: Monitor | None) -> np.ndarray:
    """Subcarriers and their taps, each (..., 2) -> symbols (..., 2)."""
    symbol = complex_multiply(subcarrier, tap)
    narrow_in_place(symbol, block.shift, block.output_format, monitor, "equalizer.output")
    return symbol
