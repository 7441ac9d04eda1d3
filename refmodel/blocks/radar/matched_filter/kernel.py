"""The matched filter, around the FFT's kernel. Each step overwrites the one before where it can."""

import numpy as np

from refmodel.blocks.ofdm.fft.kernel import FftKernel
from refmodel.fixed.kernels.complex_multiply import complex_multiply
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.table import Table


def range_profile(
    y: np.ndarray, x: np.ndarray, product_shift: int, window: Table | None, ifft: FftKernel, monitor: Monitor | None
) -> np.ndarray:
    """Received and sent subcarriers, each (..., K, 2) -> the amplitude in each range bin, (..., N, 2)."""
    spectrum = complex_multiply(y, x, conjugate=True)
    narrow_in_place(spectrum, product_shift, ifft.input_format, monitor, "matched_filter.product")
    if window:
        spectrum *= window.codes.repeat(2).reshape(-1, 2)  # numpy is slow to broadcast along an axis of 2
        narrow_in_place(spectrum, window.format.frac, ifft.input_format, monitor, "matched_filter.window")
    return ifft.transform(spectrum, inverse=True, monitor=monitor)  # it pads with zeros
