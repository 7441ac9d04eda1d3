"""The FFT: decimation in frequency. A stage is an exact butterfly, a twiddle, and one rounding."""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.kernel import kernel, round_half_even
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.ports import Signal, give, take
from refmodel.fixed.table import Table
from refmodel.threads import in_slices

MAX_WIDTH, MAX_TWIDDLE_BITS = 28, 24
"""A butterfly of radix 11 must fit in int32, and its product with a twiddle in int64."""


@dataclass(frozen=True)
class Stage:
    radix: int
    shift: int
    """Bits dropped, by rounding half to even."""
    width: int
    """The result saturates to this many bits."""
    twiddles: Table | None
    """For a stage over blocks of L: exp(-2 pi j k p / L) at address k L / radix + p. The last stage has none."""
    roots: Table | None = None
    """For an odd radix: exp(-2 pi j k / radix)."""


@dataclass(frozen=True)
class Fft:
    name: str
    input_format: Format
    twiddle_format: Format
    stages: tuple[Stage, ...]

    def __post_init__(self) -> None:
        widest = max(self.input_format.width, *(stage.width for stage in self.stages))
        require(widest <= MAX_WIDTH, f"the FFT holds at most {MAX_WIDTH} bits, not {widest}")
        require(self.twiddle_format.width <= MAX_TWIDDLE_BITS, f"twiddles have at most {MAX_TWIDDLE_BITS} bits")

    @property
    def size(self) -> int:
        return prod(stage.radix for stage in self.stages)

    @property
    def shift(self) -> int:
        return sum(stage.shift for stage in self.stages)

    @property
    def gain(self) -> float:
        """Output codes are close to this times numpy.fft.fft of the input codes."""
        return 2.0**-self.shift

    @property
    def output_format(self) -> Format:
        return Format(True, self.stages[-1].width, self.input_format.frac - self.shift)

    @property
    def tables(self) -> tuple[Table, ...]:
        return tuple(table for stage in self.stages for table in (stage.twiddles, stage.roots) if table)

    def __call__(self, iq: Signal, monitor: Monitor | None = None) -> Signal:
        """(..., N, 2) -> (..., N, 2), both in natural order."""
        return self._transform(iq, 0, monitor)

    def inverse(self, iq: Signal, monitor: Monitor | None = None) -> Signal:
        """The same datapath with I and Q exchanged at both ports: close to gain * N * numpy.fft.ifft."""
        return self._transform(iq, 1, monitor)

    def _transform(self, iq: Signal, swap: int, monitor: Monitor | None) -> Signal:
        codes = take(iq, self.input_format, "the FFT", (self.size, 2))
        result = np.empty_like(codes)
        source, target = codes.reshape(-1, self.size, 2), result.reshape(-1, self.size, 2)
        constants = (*self._plan, self.twiddle_format.frac, swap)
        parts = in_slices(lambda rows: _frames(source[rows], *constants, target[rows]), len(source), 65536 // self.size)
        if monitor is not None:
            saturated, peak = np.sum(parts, axis=0)[:, 0], np.max(parts, axis=0)[:, 1]
            for s, stage in enumerate(self.stages):
                monitor.record(f"{self.name}.stage{s}", (1 << stage.width - 1) - 1, codes.size, saturated[s], peak[s])
        return give(result, self.output_format, iq)

    @cached_property
    def _plan(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """The tables laid out for constant geometry: each stage reads the top digit of the index, and appends its own.

        The arithmetic is the core's; only the place of each value in memory differs.
        """
        twiddles = _work_area((len(self.stages) - 1) * self.size).reshape(-1, 2, self.size)
        roots = np.zeros((len(self.stages), 2, 11), np.int64)
        index, blocks = np.arange(self.size), 1
        for s, stage in enumerate(self.stages):
            if stage.twiddles:
                address = index % stage.radix * (self.size // blocks // stage.radix) + index // (stage.radix * blocks)
                twiddles[s] = stage.twiddles.codes[address].T
            if stage.roots:
                roots[s, :, : stage.radix] = stage.roots.codes.T
            blocks *= stage.radix
        place = index.reshape([stage.radix for stage in self.stages]).T.ravel()  # of each bin, after the last stage
        bins = np.argsort(place // 16 % 16, kind="stable")  # an order that stays within a few cache lines at a time
        shape = np.array([(stage.radix, stage.shift, stage.width) for stage in self.stages])
        return shape, twiddles, roots, np.array([bins, place[bins]], np.uint32)


@kernel
def _radix2(x: np.ndarray, y: np.ndarray) -> None:
    a, b = x[: len(x) // 2], x[len(x) // 2 :]
    for j in range(len(a)):
        y[2 * j], y[2 * j + 1] = a[j] + b[j], a[j] - b[j]


@kernel
def _radix4(x: np.ndarray, other: np.ndarray, is_q: bool, y: np.ndarray) -> None:
    """One of the two parts. Multiplying by -j brings in the `other` part: +Q for I, and -I for Q."""
    m = len(x) // 4
    a, b, c, d = x[:m], x[m:], x[2 * m :], x[3 * m :]
    plus, minus = (other[3 * m :], other[m:]) if is_q else (other[m:], other[3 * m :])
    for j in range(m):
        even_sum, odd_sum = np.int32(a[j] + c[j]), np.int32(b[j] + d[j])
        even_difference, turned = np.int32(a[j] - c[j]), np.int32(plus[j] - minus[j])
        y[4 * j] = even_sum + odd_sum
        y[4 * j + 1] = even_difference + turned
        y[4 * j + 2] = even_sum - odd_sum
        y[4 * j + 3] = even_difference - turned


@kernel
def _odd_radix(x: np.ndarray, radix: int, roots: np.ndarray, frac: int, y: np.ndarray) -> None:
    """The sums of products with the roots are exact, and then rounded to the input's last bit."""
    m = x.shape[1] // radix
    sum_i, sum_q = np.empty(m, np.int64), np.empty(m, np.int64)
    for k in range(radix):
        sum_i[:], sum_q[:] = 0, 0
        for n in range(radix):
            c, s, i, q = roots[0, n * k % radix], roots[1, n * k % radix], x[0, n * m :], x[1, n * m :]
            for j in range(m):
                sum_i[j] += i[j] * c - q[j] * s
                sum_q[j] += i[j] * s + q[j] * c
        for j in range(m):
            y[0, radix * j + k], y[1, radix * j + k] = round_half_even(sum_i[j], frac), round_half_even(sum_q[j], frac)


@kernel
def _twiddle(x: np.ndarray, twiddles: np.ndarray, shift: int) -> None:
    """The rounded product has at most the butterfly's magnitude, so it fits in int32."""
    i, q, c, s = x[0], x[1], twiddles[0], twiddles[1]
    for j in range(len(i)):
        a, b = np.int64(i[j]), np.int64(q[j])
        i[j], q[j] = round_half_even(a * c[j] - b * s[j], shift), round_half_even(a * s[j] + b * c[j], shift)


@kernel
def _saturate(x: np.ndarray, width: int) -> tuple[int, int]:
    """Returns the saturations and the peak."""
    low = high = np.int32(0)
    for j in range(len(x)):
        low, high = min(low, x[j]), max(high, x[j])
    limit, saturated = 1 << (width - 1), 0
    if low < -limit or high >= limit:
        for j in range(len(x)):
            saturated += x[j] < -limit or x[j] >= limit
            x[j] = min(max(x[j], -limit), limit - 1)
    return saturated, max(int(high), -int(low))


@kernel
def _work_area(size: int) -> np.ndarray:
    """(2, size), starting on a cache line, since a vector that straddles two costs double."""
    raw = np.empty(2 * size + 16, np.int32)
    start = -np.int64(raw.ctypes.data) % 64 // 4
    return raw[start : start + 2 * size].reshape(2, size)


@kernel
def _frames(
    source: np.ndarray,
    stages: np.ndarray,
    twiddles: np.ndarray,
    roots: np.ndarray,
    moves: np.ndarray,
    frac: int,
    swap: int,
    target: np.ndarray,
) -> np.ndarray:
    size, bins, places = source.shape[1], moves[0], moves[1]
    x, y = _work_area(size), _work_area(size)
    counts = np.zeros((len(stages), 2), np.int64)
    for frame in range(len(source)):
        samples, first, second = source[frame].ravel(), x[swap], x[1 - swap]
        for n in range(size):
            first[n], second[n] = samples[2 * n], samples[2 * n + 1]
        for s in range(len(stages)):
            radix, shift, width = stages[s, 0], stages[s, 1], stages[s, 2]
            if radix == 4:
                _radix4(x[0], x[1], False, y[0])
                _radix4(x[1], x[0], True, y[1])
            elif radix == 2:
                _radix2(x[0], y[0])
                _radix2(x[1], y[1])
            else:
                _odd_radix(x, radix, roots[s], frac, y)
            x, y, parts = y, x, y.ravel()
            if s < len(twiddles):
                _twiddle(x, twiddles[s], frac + shift)
            else:
                for n in range(len(parts)):
                    parts[n] = round_half_even(parts[n], shift)
            saturated, peak = _saturate(parts, width)
            counts[s, 0], counts[s, 1] = counts[s, 0] + saturated, max(counts[s, 1], peak)
        first, second, paired, result = x[swap], x[1 - swap], y.ravel(), target[frame].ravel()
        for n in range(size):
            paired[2 * n], paired[2 * n + 1] = first[n], second[n]
        parts = x.ravel()
        scrambled, ordered = paired.view(np.int64), parts.view(np.int64)  # I and Q move as one word
        for n in range(size):
            ordered[bins[n]] = scrambled[places[n]]
        for n in range(len(parts)):
            result[n] = parts[n]
    return counts
