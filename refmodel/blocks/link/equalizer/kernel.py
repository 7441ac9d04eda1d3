"""The equalizer, in one array."""

import numpy as np

from refmodel.fixed.format import Format
from refmodel.fixed.kernels.complex_multiply import complex_multiply
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor


def equalize(subcarrier: np.ndarray, tap: np.ndarray, shift: int, fmt: Format, monitor: Monitor | None) -> np.ndarray:
    """Subcarriers and their taps, each (..., 2) -> symbols (..., 2) of `fmt`, with `shift` bits dropped."""
    symbol = complex_multiply(subcarrier, tap)
    narrow_in_place(symbol, shift, fmt, monitor, "equalizer.output")
    return symbol
