"""Which words a table keeps, and how it groups them into shells.

A letter costs -log2 of its probability. A shell that stands for b data bits, at a mean cost of c, has the mass
2^(b - c). The masses of a perfect table add up to 1. Words that are left out lose mass, and so does a shell that mixes
cheap words with dear ones. What the root's shell has lost, in bits, is what the matcher loses.
"""

import heapq
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.table.tree import MAX_STEP_BITS

_LEAST_GAIN = 1e-12
"""Less than this is a rounding error."""


class Run(NamedTuple):
    """A shell, as 2^step_bits words in a row of a `Candidates`."""

    first: int
    step_bits: int

    @property
    def end(self) -> int:
        """The place behind its last word."""
        return self.first + (1 << self.step_bits)

    @property
    def halves(self) -> tuple["Run", "Run"]:
        """Its cheaper half, and its dearer one."""
        cheaper = Run(self.first, self.step_bits - 1)
        return cheaper, Run(cheaper.end, cheaper.step_bits)


class Candidates:
    """All the words that a table could list. They are sorted by the bits below them, and then by their cost."""

    def __init__(self, bits_below: np.ndarray, costs: np.ndarray) -> None:
        self.order = np.lexsort((costs, bits_below))
        """For each place, the number of its word."""
        self.total_mass = float(np.exp2(bits_below - costs).sum())
        self._bits_below = bits_below[self.order].tolist()
        self._summed_costs = [0.0, *np.cumsum(costs[self.order]).tolist()]
        firsts = np.unique(self._bits_below, return_index=True)[1].tolist()
        self.sections = [range(first, end) for first, end in zip(firsts, [*firsts[1:], len(costs)], strict=True)]
        """The places of the words that have the same bits below them. A shell lies within one."""

    def bits(self, run: Run) -> int:
        """The data bits that the shell stands for."""
        return self._bits_below[run.first] + run.step_bits

    def mass(self, run: Run) -> float:
        """Of the shell."""
        cost = (self._summed_costs[run.end] - self._summed_costs[run.first]) / (1 << run.step_bits)
        return 2.0 ** (self.bits(run) - cost)

    def runs_from(self, places: range) -> list[Run]:
        """Every shell that starts with the first of these places of a section, and stays within them."""
        most_bits = min(len(places).bit_length() - 1, MAX_STEP_BITS)
        return [Run(places.start, bits) for bits in range(most_bits + 1)]


def choose_shells(candidates: Candidates, most_shells: int, are_equal: bool, word_price: float) -> list[Run]:
    """Shells of much mass, the heaviest first. With `are_equal`, all stand for the same number of bits.

    Each word that is kept must pay `word_price`, as a share of all the candidates' mass.
    """
    all_bits = {candidates.bits(run) for section in candidates.sections for run in candidates.runs_from(section)}
    allowed_sets = [{bits} for bits in sorted(all_bits)] if are_equal else [all_bits]
    trials = [_Grouping(candidates, allowed, word_price * candidates.total_mass) for allowed in allowed_sets]
    for trial in trials:
        trial.improve(most_shells)
    best = max(trials, key=lambda trial: trial.worth)
    return sorted(best.shells, key=lambda run: (-candidates.mass(run), run))


class _Grouping:
    """The shells so far. Each move makes one more: it adds the cheapest words that are left, or halves a shell."""

    def __init__(self, candidates: Candidates, allowed_bits: set[int], price: float) -> None:
        self._candidates = candidates
        self._allowed_bits = allowed_bits
        self._price = price
        self.shells: set[Run] = set()
        self.worth = 0.0
        """The mass of the shells, less the price of their words."""
        self._moves: list[tuple[float, Run, int]] = []
        """A heap of (-gain, shell, the end of its section)."""
        for section in candidates.sections:
            self._offer_to_add(section)

    def improve(self, most_shells: int) -> None:
        """Make the move of greatest gain, as long as there is one."""
        while self._moves and len(self.shells) < most_shells:
            loss, run, section_end = heapq.heappop(self._moves)
            if self.shells and -loss < _LEAST_GAIN * self._candidates.total_mass:
                return
            self.worth -= loss
            if run in self.shells:
                self.shells.remove(run)
                for half in run.halves:
                    self._keep(half, section_end)
            else:
                self._keep(run, section_end)
                self._offer_to_add(range(run.end, section_end))

    def _offer_to_add(self, places: range) -> None:
        runs = [run for run in self._candidates.runs_from(places) if self._is_allowed(run)]
        if runs:
            best = max(runs, key=self._worth_of)
            heapq.heappush(self._moves, (-self._worth_of(best), best, places.stop))

    def _keep(self, run: Run, section_end: int) -> None:
        self.shells.add(run)
        if run.step_bits > 0 and self._is_allowed(run.halves[0]):
            gain = sum(self._worth_of(half) for half in run.halves) - self._worth_of(run)
            heapq.heappush(self._moves, (-gain, run, section_end))

    def _is_allowed(self, run: Run) -> bool:
        return self._candidates.bits(run) in self._allowed_bits

    def _worth_of(self, run: Run) -> float:
        return self._candidates.mass(run) - self._price * (1 << run.step_bits)
