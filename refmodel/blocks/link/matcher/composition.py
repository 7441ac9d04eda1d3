"""Probabilities -> the CCDMs' counts of each letter, under the limits on kurtosis and noise gain."""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from refmodel.constellation import Constellation
from refmodel.errors import InputError
from refmodel.golden.link.letters import are_alike, letter_maps, letter_probabilities, with_compositions
from refmodel.golden.radar.filters import NoiseGainLimit

_MOVES_TRIED = 8
"""Of each CCDM's best moves. The effective kurtosis after a tied move is only estimated, so the very best can fail."""
_MOST_MOVED_LETTERS = 256
"""Of a larger alphabet, only so many letters are tried as the source of a move, and so many as its sink."""
_LEAST_KURTOSIS_GAIN = 1e-12
_LEAST_DIVERGENCE_GAIN = 1e-9
"""Smaller gains than these two are rounding errors, and taking them could go round in circles."""
_MOVE_FEE = 1e-3
"""Added to every move's divergence, so that among nearly free moves the one that gains most effective kurtosis wins."""
_NO_KURTOSIS_LIMIT = 1e4
"""A finite stand-in, which no constellation reaches."""
_LEAST_WANTED_COUNT = 1e-12
_LEAST_USEFUL_GAIN = 1e-15
"""These two keep zero out of a denominator."""


def choose_compositions(
    trained: Constellation, length: int, limit: float, noise_gain: NoiseGainLimit | None = None
) -> list[tuple[int, ...]]:
    """For each CCDM, counts that add up to `length`, with a kurtosis on the float points within `limit`.

    They are close in divergence to the trained probabilities. From the rounded counts it moves one letter at a time:
    first the moves that lower the effective kurtosis most cheaply, until the limit holds; then any that lower the
    divergence and keep the limit. The two axes of square PAS keep equal counts.

    The effective kurtosis is the plain one. With a limit on the noise gain too, it is `limit` times the greater
    share that either takes of its own limit, so both hold where it is within `limit`.
    """
    if noise_gain is not None:
        limit = min(limit, _NO_KURTOSIS_LIMIT)
    search = _CompositionSearch(trained, length, limit, noise_gain)
    while search.effective_kurtosis > limit:
        if not search.lower_effective_kurtosis(limit):
            if noise_gain is not None:
                raise InputError(
                    f"no composition of ccdm.length {length} was found within the limits on kurtosis and on noise gain "
                    f"({noise_gain.most_db:.3g} dB): lengthen the block or loosen a limit"
                )
            raise InputError(
                f"no composition of ccdm.length {length} was found with kurtosis within {limit:.5g} "
                f"(the lowest was {search.effective_kurtosis:.5g}): lengthen the block or loosen the limit"
            )
    while search.lower_divergence(limit):
        pass
    return search.compositions


@dataclass(frozen=True)
class _Moves:
    """What would follow from moving one count of a CCDM from the letter sources[row] to sinks[column]."""

    sources: np.ndarray
    sinks: np.ndarray
    divergence_added: np.ndarray
    """In nats a block; infinite for a move that cannot be made."""
    effective_kurtosis: np.ndarray


class _CompositionSearch:
    """The counts so far. There is one axis for each CCDM: two for PAS, and otherwise one."""

    def __init__(self, trained: Constellation, length: int, limit: float, noise_gain: NoiseGainLimit | None) -> None:
        self.trained = trained
        self.limit = limit
        self.noise_gain = noise_gain
        self.length = length
        self.targets = letter_probabilities(trained)
        self.letter_of_point = letter_maps(trained.structure, trained.bits)
        self.counts = [whole_shares(target, length) for target in self.targets]
        self.tied = len(self.targets) == 2 and are_alike(*self.targets)  # every move is then made on both axes
        self.free_axes = range(1 if self.tied else len(self.counts))

    @property
    def compositions(self) -> list[tuple[int, ...]]:
        """The counts of each CCDM."""
        return [tuple(counts.tolist()) for counts in self.counts]

    @property
    def effective_kurtosis(self) -> float:
        """That of the trained points with these counts."""
        sent = with_compositions(self.trained, self.compositions)
        if self.noise_gain is None:
            return sent.kurtosis
        share_of_limit = 10 ** (self.noise_gain.cost_db(sent) / 10) / self.noise_gain.most
        return max(sent.kurtosis, self.limit * share_of_limit)

    def lower_effective_kurtosis(self, limit: float) -> bool:
        """Make the move that adds least divergence for the effective kurtosis that it gains, if any does."""
        before = self.effective_kurtosis
        ceiling = before - _LEAST_KURTOSIS_GAIN
        prices = []
        for axis in self.free_axes:
            moves = self._moves(axis)
            useful_gain = before - np.maximum(moves.effective_kurtosis, limit)  # to go below the limit is worth nothing
            price = (moves.divergence_added + _MOVE_FEE) / np.maximum(useful_gain, _LEAST_USEFUL_GAIN)
            prices.append((moves, np.where(moves.effective_kurtosis < ceiling, price, np.inf)))
        return self._make_best(prices, ceiling)

    def lower_divergence(self, limit: float) -> bool:
        """Make the move that lowers the divergence most within the limit. False if there is none."""
        scores = []
        for axis in self.free_axes:
            moves = self._moves(axis)
            helps = (moves.effective_kurtosis <= limit) & (moves.divergence_added < -_LEAST_DIVERGENCE_GAIN)
            scores.append((moves, np.where(helps, moves.divergence_added, np.inf)))
        return self._make_best(scores, limit)

    def _make_best(self, scores: list[tuple[_Moves, np.ndarray]], ceiling: float) -> bool:
        """Make the move of lowest finite score after which the effective kurtosis really is below `ceiling`."""
        candidates = []
        for axis, (moves, score) in enumerate(scores):
            for move in np.argsort(score, axis=None)[:_MOVES_TRIED]:
                row, column = divmod(int(move), len(score))
                if np.isfinite(score[row, column]):
                    candidates.append((score[row, column], axis, moves.sources[row], moves.sinks[column]))
        for _, axis, source, sink in sorted(candidates):
            self._move(axis, source, sink)
            if self.effective_kurtosis < ceiling:
                return True
            self._move(axis, sink, source)
        return False

    def _move(self, axis: int, source: int, sink: int) -> None:
        for counts in self.counts if self.tied else [self.counts[axis]]:
            counts[source] -= 1
            counts[sink] += 1

    def _moves(self, axis: int) -> _Moves:
        counts = self.counts[axis]
        at_present = self._divergence(axis, counts)
        of_one_less = self._divergence(axis, counts - 1) - at_present
        of_one_less[counts == 0] = np.inf
        with_one_more = self._divergence(axis, counts + 1)
        sources = _cheapest(of_one_less)
        sinks = _cheapest(with_one_more - at_present)
        divergence_added = of_one_less[sources, None] + with_one_more[sinks] - at_present[sinks]
        divergence_added[sources[:, None] == sinks] = np.inf

        energy = np.abs(self.trained.points) ** 2
        power = self._mean_after_moves(axis, energy, sources, sinks)
        fourth_moment = self._mean_after_moves(axis, energy**2, sources, sinks)
        with np.errstate(divide="ignore", invalid="ignore"):
            effective_kurtosis = np.where(power > 0, fourth_moment / power**2, np.inf)
        if self.noise_gain is not None:
            # A move also changes the power that the terms are scaled to, which is counted to first order.
            present_power = with_compositions(self.trained, self.compositions).power
            terms = self.noise_gain.terms(energy / present_power)
            mean_term = self._mean_after_moves(axis, terms, sources, sinks)
            slope = self._mean_after_moves(axis, terms**2 * energy / present_power, sources, sinks)
            cost = self.noise_gain.cost(mean_term + slope * (power / present_power - 1))
            effective_kurtosis = np.maximum(effective_kurtosis, self.limit * cost / self.noise_gain.most)
        return _Moves(sources, sinks, divergence_added, effective_kurtosis)

    def _divergence(self, axis: int, counts: np.ndarray) -> np.ndarray:
        """Each letter's term in the divergence of these counts from the trained probabilities."""
        wanted = np.maximum(self.targets[axis] * self.length, _LEAST_WANTED_COUNT)
        return xlogy(counts, np.maximum(counts, 0) / wanted)

    def _mean_after_moves(self, axis: int, of_point: np.ndarray, sources: np.ndarray, sinks: np.ndarray) -> np.ndarray:
        """The mean of a value that each point has, after each move. For a tied move it is right to first order."""
        letter = self.letter_of_point[axis]
        if len(self.counts) == 1:
            weight = np.ones(len(of_point))
        else:
            other_axis = 1 - axis
            weight = self.counts[other_axis][self.letter_of_point[other_axis]]
        given_letter = weight / np.bincount(letter, weight)[letter]  # each point's probability, given its letter
        of_one_count = np.bincount(letter, given_letter * of_point) / self.length
        axes_moved = 2 if self.tied else 1
        return self.counts[axis] @ of_one_count + axes_moved * (of_one_count[sinks] - of_one_count[sources, None])


def _cheapest(costs: np.ndarray) -> np.ndarray:
    """The letters of least cost, in the order of the alphabet."""
    return np.sort(np.argsort(costs, kind="stable")[:_MOST_MOVED_LETTERS])


def whole_shares(probabilities: np.ndarray, length: int) -> np.ndarray:
    """Counts that add up to `length`: all are rounded down, and those with the largest remainders get one more."""
    exact = probabilities * length
    counts = np.floor(exact).astype(np.int64)
    largest_remainder_first = np.argsort(counts - exact, kind="stable")
    missing = length - counts.sum()
    counts[largest_remainder_first[:missing]] += 1
    return counts
