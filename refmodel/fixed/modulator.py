"""The OFDM modulator: subcarriers -> samples with a cyclic prefix."""

from dataclasses import dataclass

import numpy as np

from refmodel.fixed.fft import Fft
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.ports import Signal, give, take


@dataclass(frozen=True)
class Modulator:
    subcarriers: int
    prefix: int
    ifft: Fft
    shift: int
    output_format: Format

    @property
    def input_format(self) -> Format:
        return self.ifft.input_format

    @property
    def gain(self) -> float:
        """Output codes are close to this times the plain sum of the subcarriers' codes."""
        return self.ifft.gain * 2.0**-self.shift

    @property
    def level(self) -> float:
        """The rms value of I + jQ at the output, for symbols of unit power."""
        return self.gain * self.subcarriers**0.5 * self.output_format.lsb / self.input_format.lsb

    @property
    def lead(self) -> int:
        """Zeros ahead of the lowest subcarrier.

        An even size puts DC in the middle, so that a core needs no input buffer; negating odd samples undoes that.
        """
        return self.ifft.size // 2 - self.subcarriers // 2

    def __call__(self, symbols: Signal, monitor: Monitor | None = None) -> Signal:
        """(..., subcarriers, 2), lowest frequency first -> (..., prefix + N, 2)."""
        x, size = take(symbols, self.input_format, "the modulator", (self.subcarriers, 2)), self.ifft.size
        grid = np.zeros((*x.shape[:-2], size, 2), np.int64)
        grid[..., self.lead : self.lead + self.subcarriers, :] = x
        body = self.ifft.inverse(np.roll(grid, -(size // 2), axis=-2) if size % 2 else grid, monitor)
        if size % 2 == 0:
            body[..., 1::2, :] *= -1
        frame = np.concatenate([body[..., size - self.prefix :, :], body], axis=-2)
        samples = narrow(frame, self.shift, self.output_format, monitor, "modulator.output")
        return give(samples, self.output_format, symbols)
