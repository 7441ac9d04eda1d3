"""The power of a complex amplitude, in which the matched filter and the Doppler filter both end."""

import numpy as np

from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.trace import Trace


def power_datapath(iq: np.ndarray, shift: int, fmt: Format, monitor: Monitor | None, probe: str) -> Trace:
    """Amplitudes (..., 2) -> `power`, (...): I^2 + Q^2 with `shift` bits dropped, half to even."""
    square_i = iq[..., 0] ** 2
    square_q = iq[..., 1] ** 2
    squared = square_i + square_q  # exact
    power = narrow(squared, shift, fmt, monitor, probe)
    return {"square_i": square_i, "square_q": square_q, "squared": squared, "power": power}
