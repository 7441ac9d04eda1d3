"""The receive front end: samples with a cyclic prefix -> subcarriers. See docs/blocks/front_end.md."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.signals import Signal, give, take
from refmodel.fixed.trace import Trace, detached, within
from refmodel.spec.resource_grid import ResourceGrid
from refmodel.stream.long_prefix import LongPrefix

if TYPE_CHECKING:
    from refmodel.blocks.ofdm.front_end.kernel import FrontEndKernel


@dataclass(frozen=True)
class FrontEnd:
    """Drops each OFDM symbol's prefix, transforms the rest, and keeps the used subcarriers."""

    subcarriers: int
    """K, the number of used subcarriers. They lie around DC."""
    prefix: int
    """Samples of cyclic prefix."""
    fft: Fft
    shift: int
    """The bits dropped after the FFT. Behind a narrow one it is negative, and zeros are appended."""
    output_format: Format
    long_prefix: LongPrefix | None = None
    """It bears only on `stream`."""

    @property
    def grid(self) -> ResourceGrid:
        """The one that it was made for."""
        return ResourceGrid(self.fft.size, self.subcarriers)

    @property
    def input_format(self) -> Format:
        """The format of a sample's I and Q."""
        return self.fft.input_format

    @property
    def gain(self) -> float:
        """Output codes are close to this times numpy.fft.fft of the input codes."""
        return self.fft.gain * 2.0**-self.shift

    def datapath(self, sample: np.ndarray, monitor: Monitor | None = None) -> Trace:
        """Samples (..., prefix + N, 2) -> `subcarrier`, (..., K, 2)."""
        body = sample[..., self.prefix :, :]
        fft = self.fft.datapath(body, inverse=False, monitor=monitor, read_index=self.grid.bins)
        subcarrier = narrow(fft["bin"], self.shift, self.output_format, monitor, "front_end.output")  # half to even
        return {"sample": sample, **within("fft", fft), "subcarrier": subcarrier}

    def __call__(self, samples: Signal, monitor: Monitor | None = None) -> Signal:
        """Samples (..., prefix + N, 2) -> subcarriers (..., K, 2), lowest frequency first."""
        sample = self._take(samples)
        if kernels.enabled():
            subcarrier = self._kernel.demodulate(sample, monitor)
        else:
            subcarrier = self.datapath(sample, monitor)["subcarrier"]
        return give(subcarrier, self.output_format, samples)

    def stream(self, samples: Signal, first: int = 0, monitor: Monitor | None = None) -> Signal:
        """What the ADC gives for whole OFDM symbols, (samples, 2), with any long prefixes -> (OFDM symbols, K, 2).

        `first` is the number of the first OFDM symbol, where symbol 0 has a long prefix.
        """
        codes = take(samples, self.input_format, "the front end", (2,))
        require(codes.ndim == 2, f"a stream has the shape (samples, 2), not {codes.shape}")
        timing = self.long_prefix or LongPrefix(extra=0, period=1, fft_size=self.fft.size)
        frames = timing.dropped(codes, self.prefix + self.fft.size, first)
        return give(self(frames, monitor), self.output_format, samples)

    def trace(self, samples: Signal) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(self._take(samples)))

    def _take(self, samples: Signal) -> np.ndarray:
        return take(samples, self.input_format, "the front end", (self.prefix + self.fft.size, 2))

    @cached_property
    def _kernel(self) -> "FrontEndKernel":
        from refmodel.blocks.ofdm.front_end.kernel import FrontEndKernel

        return FrontEndKernel(self.fft.kernel_for(self.grid.bins), self.prefix, self.shift, self.output_format)
