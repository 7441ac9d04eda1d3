"""Fitting a table's knots so that the demapper loses the least rate (GMI).

An LLR is one interpolated table, or the product of two. The fit minimises the bit's cross-entropy, which is its share
of the GMI loss, by damped Gauss-Newton steps. Noise almost never reaches the far inputs, so a faint second term pulls
every sample towards its exact LLR on an asinh scale, and keeps those sensible too.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.special import expit

from refmodel.blocks.link.demapper.fitting.samples import BitEvidence
from refmodel.fixed.pwl import Spacing
from refmodel.golden.nats import softplus

_PULL = 1e-5
"""The weight of the second term, over all samples together."""
_MOST_STEPS = 40
_SETTLED_NATS = 2e-9
"""A step that gains less than this is the last."""
_FIRST_DAMPING = 1e-3
_LEAST_DAMPING = 1e-6
_MOST_DAMPING = 1e6
_DAMPING_FACTOR = 10
_RIDGE = 1e-18
"""Keeps the system solvable where no sample bears on a knot."""


@dataclass(frozen=True)
class Interpolation:
    """How a table's knots give its value at each sample, and the bounds on those knots."""

    index: np.ndarray
    """(samples, neighbours): the knots around each sample."""
    weight: np.ndarray
    """(samples, neighbours): their weights, which add up to 1."""
    low: np.ndarray
    """(knots,): the least that each knot may be."""
    high: np.ndarray
    """(knots,): the most."""

    @classmethod
    def linear(
        cls, spacing: Spacing, x: np.ndarray, low: float, high: float, through_zero: bool = False
    ) -> "Interpolation":
        """That of a `Pwl` at the input codes `x`. With `through_zero` the first knot is held at 0."""
        position = spacing.position(x)
        left = spacing.segment(position)
        fraction = spacing.fraction(position) / (1 << spacing.fraction_bits)
        lows = np.full(spacing.knots, low, float)
        highs = np.full(spacing.knots, high, float)
        if through_zero:
            lows[0] = highs[0] = 0
        return cls(np.stack([left, left + 1], axis=1), np.stack([1 - fraction, fraction], axis=1), lows, highs)

    @property
    def knots(self) -> int:
        """The number of knots."""
        return len(self.low)

    def __call__(self, knots: np.ndarray) -> np.ndarray:
        """The table's value at each sample."""
        return np.einsum("sc,sc->s", self.weight, knots[self.index])

    def average(self, values: np.ndarray, importance: np.ndarray) -> np.ndarray:
        """Knots that are local means of the samples' `values`. One with no samples takes its neighbours'."""
        weight = self.weight * importance[:, None]
        mass = np.bincount(self.index.ravel(), weight.ravel(), self.knots)
        total = np.bincount(self.index.ravel(), (weight * values[:, None]).ravel(), self.knots)
        seen = np.flatnonzero(mass > 0)
        return np.interp(np.arange(self.knots), seen, total[seen] / mass[seen]).clip(self.low, self.high)


def fit_table(evidence: BitEvidence, llr_limit: float, table: Interpolation) -> np.ndarray:
    """The knots of a table that is a bit's LLR. The output saturates at `llr_limit` nats."""
    return _KnotFit(evidence, llr_limit, table, gain=None).solve()


def fit_product(
    evidence: BitEvidence, llr_limit: float, table: Interpolation, gain: Interpolation
) -> tuple[np.ndarray, np.ndarray]:
    """The knots of `table`, and those of `gain`, where their product is a bit's LLR."""
    knots = _KnotFit(evidence, llr_limit, table, gain).solve()
    return knots[: table.knots], knots[table.knots :]


@dataclass(frozen=True)
class _KnotGuess:
    """One choice of all knots, and what follows from it."""

    knots: np.ndarray
    cost_nats: float
    llr: np.ndarray
    """(samples,)."""
    slopes: np.ndarray
    """The derivative of each sample's LLR by each knot that bears on it, in the shape of `_KnotFit.columns`."""


class _KnotFit:
    """The search for one bit's knots. Those of the table and of the gain, if there is one, lie in one vector."""

    def __init__(
        self, evidence: BitEvidence, llr_limit: float, table: Interpolation, gain: Interpolation | None
    ) -> None:
        self.evidence = evidence
        self.table = table
        self.gain = gain
        self.mass = evidence.zero + evidence.one
        self.target = evidence.llr.clip(-2 * llr_limit, 2 * llr_limit)
        self.compressed_target = np.arcsinh(self.target)
        self.pull = _PULL / len(self.target)
        if gain is None:
            self.columns = table.index  # for each sample, the knots that bear on it
            self.low = table.low
            self.high = table.high
        else:
            self.columns = np.hstack([table.index, gain.index + table.knots])
            self.low = np.concatenate([table.low, gain.low])
            self.high = np.concatenate([table.high, gain.high])

    def solve(self) -> np.ndarray:
        """The best knots that the steps find."""
        guess = self._evaluate(self._first_knots())
        damping = _FIRST_DAMPING
        for _ in range(_MOST_STEPS):
            better, damping = self._step(guess, damping)
            gained_nats = guess.cost_nats - better.cost_nats
            guess = better
            if gained_nats < _SETTLED_NATS:
                break
            damping = max(damping / _DAMPING_FACTOR, _LEAST_DAMPING)
        return guess.knots

    def _first_knots(self) -> np.ndarray:
        """The table follows the exact LLRs, and the gain is 1."""
        knots = self.table.average(self.target, self.evidence.information + self.pull)
        if self.gain is None:
            return knots
        return np.concatenate([knots, np.ones(self.gain.knots)])

    def _evaluate(self, knots: np.ndarray) -> _KnotGuess:
        level = self.table(knots)
        if self.gain is None:
            llr = level
            slopes = self.table.weight
        else:
            scale = self.gain(knots[self.table.knots :])
            llr = level * scale
            slopes = np.hstack([self.table.weight * scale[:, None], self.gain.weight * level[:, None]])
        cross_entropy = self.mass @ softplus(llr) - self.evidence.zero @ llr
        stray = ((np.arcsinh(llr) - self.compressed_target) ** 2).sum()
        return _KnotGuess(knots, float(cross_entropy + self.pull * stray), llr, slopes)

    def _step(self, guess: _KnotGuess, damping: float) -> tuple[_KnotGuess, float]:
        """A guess that is no worse, and the damping that it took. It is the same guess if no step helps."""
        gradient, hessian = self._derivatives(guess)
        held_low = (guess.knots <= self.low) & (gradient >= 0)
        held_high = (guess.knots >= self.high) & (gradient <= 0)
        free = np.flatnonzero(~(held_low | held_high))
        if not free.size:
            return guess, damping

        hessian = hessian[free][:, free]
        while damping < _MOST_DAMPING:
            damped = hessian + sparse.diags_array(damping * hessian.diagonal() + _RIDGE)
            knots = guess.knots.copy()
            knots[free] -= spsolve(damped, gradient[free])
            trial = self._evaluate(knots.clip(self.low, self.high))
            if trial.cost_nats <= guess.cost_nats:
                return trial, damping
            damping *= _DAMPING_FACTOR
        return guess, damping

    def _derivatives(self, guess: _KnotGuess) -> tuple[np.ndarray, sparse.csr_array]:
        """The cost's gradient by the knots, and the Gauss-Newton estimate of its Hessian."""
        llr = guess.llr
        p_zero = expit(llr)
        asinh_slope = 1 / np.sqrt(1 + llr**2)
        stray = np.arcsinh(llr) - self.compressed_target

        # The cost's first and second derivative by each sample's LLR.
        first = self.mass * p_zero - self.evidence.zero + 2 * self.pull * stray * asinh_slope
        second = self.mass * p_zero * (1 - p_zero) + 2 * self.pull * asinh_slope**2

        columns = self.columns.ravel()
        gradient = np.bincount(columns, (guess.slopes * first[:, None]).ravel(), len(guess.knots))
        entries = (guess.slopes * np.sqrt(second)[:, None]).ravel()
        row_starts = np.arange(0, len(columns) + 1, self.columns.shape[1])
        jacobian = sparse.csr_array((entries, columns, row_starts), shape=(len(llr), len(guess.knots)))
        return gradient, (jacobian.T @ jacobian).tocsr()
