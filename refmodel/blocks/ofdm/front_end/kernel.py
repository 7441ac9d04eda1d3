"""The front end, around the FFT's kernel."""

import numpy as np

from refmodel.blocks.ofdm.fft.kernel import FftKernel
from refmodel.fixed.format import Format
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor


class FrontEndKernel:
    """One front end, whose FFT skips the prefix and gives only the used subcarriers."""

    def __init__(self, fft: FftKernel, prefix: int, shift: int, output_format: Format) -> None:
        self.fft = fft
        self.prefix = prefix
        self.shift = shift
        self.output_format = output_format

    def demodulate(self, sample: np.ndarray, monitor: Monitor | None) -> np.ndarray:
        """Samples (..., prefix + N, 2) -> subcarriers (..., K, 2)."""
        subcarrier = self.fft.transform(sample, inverse=False, monitor=monitor, lead=-self.prefix)
        narrow_in_place(subcarrier, self.shift, self.output_format, monitor, "front_end.output")
        return subcarrier
