"""The constant-composition distribution matcher (CCDM): its code book, and the calls that use it.

It is arithmetic coding in words of bounded width. The datapaths are in matcher.py and dematcher.py, and the step that
they share is in ring.py. docs/blocks/matcher.md shows why every input comes back.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import factorial, prod
from typing import ClassVar, Self

import numpy as np

from refmodel.blocks.link.matcher.ccdm import dematcher, matcher
from refmodel.blocks.link.matcher.ccdm.ring import CodeBook
from refmodel.blocks.link.matcher.model import Dematched, DistributionMatcher
from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import BIT, Format, index_bits
from refmodel.fixed.signals import Signal, give
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached

MAX_LETTERS = 4096
MAX_LENGTH = 16384
MAX_PRECISION = 31
"""span * reciprocal must fit in int64."""


def least_precision(n: int) -> int:
    """The fewest bits of precision with which blocks of n letters are sure to decode."""
    return 2 * index_bits(n) + 3


def default_precision(n: int) -> int:
    """The precision unless the spec gives one: two bits more than the least, so that rounding costs little rate."""
    return min(least_precision(n) + 2, MAX_PRECISION)


@dataclass(frozen=True)
class Ccdm(DistributionMatcher):
    """Turns k bits into n letters of a fixed composition, and back. Bit 0 is the least significant of the index."""

    kind: ClassVar[str] = "ccdm"

    composition: tuple[int, ...]
    """How many times each letter stands in every block."""
    precision: int
    """The width of the coder's interval, in bits."""

    def __post_init__(self) -> None:
        require(1 <= len(self.composition) <= MAX_LETTERS, f"a CCDM has 1 to {MAX_LETTERS} letters")
        require(min(self.composition) >= 0 and 1 <= self.n <= MAX_LENGTH, f"a CCDM block has 1 to {MAX_LENGTH} letters")
        require(
            least_precision(self.n) <= self.precision <= MAX_PRECISION,
            f"ccdm.precision is {self.precision}: for length {self.n} it must be "
            f"{least_precision(self.n)} to {MAX_PRECISION}",
        )

    @property
    def n(self) -> int:
        return sum(self.composition)

    @cached_property
    def k(self) -> int:
        """The data bits in a block: floor(log2(sequences * (1 - 2n(n + 1) / 2^precision))).

        The second factor undoes the most that rounding can make an interval grow.
        """
        sequences = factorial(self.n) // prod(map(factorial, self.composition))
        growth = 2 * self.n * (self.n + 1)
        usable = (sequences * ((1 << self.precision) - growth)) >> self.precision
        return max(usable.bit_length() - 1, 0)

    @cached_property
    def reciprocals(self) -> Table:
        """The ROM that stands in for a divider: ceil(2^precision / count) at address count - 1, for counts up to n."""
        count = np.arange(1, self.n + 1)
        codes = ((1 << self.precision) + count - 1) // count
        return Table("ccdm_reciprocal", Format(False, self.precision + 1, self.precision), codes)

    @property
    def mean_composition(self) -> tuple[int, ...]:
        return self.composition

    @classmethod
    def roms(cls, of_profiles: Sequence[Self], suffix: str) -> tuple[Table, Table]:
        """The counts, with letter a of a profile at profile * letters + a; and the reciprocals, which all share."""
        first = of_profiles[0]
        counts = np.concatenate([ccdm.composition for ccdm in of_profiles])
        count_format = Format(signed=False, width=first.n.bit_length(), frac=0)
        return Table(f"ccdm_composition{suffix}", count_format, counts), first.reciprocals

    def widened(self, letters: int) -> Self:
        unused = (0,) * (letters - self.letters)
        return replace(self, composition=self.composition + unused) if unused else self

    def silenced(self) -> Self:
        return replace(self, composition=(self.n,)).widened(self.letters)

    def encode(self, bits: Signal) -> Signal:
        data = self._take_bits(bits)
        if kernels.enabled():
            from refmodel.blocks.link.matcher.ccdm import matcher_kernel

            letters = matcher_kernel.match(self._book, data)
        else:
            letters = matcher.datapath(self._book, data)["letter"]
        return give(letters, self.output_format, bits)

    def dematch(self, letters: Signal) -> Dematched:
        sequence = self._take_letters(letters)
        if kernels.enabled():
            from refmodel.blocks.link.matcher.ccdm import dematcher_kernel

            bits, valid = dematcher_kernel.dematch(self._book, sequence)
        else:
            signals = dematcher.datapath(self._book, sequence)
            bits = signals["bits"]
            valid = signals["valid"]
        return Dematched(give(bits, BIT, letters), valid)

    def trace(self, bits: Signal) -> Trace:
        """Every named signal of `encode`. Most have one value for each letter, (..., n)."""
        return detached(matcher.datapath(self._book, self._take_bits(bits)))

    def trace_dematch(self, letters: Signal) -> Trace:
        """Every named signal of `dematch`. Most have one value for each letter, (..., n)."""
        return detached(dematcher.datapath(self._book, self._take_letters(letters)))

    @cached_property
    def _book(self) -> CodeBook:
        below = np.cumsum((0, *self.composition))
        return CodeBook(self.k, self.n, self.precision, below, self.reciprocals.codes)
