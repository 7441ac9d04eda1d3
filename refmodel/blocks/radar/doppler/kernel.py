"""The Doppler filter, around the FFT's kernel."""

import numpy as np

from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.fixed.kernels.power import power_of_amplitudes
from refmodel.fixed.monitor import Monitor


def map_power(block: Doppler, profile: np.ndarray, monitor: Monitor | None) -> np.ndarray:
    """Range profiles (..., M, C, 2) -> the power in each cell, (..., C, rows)."""
    tapered = block.before_the_fft(profile, monitor)["tapered"]
    spectrum = block.fft.inverse(tapered, monitor).take(block.velocity_bins % block.symbols, axis=-2)
    return power_of_amplitudes(spectrum, block.power_shift, block.output_format, monitor, "doppler.power")
