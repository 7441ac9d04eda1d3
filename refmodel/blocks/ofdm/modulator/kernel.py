"""The modulator, around the FFT's kernel."""

import numpy as np

from refmodel.blocks.ofdm.fft.kernel import FftKernel
from refmodel.fixed.format import Format
from refmodel.fixed.kernels.narrow import narrow_in_place
from refmodel.fixed.monitor import Monitor


class ModulatorKernel:
    """One modulator, whose FFT reads the prefix out with the rest."""

    def __init__(self, ifft: FftKernel, negated: np.ndarray, shift: int, output_format: Format) -> None:
        self.ifft = ifft
        self.signs = np.where(negated, -1, 1).repeat(2).reshape(-1, 2)  # numpy is slow to broadcast along 2
        self.shift = shift
        self.output_format = output_format

    def modulate(self, bins: np.ndarray, lead: int, monitor: Monitor | None) -> np.ndarray:
        """The inverse FFT's input from bin `lead` on, (..., bins, 2) -> samples (..., prefix + N, 2)."""
        sample = self.ifft.transform(bins, inverse=True, monitor=monitor, lead=lead)
        sample *= self.signs
        narrow_in_place(sample, self.shift, self.output_format, monitor, "modulator.output")
        return sample
