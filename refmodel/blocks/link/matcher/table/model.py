"""The distribution matcher that is a tree of small tables. See docs/blocks/table_matcher.md."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

from refmodel.blocks.link.matcher.model import Dematched, DistributionMatcher
from refmodel.blocks.link.matcher.table import dematcher, matcher
from refmodel.blocks.link.matcher.table.roms import TreeRoms, tree_roms
from refmodel.blocks.link.matcher.table.tree import Tree
from refmodel.errors import require
from refmodel.fixed.format import BIT
from refmodel.fixed.signals import Signal, give
from refmodel.fixed.trace import Trace, detached


@dataclass(frozen=True)
class TableMatcher(DistributionMatcher):
    """Turns k bits into n letters by table look-ups alone, and back. The root takes bit 0."""

    kind: ClassVar[str] = "table"

    tree: Tree

    @property
    def n(self) -> int:
        return self.tree.shape.length

    @property
    def k(self) -> int:
        return int(self.tree.root.bits[0])

    @cached_property
    def mean_composition(self) -> tuple[float, ...]:
        return tuple(self.tree.root.composition[0].tolist())

    @classmethod
    def roms(cls, of_profiles: Sequence[Self], suffix: str) -> TreeRoms:
        return tree_roms([each.tree for each in of_profiles], suffix)

    def widened(self, letters: int) -> Self:
        require(
            letters == self.letters,
            f"matcher.kind table needs one alphabet in all profiles, and these have {self.letters} and {letters} "
            "letters: set it to ccdm, or give the profiles equally many amplitudes",
        )
        return self

    def silenced(self) -> Self:
        of_one_word = ((0,),)
        return replace(self, tree=replace(self.tree, tables=(of_one_word,) * len(self.tree.tables)))

    def encode(self, bits: Signal) -> Signal:
        signals = matcher.datapath(self.tree, self._roms, self._take_bits(bits))
        return give(signals["letter"], self.output_format, bits)

    def dematch(self, letters: Signal) -> Dematched:
        signals = dematcher.datapath(self.tree, self._roms, self._take_letters(letters))
        return Dematched(give(signals["bits"], BIT, letters), signals["valid"])

    def trace(self, bits: Signal) -> Trace:
        """Most have one value for each step. Addresses are those of ROMs that hold this profile alone."""
        return detached(matcher.datapath(self.tree, self._roms, self._take_bits(bits)))

    def trace_dematch(self, letters: Signal) -> Trace:
        """Likewise."""
        return detached(dematcher.datapath(self.tree, self._roms, self._take_letters(letters)))

    @cached_property
    def _roms(self) -> TreeRoms:
        return tree_roms([self.tree])
