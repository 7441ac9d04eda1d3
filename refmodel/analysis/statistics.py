"""Rates of random events and sizes of errors, with their 95% confidence intervals."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import model_validator
from scipy.special import betaincinv, chdtri

from refmodel.analysis.measurement import Measurement

_LOW_QUANTILE = 0.025
_HIGH_QUANTILE = 0.975


class Proportion(Measurement):
    """`hits` in `trials`: their rate, and its 95% interval from `low` to `high`."""

    rate: float
    low: float
    high: float
    hits: int
    trials: int

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.low <= self.rate <= self.high:
            raise ValueError(f"the rate {self.rate:g} lies outside its interval of {self.low:g} to {self.high:g}")
        return self

    @property
    def interval(self) -> tuple[float, float, float]:
        """The low end, the rate and the high end."""
        return self.low, self.rate, self.high


class Estimate(Measurement):
    """Any other figure, and its 95% interval from `low` to `high`."""

    value: float
    low: float
    high: float

    @property
    def interval(self) -> tuple[float, float, float]:
        """The low end, the value and the high end."""
        return self.low, self.value, self.high


def proportion(hits: float, trials: float) -> Proportion:
    """For independent trials, with the Clopper-Pearson interval."""
    misses = trials - hits
    low = betaincinv(hits, misses + 1, _LOW_QUANTILE) if hits > 0 else 0.0
    high = betaincinv(hits + 1, misses, _HIGH_QUANTILE) if misses > 0 else 1.0
    return Proportion(rate=hits / trials, low=low, high=high, hits=int(hits), trials=int(trials))


def clustered_proportion(hits: float, squares: float, groups: int, group_size: int) -> Proportion:
    """For hits that come in clusters, like the bit errors of a frame.

    The groups are independent. `hits` is the sum of their counts, and `squares` the sum of the squared counts. The
    interval is that of as many independent trials as would give the same variance.
    """
    trials = groups * group_size
    mean = hits / groups
    variance = squares / groups - mean**2
    # Rare hits that are independent have a variance equal to their mean.
    inflation = max(variance / mean, 1.0) if hits else 1.0
    independent = proportion(hits / inflation, trials / inflation)
    return independent.model_copy(update={"hits": int(hits), "trials": int(trials)})


def mean_count(counts: Sequence[int], group_size: int) -> Estimate:
    """The mean number of hits in a group of so many trials, from the count of each group."""
    rate = clustered_proportion(sum(counts), sum(count**2 for count in counts), len(counts), group_size)
    return Estimate(value=rate.rate * group_size, low=rate.low * group_size, high=rate.high * group_size)


def rms(errors: np.ndarray) -> Estimate | None:
    """The root of the mean square, with the interval for Gaussian errors. None where there is no error to go by."""
    count = len(errors)
    if count == 0:
        return None
    squares = float(errors @ errors)
    low, high = np.sqrt(squares / chdtri(count, [_LOW_QUANTILE, _HIGH_QUANTILE]))
    return Estimate(value=np.sqrt(squares / count), low=low, high=high)
