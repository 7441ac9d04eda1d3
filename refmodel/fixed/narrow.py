"""The narrowing that the OFDM and radar blocks share: round half to even, then saturate."""

import numpy as np

from refmodel.fixed.format import Format
from refmodel.fixed.kernel import kernel, round_half_even
from refmodel.fixed.monitor import Monitor


def narrow(
    codes: np.ndarray, shift: int, fmt: Format, monitor: Monitor | None, name: str, symmetric: bool = False
) -> np.ndarray:
    """Drop `shift` >= 0 bits. Works in place, so `codes` must be the caller's own contiguous array."""
    saturated, peak = _narrow(codes.reshape(-1), shift, -fmt.max if symmetric else fmt.min, fmt.max)
    if monitor is not None:
        monitor.record(name, fmt.max, codes.size, saturated, peak)
    return codes


@kernel
def _narrow(codes: np.ndarray, shift: int, low: int, high: int) -> tuple[int, int]:
    saturated, peak = 0, 0
    for t in range(len(codes)):
        rounded = round_half_even(codes[t], shift)
        codes[t] = min(max(rounded, low), high)
        saturated += codes[t] != rounded
        peak = max(peak, abs(rounded))
    return saturated, peak
