"""How much more SNR the fixed receiver needs than the float one for a frame error rate, with its 95% interval."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from refmodel.mcs.waterfall import bracket, interpolated_db

_DRAWS = 20_000
_PRIOR_COUNT = 0.5
"""Added to each of the four counts, so that one of zero still has an interval."""


class PairedErrors(NamedTuple):
    """The frames at one SNR, by which of the two receivers lost them."""

    both: int
    float_alone: int
    fixed_alone: int
    neither: int

    @classmethod
    def of(cls, lost_in_float: np.ndarray, lost_in_fixed: np.ndarray) -> "PairedErrors":
        """From a flag for each frame."""
        neither, float_alone, fixed_alone, both = np.bincount(lost_in_float + 2 * lost_in_fixed, minlength=4).tolist()
        return cls(both, float_alone, fixed_alone, neither)

    @property
    def in_float(self) -> float:
        """The frame error rate. A rate of zero has no logarithm, so no error counts as half of one."""
        return max(self.both + self.float_alone, 0.5) / sum(self)

    @property
    def fixed(self) -> float:
        """Likewise."""
        return max(self.both + self.fixed_alone, 0.5) / sum(self)


class SnrGap(NamedTuple):
    """In dB."""

    value: float
    low: float
    high: float


def snr_gap(errors_at: Mapping[float, PairedErrors], target: float) -> SnrGap | None:
    """From the counts at ascending SNRs. None unless the rates of both receivers fall through `target`.

    Both saw the same frames, so the few that only one of them lost decide the gap. The interval is that of the same
    interpolation, on rates that are drawn from what each point's four counts leave likely (a Bayesian bootstrap).
    """
    float_rates = {snr_db: errors.in_float for snr_db, errors in errors_at.items()}
    fixed_rates = {snr_db: errors.fixed for snr_db, errors in errors_at.items()}
    float_bracket = bracket(float_rates, target)
    fixed_bracket = bracket(fixed_rates, target)
    if float_bracket is None or fixed_bracket is None:
        return None
    gap_db = interpolated_db(fixed_rates, fixed_bracket, target) - interpolated_db(float_rates, float_bracket, target)

    rng = np.random.default_rng(0)
    drawn_float = {}
    drawn_fixed = {}
    for snr_db, errors in errors_at.items():
        both, float_alone, fixed_alone, _ = rng.dirichlet(np.add(errors, _PRIOR_COUNT), _DRAWS).T
        drawn_float[snr_db] = both + float_alone
        drawn_fixed[snr_db] = both + fixed_alone
    gaps_db = interpolated_db(drawn_fixed, fixed_bracket, target) - interpolated_db(drawn_float, float_bracket, target)
    low_db, high_db = np.quantile(gaps_db, [0.025, 0.975])
    return SnrGap(float(gap_db), float(min(low_db, gap_db)), float(max(high_db, gap_db)))
