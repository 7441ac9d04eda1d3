"""How often a CFAR detects, when its cells are jointly Gaussian with any covariance.

A side of the window passes where t^2 > factor * (the summed power of its reference cells), and t is the magnitude of
the cell under test. Split the W reference cells into what follows that cell and what is independent of it:

    reference cells = leak t + rho e

Here rho is the length of a white Gaussian vector, and e its direction, coloured by the covariance that is left. With
tau = t / rho, and sums over the cells of one side, the test is a quadratic in tau:

    (1 / factor - sum |leak|^2) tau^2 - 2 Re(sum e conj(leak)) tau - sum |e|^2 > 0

So for each direction it holds on one interval of tau. Since rho^2 is Gamma distributed, P(tau > x) = (1 + x^2)^-W, and
only the mean over the directions is left to seeded sampling. For cell averaging over independent cells the interval
is the same in every direction, and the result is the textbook formula exactly.

An ordered statistic makes that test for each reference cell alone, and detects where at least its rank of them pass.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import chndtr

from refmodel.golden.channel import complex_noise

_MOST_SAMPLES = 2_000_000  # directions times cells, in one estimate
_MOST_DIRECTIONS = 200_000
_ORDERED_SHARE = 2  # an ordered statistic sorts its samples for each factor, and so takes only one in so many
_STEADY_DIRECTIONS = 4000  # a steady target needs the non-central chi-square, which is slow
# These keep the arguments of that function finite and moderate, for an endless tau or a very strong target.
_MOST_CHI_SQUARE = 1e9
_MOST_NONCENTRALITY = 1e8
_ENDLESS = 1e100  # stands for an infinite tau, and has a finite square
_LEAST_DIVISOR = 1e-100
_LEAST_POWER = 1e-30  # of a reference cell: one of exactly 0 would leave its quadratic without a root


def exceedance(
    covariance: np.ndarray, variant: str, steady: float = 0.0, rank: int | None = None, seed: int = 0
) -> Callable[[float], float]:
    """The probability of a detection, as a function of the CFAR's factor.

    `covariance` (1 + W, 1 + W) is that of the cell under test, the cells that lead it, and those that lag. Of
    several along a first axis, each is as likely as the others.
    `variant` is "ca", "go", "so" or "os", or "lead" or "lag" for one side alone. With a `rank`, the cell of that rank
    among those stands in place of their sum.
    `steady` is the power of a Swerling-0 target, in the covariance's units. It is taken to be in the tested cell alone.
    `seed` chooses the directions.
    """
    covariances = covariance.reshape(-1, *covariance.shape[-2:])
    cells = covariances.shape[-1] - 1
    count = min(_MOST_SAMPLES // cells, _MOST_DIRECTIONS) // len(covariances)
    lengths, white = _white_directions(len(covariances), count, cells, seed)
    tested_power = covariances[:, :1, :1].real
    leak, colouring = _split(covariances / tested_power)
    steady /= tested_power.mean()

    if rank is not None:
        (compared,) = _compared_sides(variant, cells)
        kept = slice(count // _ORDERED_SHARE)
        directions = white[:, kept] @ colouring[..., compared]
        each_cell = _SideTest.of_each(leak[..., compared], directions)
        tau = _TauDistribution(cells, lengths[:, kept].reshape(-1, 1), steady)
        return lambda factor: tau.probability_within(_where_enough_pass(each_cell.passing_interval(factor), rank))

    sides = [_SideTest.of(leak[..., side], white, colouring[..., side]) for side in _compared_sides(variant, cells)]
    tau = _TauDistribution(cells, lengths.ravel(), steady)

    def probability(factor: float) -> float:
        intervals = [side.passing_interval(factor) for side in sides]
        all_pass = tau.probability_within(_intersection(intervals))
        if variant == "so":  # the smaller sum sets the threshold, so either side is enough
            return sum(tau.probability_within(interval) for interval in intervals) - all_pass
        return all_pass

    return probability


def _compared_sides(variant: str, cells: int) -> list[slice]:
    """The groups of reference cells whose sums the cell under test is compared with."""
    lead = slice(None, cells // 2)
    lag = slice(cells // 2, None)
    if variant in ("ca", "os"):
        return [slice(None)]
    if variant == "lead":
        return [lead]
    if variant == "lag":
        return [lag]
    return [lead, lag]


@lru_cache(maxsize=1)
def _white_directions(covariances: int, count: int, cells: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """White Gaussian vectors as lengths rho (covariances, count) and directions (covariances, count, W)."""
    white = complex_noise(np.random.default_rng(seed), (covariances, count, cells))
    lengths = np.linalg.norm(white, axis=-1)
    return lengths, white / lengths[..., None]


def _split(covariances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For a tested cell of unit power: the leak (covariances, 1, W), and what colours a white row of the rest."""
    leak = covariances[:, 1:, :1]
    colouring = covariance_root(covariances[:, 1:, 1:] - leak * leak.conj().swapaxes(1, 2))
    return leak.swapaxes(1, 2), colouring.swapaxes(1, 2)


def covariance_root(covariances: np.ndarray) -> np.ndarray:
    """The Hermitian square root of each covariance (..., cells, cells), which colours white noise.

    There is only one such root, so every processor finds the same. The eigenvectors alone would colour the noise too,
    but their phases differ between processors, and so would the samples.
    """
    variances, axes = np.linalg.eigh(covariances)
    deviations = np.sqrt(variances.clip(0))  # rounding can leave a variance just below 0
    return (axes * deviations[..., None, :]) @ axes.conj().swapaxes(-1, -2)


def _power(amplitudes: np.ndarray) -> np.ndarray:
    return amplitudes.real**2 + amplitudes.imag**2


def _coloured_power(white: np.ndarray, colouring: np.ndarray) -> np.ndarray:
    """(covariances, count): the power of `white @ colouring`, summed over its cells."""
    parts = (white @ colouring).view(float)
    return np.einsum("...i,...i", parts, parts)


class _TauInterval(NamedTuple):
    """The ends of an interval of tau for each direction. It is empty where `high` is not above `low`."""

    low: np.ndarray
    high: np.ndarray


def _intersection(intervals: list[_TauInterval]) -> _TauInterval:
    low = np.max([interval.low for interval in intervals], axis=0)
    high = np.min([interval.high for interval in intervals], axis=0)
    return _TauInterval(low, high)


def _where_enough_pass(of_each_cell: _TauInterval, rank: int) -> _TauInterval:
    """An interval for each cell (directions, cells) -> intervals that do not overlap, where at least `rank` pass.

    Once j intervals have ended, enough cells pass from the start of interval j + rank to the next end.
    """
    lows = np.sort(of_each_cell.low, axis=1)
    highs = np.sort(np.maximum(of_each_cell.low, of_each_cell.high), axis=1)
    starts = lows[:, rank - 1 :]
    ends = highs[:, : starts.shape[1]]
    ends_before = np.pad(ends[:, :-1], ((0, 0), (1, 0)))
    is_needed = (ends_before < _ENDLESS).any(axis=0)  # as a rule no interval ends, and only the first is
    return _TauInterval(np.maximum(starts, ends_before)[:, is_needed], ends[:, is_needed])


@dataclass(frozen=True)
class _SideTest:
    """The three sums in one side's quadratic. The arrays hold one value for each direction."""

    leak_power: np.ndarray
    cross_term: np.ndarray
    independent_power: np.ndarray

    @classmethod
    def of(cls, leak: np.ndarray, white: np.ndarray, colouring: np.ndarray) -> "_SideTest":
        """From this side's part of the leak (covariances, 1, cells) and of the colouring (covariances, W, cells)."""
        cross_term = (white @ (colouring @ leak.conj().swapaxes(1, 2)))[..., 0].real
        leak_power = np.broadcast_to(_power(leak).sum(axis=-1), cross_term.shape)
        return cls(leak_power.ravel(), cross_term.ravel(), _coloured_power(white, colouring).ravel())

    @classmethod
    def of_each(cls, leak: np.ndarray, directions: np.ndarray) -> "_SideTest":
        """With every cell of the coloured directions as a side of its own. The arrays are (directions, cells)."""
        leak_power = np.broadcast_to(_power(leak), directions.shape)
        sums = (leak_power, (directions * leak.conj()).real, np.maximum(_power(directions), _LEAST_POWER))
        return cls(*(each.reshape(-1, leak.shape[-1]) for each in sums))

    def passing_interval(self, factor: float) -> _TauInterval:
        """Where the quadratic is positive. Its roots are written in the form that holds as `leading` passes 0."""
        leading = 1 / factor - self.leak_power
        discriminant = self.cross_term**2 + leading * self.independent_power
        divisor = np.where(discriminant > 0, np.sqrt(abs(discriminant)) - self.cross_term, 0)
        has_positive_root = divisor > 0
        low = np.where(has_positive_root, self.independent_power / np.maximum(divisor, _LEAST_DIVISOR), _ENDLESS)
        fails_again = leading < 0  # a large t then raises its own threshold faster than itself
        return _TauInterval(low, np.where(fails_again, divisor / np.maximum(-leading, _LEAST_DIVISOR), _ENDLESS))


@dataclass(frozen=True)
class _TauDistribution:
    """How tau = t / rho is distributed."""

    cells: int
    lengths: np.ndarray
    """The rho that was drawn with each direction."""
    steady: float
    """The power of a steady target, over that of the Gaussian part of its cell."""

    def probability_within(self, interval: _TauInterval) -> float:
        """P(low < tau < high), averaged over the directions, and summed over any further axis."""
        high = np.maximum(interval.low, interval.high)
        return float((self._beyond(interval.low) - self._beyond(high)).mean(axis=0).sum())

    def _beyond(self, bound: np.ndarray) -> np.ndarray:
        """P(tau > bound), direction by direction."""
        if not self.steady:
            return np.exp(-self.cells * np.log1p(bound**2))
        # With a steady target, 2 t^2 is non-central chi-square with 2 degrees of freedom, and rho is sampled too.
        magnitude = (self.lengths * bound)[:_STEADY_DIRECTIONS]
        chi_square = np.minimum(2 * magnitude**2, _MOST_CHI_SQUARE)
        noncentrality = min(2 * self.steady, _MOST_NONCENTRALITY)
        return 1 - chndtr(chi_square, 2, noncentrality)
