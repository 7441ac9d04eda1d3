"""The FFT, by decimation in frequency. A stage is an exact butterfly, a twiddle, and one rounding. See docs/fft.md."""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np
from numpy.typing import DTypeLike

from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.complex_multiply import complex_multiply
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.rounding import round_half_even
from refmodel.fixed.signals import Signal, give, is_integer_array, result_type, take
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached, within

MAX_WIDTH = 28
"""A butterfly of radix 11 must fit in int32."""
MAX_TWIDDLE_BITS = 24
"""A butterfly's product with a twiddle must fit in int64."""
PORT_NAME = "the FFT"
"""What a refusal calls its input."""


@dataclass(frozen=True)
class Stage:
    """One pass over a frame. It turns each block of L values into `radix` blocks, which the next stage takes."""

    radix: int
    shift: int
    """Bits dropped, by rounding half to even."""
    width: int
    """The result saturates to this many bits."""
    twiddles: Table | None
    """exp(-2 pi j branch place / L) at address branch L / radix + place. The last stage has none."""
    roots: Table | None = None
    """For an odd radix: exp(-2 pi j branch / radix)."""

    @property
    def word(self) -> Format:
        """The result's I and Q, as whole numbers."""
        return Format(True, self.width, 0)

    @property
    def branches(self) -> list[int]:
        """The butterfly's outputs in the order in which they leave. Radix 4 is 2 x 2, which swaps the middle two."""
        return [0, 2, 1, 3] if self.radix == 4 else list(range(self.radix))

    @property
    def quarter_wave(self) -> Table | None:
        """The ROM from which a core makes all the twiddles of radix 4: those of branch 1, which span a quadrant."""
        if self.twiddles is None or self.radix != 4:
            return None
        branches = np.split(self.twiddles.codes, self.radix)
        return Table(self.twiddles.name.replace("twiddle", "quarter_wave"), self.twiddles.format, branches[1])

    def datapath(self, blocks: np.ndarray, monitor: Monitor | None, probe: str) -> Trace:
        """Blocks (count, L, 2) -> `result`. Every signal has that shape."""
        if self.roots:
            signals = {"butterfly": _odd_butterfly(blocks, self.roots)}  # rounded half to even
        elif self.radix == 4:
            half = _radix2_butterfly(blocks)  # exact, one bit wider
            signals = {"half": half, "butterfly": _inner_butterfly(half)}  # exact, two bits wider
        else:
            signals = {"butterfly": _radix2_butterfly(blocks)}  # exact, one bit wider
        butterfly = signals["butterfly"]

        if self.twiddles is None:
            result = narrow(butterfly, self.shift, self.word, monitor, probe)  # half to even
            return signals | {"result": result}

        places = self.twiddles.depth // self.radix
        address = np.concatenate([branch * places + np.arange(places) for branch in self.branches])
        twiddle = np.broadcast_to(self.twiddles.codes[address], butterfly.shape)
        product = complex_multiply(butterfly, twiddle)  # exact
        result = narrow(product, self.twiddles.format.frac + self.shift, self.word, monitor, probe)  # half to even
        return signals | {"twiddle": twiddle, "product": product, "result": result}


def _radix2_butterfly(blocks: np.ndarray) -> np.ndarray:
    """For each block: the sums of its two halves, and then their differences."""
    first, second = np.split(blocks, 2, axis=1)
    return np.concatenate([first + second, first - second], axis=1)


def _inner_butterfly(half: np.ndarray) -> np.ndarray:
    """Completes radix 4: the last quarter of each block turns by -j, and each half has a butterfly of its own."""
    first, second, third, fourth = np.split(half, 4, axis=1)
    turned = np.stack([fourth[..., 1], -fourth[..., 0]], axis=-1)
    return np.concatenate([first + second, first - second, third + turned, third - turned], axis=1)


def _odd_butterfly(blocks: np.ndarray, roots: Table) -> np.ndarray:
    """A small DFT across the parts of each block. Its sums are exact, and then rounded to the input's last bit."""
    radix = roots.depth
    parts = np.split(blocks, radix, axis=1)
    branches = []
    for branch in range(radix):
        terms = [complex_multiply(part, roots.codes[number * branch % radix]) for number, part in enumerate(parts)]
        branches.append(round_half_even(np.sum(terms, axis=0), roots.format.frac))
    return np.concatenate(branches, axis=1)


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
        dtype = result_type(dtype, self.output_format, PORT_NAME)
        if kernels.enabled():
            # The kernel reads narrow integers as they are, and checks their range itself.
            codes = np.ascontiguousarray(iq) if is_integer_array(iq, (self.size, 2)) else self._take(iq)
            bins = self.kernel.transform(codes, inverse, monitor, dtype=dtype)
        else:
            bins = self.datapath(self._take(iq), inverse, monitor)["bin"].astype(dtype, copy=False)
        return give(bins, self.output_format, iq)

    def _take(self, iq: Signal) -> np.ndarray:
        return take(iq, self.input_format, PORT_NAME, (self.size, 2))

    @cached_property
    def kernel(self) -> "kernels.fft.FftKernel":
        """The compiled form, which the kernel of a block around this FFT may call too."""
        return kernels.fft.FftKernel(self)
