"""The modulator, around the FFT's kernel."""

import numpy as np

from refmodel.blocks.ofdm.fft.kernel import FftKernel
from refmodel.blocks.ofdm.modulator.model import Modulator
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor


class ModulatorKernel:
    """One modulator, whose FFT reads the prefix out with the rest."""

    def __init__(self, block: Modulator) -> None:
        self.block = block
        self.ifft = FftKernel(block.ifft, block.read_index)
        self.signs = np.where(block.negated, -1, 1).repeat(2).reshape(-1, 2)  # numpy is slow to broadcast along 2

    def modulate(self, symbol: np.ndarray, monitor: Monitor | None) -> np.ndarray:
        """Symbols (..., K, 2) -> samples (..., prefix + N, 2)."""
        block = self.block
        if block.dc_in_middle:
            sample = self.ifft.transform(symbol, inverse=True, monitor=monitor, lead=block.lead)
            sample *= self.signs
        else:
            sample = self.ifft.transform(block.padded(symbol), inverse=True, monitor=monitor)
        narrow_in_place(sample, block.shift, block.output_format, monitor, "modulator.output")
        return sample
