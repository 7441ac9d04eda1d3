"""The narrowing that the blocks share: round half to even, then saturate."""

import numpy as np

from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.rounding import round_half_even


def narrow(
    codes: np.ndarray, shift: int, fmt: Format, monitor: Monitor | None, name: str, symmetric: bool = False
) -> np.ndarray:
    """New codes of `fmt`, with `shift` bits dropped. The monitor's probe `name` counts those that saturate.

    A negative `shift` appends zeros.
    With `symmetric` the most negative code is not used, so that the result can be negated.
    """
    rounded = round_half_even(codes, shift) if shift >= 0 else codes << -shift
    lowest = -fmt.max if symmetric else fmt.min
    narrowed = np.clip(rounded, lowest, fmt.max)
    if monitor is not None:
        saturated = int(np.count_nonzero(narrowed != rounded))
        peak = np.abs(rounded).max(initial=0)
        monitor.record(name, fmt.max, codes.size, saturated, peak)
    return narrowed
