"""What every distribution matcher offers: k uniform data bits to n letters of a chosen distribution, and back."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from refmodel.errors import DesignWarning
from refmodel.fixed.format import BIT, Format, index_bits
from refmodel.fixed.signals import Signal, take
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace

_ANY_LETTER = Format(True, 32, 0)
"""What a dematcher takes. A letter that the code book lacks is no error: it makes its block invalid."""


class Dematched(NamedTuple):
    """What the dematcher makes of each block."""

    bits: Signal
    """(..., k); all zero for a block that is not valid."""
    valid: np.ndarray
    """(...); False for a block that the matcher never sends."""


class DistributionMatcher(ABC):
    """A matcher with its dematcher. Each kind is a frozen dataclass."""

    kind: ClassVar[str]
    """Its name in `matcher.kind`."""

    @property
    @abstractmethod
    def k(self) -> int:
        """The data bits in a block."""

    @property
    @abstractmethod
    def n(self) -> int:
        """The letters in a block."""

    @property
    @abstractmethod
    def mean_composition(self) -> tuple[float, ...]:
        """How many times each letter stands in a block, in the mean over all 2^k inputs. It is exact."""

    @classmethod
    @abstractmethod
    def roms(cls, of_profiles: Sequence[Self], suffix: str) -> tuple[Table, ...]:
        """The ROMs of a pair of cores that switch between these matchers. `suffix` ends the names of their own."""

    @abstractmethod
    def widened(self, letters: int) -> Self:
        """The same code book in an alphabet of so many letters, of which the new ones are never sent."""

    @abstractmethod
    def silenced(self) -> Self:
        """One for the same core that takes no data, and sends nothing but the letter 0."""

    @abstractmethod
    def encode(self, bits: Signal) -> Signal:
        """The matcher: bits (..., k) -> letters (..., n)."""

    @abstractmethod
    def dematch(self, letters: Signal) -> Dematched:
        """The dematcher: letters (..., n) -> the bits, and for each block whether the matcher could have sent it."""

    @abstractmethod
    def trace(self, bits: Signal) -> Trace:
        """Every named signal of `encode`."""

    @abstractmethod
    def trace_dematch(self, letters: Signal) -> Trace:
        """Every named signal of `dematch`."""

    @property
    def letters(self) -> int:
        """The size of the alphabet."""
        return len(self.mean_composition)

    @property
    def input_format(self) -> Format:
        """The format of a data bit."""
        return BIT

    @property
    def output_format(self) -> Format:
        """The format of a letter."""
        return Format(False, index_bits(self.letters), 0)

    def decode(self, letters: Signal) -> Signal:
        """The bits of `dematch`, with a warning if any block is not valid."""
        bits, valid = self.dematch(letters)
        if not valid.all():
            message = f"{np.count_nonzero(~valid)} of {valid.size} blocks are not code words and decode to zeros"
            warnings.warn(f"{message}; dematch() tells which", DesignWarning, stacklevel=2)
        return bits

    def _take_bits(self, bits: Signal) -> np.ndarray:
        return take(bits, BIT, "the matcher", (self.k,))

    def _take_letters(self, letters: Signal) -> np.ndarray:
        return take(letters, _ANY_LETTER, "the dematcher", (self.n,))
