"""What a receiver makes of a channel estimate, in float."""

import numpy as np


def inverse_channel(estimates: np.ndarray, noise: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """Complex gains (...) and the noise power beside them -> the taps that undo them, and each SNR in dB.

    A gain of zero has a tap of zero, and an SNR of -inf.
    """
    power = np.abs(estimates) ** 2
    taps = np.divide(estimates.conj(), power, out=np.zeros(power.shape, complex), where=power > 0)
    with np.errstate(divide="ignore"):
        return taps, 10 * np.log10(power / noise)
