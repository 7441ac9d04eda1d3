"""The front end, around the FFT's kernel."""

import numpy as np

from refmodel.blocks.ofdm.fft.kernel import FftKernel
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor


class FrontEndKernel:
    """One front end, whose FFT skips the prefix and gives only the used subcarriers."""

    def __init__(self, block: FrontEnd) -> None:
        self.block = block
        self.fft = FftKernel(block.fft, block.read_index)

    def demodulate(self, sample: np.ndarray, monitor: Monitor | None) -> np.ndarray:
        """Samples (..., prefix + N, 2) -> subcarriers (..., K, 2)."""
        block = self.block
        subcarrier = self.fft.transform(sample, inverse=False, monitor=monitor, lead=-block.prefix)
        narrow_in_place(subcarrier, block.shift, block.output_format, monitor, "front_end.output")
        return subcarrier
