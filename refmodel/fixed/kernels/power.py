"""The power of a complex amplitude, with as few copies as may be."""

import numpy as np

from refmodel.fixed.format import Format
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor


def power_in_place(iq: np.ndarray, shift: int, fmt: Format, monitor: Monitor | None, probe: str) -> np.ndarray:
    """Amplitudes (..., 2), which are overwritten -> powers (...)."""
    squares = np.square(iq, out=iq)
    power = squares[..., 0] + squares[..., 1]
    narrow_in_place(power, shift, fmt, monitor, probe)
    return power
