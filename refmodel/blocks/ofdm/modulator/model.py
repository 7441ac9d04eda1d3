"""The OFDM modulator: subcarriers -> samples with a cyclic prefix. See docs/blocks/modulator.md."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.signals import Signal, give, take
from refmodel.fixed.trace import Trace, detached, within
from refmodel.spec.resource_grid import ResourceGrid
from refmodel.stream.long_prefix import LongPrefix

if TYPE_CHECKING:
    from refmodel.blocks.ofdm.modulator.kernel import ModulatorKernel


@dataclass(frozen=True)
class Modulator:
    """Puts K symbols on the subcarriers around DC, transforms them, and repeats the end as a prefix."""

    subcarriers: int
    """K, the number of used subcarriers."""
    prefix: int
    """Samples of cyclic prefix."""
    ifft: Fft
    shift: int
    """The bits dropped after the inverse FFT. Behind a narrow one it is negative, and zeros are appended."""
    output_format: Format
    long_prefix: LongPrefix | None = None
    """It bears only on `stream`."""

    @property
    def grid(self) -> ResourceGrid:
        """The one that it was made for."""
        return ResourceGrid(self.ifft.size, self.subcarriers)

    @property
    def input_format(self) -> Format:
        """The format of a symbol's I and Q."""
        return self.ifft.input_format

    @property
    def gain(self) -> float:
        """Output codes are close to this times the plain sum of the subcarriers' codes."""
        return self.ifft.gain * 2.0**-self.shift

    @property
    def level(self) -> float:
        """The rms value of I + jQ at the output, for symbols of unit power."""
        return self.gain * self.grid.used**0.5 * self.output_format.lsb / self.input_format.lsb

    @property
    def dc_in_middle(self) -> bool:
        """Whether DC goes in at bin N/2, so that a core needs no input buffer. Negating the odd samples undoes that.

        An odd N has no such bin, and DC goes in at bin 0.
        """
        return self.ifft.size % 2 == 0

    @property
    def read_index(self) -> np.ndarray:
        """The inverse FFT's output for each of the prefix + N samples. The prefix is the frame's end."""
        return np.arange(-self.prefix, self.ifft.size) % self.ifft.size

    @property
    def negated(self) -> np.ndarray:
        """Whether each of those samples is negated."""
        return self.dc_in_middle & (self.read_index % 2 == 1)

    def padded(self, symbol: np.ndarray) -> np.ndarray:
        """Symbols (..., K, 2) -> the inverse FFT's input (..., N, 2), with zeros in the unused bins."""
        size = self.ifft.size
        bins = np.zeros((*symbol.shape[:-2], size, 2), np.int64)
        bins[..., self.grid.lower_guard + np.arange(self.grid.used), :] = symbol
        if self.dc_in_middle:
            return bins
        return np.roll(bins, -(size // 2), axis=-2)

    def datapath(self, symbol: np.ndarray, monitor: Monitor | None = None) -> Trace:
        """Symbols (..., K, 2) -> `sample`, (..., prefix + N, 2)."""
        ifft = self.ifft.datapath(self.padded(symbol), inverse=True, monitor=monitor, read_index=self.read_index)
        body = ifft["bin"]  # ifft.output_format
        centred = np.where(self.negated[:, None], -body, body)  # exact, one bit wider
        sample = narrow(centred, self.shift, self.output_format, monitor, "modulator.output")  # half to even
        return {"symbol": symbol, **within("ifft", ifft), "centred": centred, "sample": sample}

    def __call__(self, symbols: Signal, monitor: Monitor | None = None) -> Signal:
        """Symbols (..., K, 2), lowest frequency first -> samples (..., prefix + N, 2)."""
        symbol = self._take(symbols)
        if kernels.enabled():
            bins, lead = (symbol, self.grid.lower_guard) if self.dc_in_middle else (self.padded(symbol), 0)
            sample = self._kernel.modulate(bins, lead, monitor)
        else:
            sample = self.datapath(symbol, monitor)["sample"]
        return give(sample, self.output_format, symbols)

    def stream(self, symbols: Signal, first: int = 0, monitor: Monitor | None = None) -> Signal:
        """Symbols (OFDM symbols, K, 2) -> what the DAC gets, (samples, 2), with any long prefixes.

        `first` is the number of the first OFDM symbol, where symbol 0 has a long prefix.
        """
        frames = self(self._take(symbols), monitor).reshape(-1, self.prefix + self.ifft.size, 2)
        samples = self.long_prefix.added(frames, first) if self.long_prefix else frames.reshape(-1, 2)
        return give(samples, self.output_format, symbols)

    def trace(self, symbols: Signal) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(self._take(symbols)))

    def _take(self, symbols: Signal) -> np.ndarray:
        return take(symbols, self.input_format, "the modulator", (self.grid.used, 2))

    @cached_property
    def _kernel(self) -> "ModulatorKernel":
        from refmodel.blocks.ofdm.modulator.kernel import ModulatorKernel

        return ModulatorKernel(self.ifft.kernel_for(self.read_index), self.negated, self.shift, self.output_format)
