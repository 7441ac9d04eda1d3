"""The matched filter, around the FFT's kernel. Each step overwrites the one before where it can."""

import numpy as np

from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.fixed.kernels.complex_multiply import complex_multiply
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.kernels.power import power_of_amplitudes
from refmodel.fixed.monitor import Monitor


def range_profile(block: MatchedFilter, y: np.ndarray, x: np.ndarray, monitor: Monitor | None) -> np.ndarray:
    """Received and sent subcarriers, each (..., K, 2) -> the amplitude in each range bin, (..., N, 2)."""
    spectrum_format = block.ifft.input_format
    spectrum = complex_multiply(y, x, conjugate=True)
    narrow_in_place(spectrum, block.product_shift, spectrum_format, monitor, "matched_filter.product")
    if block.window:
        spectrum *= block.window.codes.repeat(2).reshape(-1, 2)  # numpy is slow to broadcast along an axis of 2
        narrow_in_place(spectrum, block.window.format.frac, spectrum_format, monitor, "matched_filter.window")
    return block.ifft.kernel.transform(spectrum, inverse=True, monitor=monitor)  # it pads with zeros


def range_power(block: MatchedFilter, y: np.ndarray, x: np.ndarray, monitor: Monitor | None) -> np.ndarray:
    """The power of `range_profile`, (..., N)."""
    profile = range_profile(block, y, x, monitor)
    return power_of_amplitudes(profile, block.power_shift, block.output_format, monitor, "matched_filter.power")
