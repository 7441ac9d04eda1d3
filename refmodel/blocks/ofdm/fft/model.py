"""The FFT, by decimation in frequency. See docs/blocks/fft.md."""

from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import DTypeLike

from refmodel.blocks.ofdm.fft.stage import Stage
from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, is_integer_array, result_type, take
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached, within

if TYPE_CHECKING:
    from refmodel.blocks.ofdm.fft.kernel import FftKernel

MAX_WIDTH = 28
"""A butterfly of radix 11 must fit in int32."""
MAX_TWIDDLE_BITS = 24
"""A butterfly's product with a twiddle must fit in int64."""
_PORT_NAME = "the FFT"
"""What a refusal calls its input."""


def _swapped(iq: np.ndarray) -> np.ndarray:
    """I and Q exchanged. At both ends of an FFT, this makes it the inverse."""
    return np.stack([iq[..., 1], iq[..., 0]], axis=-1)


@dataclass(frozen=True)
class Fft:
    """An FFT of N points and its inverse, with natural order at both ports."""

    name: str
    """Starts the names of its probes in a Monitor."""
    input_format: Format
    twiddle_format: Format
    stages: tuple[Stage, ...]

    def __post_init__(self) -> None:
        widest = max(self.input_format.width, *(stage.width for stage in self.stages))
        require(widest <= MAX_WIDTH, f"the FFT holds at most {MAX_WIDTH} bits, not {widest}")
        require(self.twiddle_format.width <= MAX_TWIDDLE_BITS, f"twiddles have at most {MAX_TWIDDLE_BITS} bits")

    @property
    def size(self) -> int:
        """N, the number of points."""
        return prod(stage.radix for stage in self.stages)

    @property
    def shift(self) -> int:
        """The bits that all stages together drop."""
        return sum(stage.shift for stage in self.stages)

    @property
    def gain(self) -> float:
        """Output codes are close to this times numpy.fft.fft of the input codes."""
        return 2.0**-self.shift

    @property
    def output_format(self) -> Format:
        """The format in which the output's values are close to numpy.fft.fft of the input's."""
        return Format(True, self.stages[-1].width, self.input_format.frac - self.shift)

    @property
    def tables(self) -> tuple[Table, ...]:
        """The ROMs of each stage in turn."""
        tables = []
        for stage in self.stages:
            tables += [table for table in (stage.twiddles, stage.quarter_wave, stage.roots) if table]
        return tuple(tables)

    @cached_property
    def can_saturate(self) -> bool:
        """False where every stage holds the largest magnitude, rounding errors included."""
        magnitude = 2**0.5 * -self.input_format.min
        twiddle_gain = 1 + 2 * self.twiddle_format.lsb  # a rounded root and a rounded twiddle can each pass 1
        for stage in self.stages:
            before_shift = magnitude * stage.radix * twiddle_gain + 1  # each rounding adds less than 1
            magnitude = before_shift / 2**stage.shift + 1
            if magnitude >= stage.word.max:
                return True
        return False

    @property
    def bin_order(self) -> np.ndarray:
        """The bin that each of the last stage's N results is. For a power of two, this reverses the index's bits."""
        bins = np.zeros(1, np.int64)
        for stage in self.stages:
            stride = len(bins)  # a stage's branches give bins that lie this far apart
            bins = np.add.outer(bins, stride * np.array(stage.branches)).ravel()
        return bins

    def probe(self, stage: int) -> str:
        """The name in a Monitor of the probe after a stage."""
        return f"{self.name}.stage{stage}"

    def datapath(
        self, framed: np.ndarray, inverse: bool, monitor: Monitor | None = None, read_index: np.ndarray | None = None
    ) -> Trace:
        """Frames (..., N, 2) -> `bin`: the bins `read_index` of each, by default all in natural order."""
        sample = _swapped(framed) if inverse else framed  # input_format
        signals = {"framed": framed, "sample": sample}

        result = sample
        length = self.size
        for number, stage in enumerate(self.stages):
            in_blocks = stage.datapath(result.reshape(-1, length, 2), monitor, self.probe(number))
            in_frames = {name: codes.reshape(framed.shape) for name, codes in in_blocks.items()}
            signals |= within(f"stage{number}", in_frames)
            result = in_frames["result"]
            length //= stage.radix

        memory = np.empty(framed.shape, np.int64)
        memory[..., self.bin_order, :] = result
        ordered = memory if read_index is None else memory.take(read_index, axis=-2)
        bins = _swapped(ordered) if inverse else ordered  # output_format
        return signals | {"ordered": ordered, "bin": bins}

    def __call__(self, iq: Signal, monitor: Monitor | None = None, dtype: DTypeLike = np.int64) -> Signal:
        """Samples (..., N, 2) -> bins (..., N, 2), close to gain * numpy.fft.fft.

        `dtype` is the result's. A narrower one than int64 is quicker, and must hold `output_format`.
        """
        return self._transform(iq, inverse=False, monitor=monitor, dtype=dtype)

    def inverse(self, iq: Signal, monitor: Monitor | None = None, dtype: DTypeLike = np.int64) -> Signal:
        """Bins (..., N, 2) -> samples (..., N, 2), close to gain * N * numpy.fft.ifft. `dtype` is as for the call."""
        return self._transform(iq, inverse=True, monitor=monitor, dtype=dtype)

    def trace(self, iq: Signal, inverse: bool = False) -> Trace:
        """Every named signal of the call, or of `inverse`. Each has the input's shape."""
        return detached(self.datapath(self._take(iq), inverse))

    def _transform(self, iq: Signal, inverse: bool, monitor: Monitor | None, dtype: DTypeLike) -> Signal:
        dtype = result_type(dtype, self.output_format, _PORT_NAME)
        if kernels.enabled():
            # The kernel reads narrow integers as they are, and checks their range itself.
            codes = np.ascontiguousarray(iq) if is_integer_array(iq, (self.size, 2)) else self._take(iq)
            bins = self.kernel.transform(codes, inverse, monitor, dtype=dtype)
        else:
            bins = self.datapath(self._take(iq), inverse, monitor)["bin"].astype(dtype, copy=False)
        return give(bins, self.output_format, iq)

    def _take(self, iq: Signal) -> np.ndarray:
        return take(iq, self.input_format, _PORT_NAME, (self.size, 2))

    @cached_property
    def kernel(self) -> "FftKernel":
        """The compiled form, which the kernel of a block around this FFT may call too."""
        return self.kernel_for(np.arange(self.size))

    def kernel_for(self, read_index: np.ndarray) -> "FftKernel":
        """A compiled form that gives the bins `read_index` of each frame."""
        from refmodel.blocks.ofdm.fft.kernel import FftKernel

        probes = [self.probe(number) for number in range(len(self.stages))]
        return FftKernel(self.stages, self.input_format, self.twiddle_format, self.can_saturate, probes, read_index)
