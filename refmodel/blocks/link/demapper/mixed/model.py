"""The demapper of a design whose profiles differ in their family or in their labels. See docs/blocks/demapper.md.

It has a folded datapath if some profile has rings, and a separable one if some has a grid. Each is as large as its
largest label needs, and a smaller label uses a part of it. Both share the output stage.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.demapper.folded.model import FoldedDemapper
from refmodel.blocks.link.demapper.model import Demapper, RawKernel
from refmodel.blocks.link.demapper.separable.model import SeparableDemapper
from refmodel.errors import require
from refmodel.fixed.pwl import Pwl
from refmodel.fixed.trace import Trace, within


@dataclass(frozen=True)
class Route:
    """How the symbols of one bank are demapped."""

    method: str
    """That of the datapath."""
    bank: int
    """Among the banks of that datapath."""
    sizes: tuple[int, ...]
    """Of the label, as that datapath's `cut_to` takes them."""


@dataclass(frozen=True, kw_only=True)
class MixedDemapper(Demapper):
    """A label's LLRs take the first lanes of the output, and the other lanes are 0."""

    method: ClassVar[str] = "mixed"
    serves: ClassVar[tuple[str, ...]] = ("gpas", "pas")

    folded: FoldedDemapper | None
    separable: SeparableDemapper | None
    """Of these two only the raw LLRs count. They have no SNR input, and a bank for each of their sets of tables."""
    routes: tuple[Route, ...]
    """One for each bank."""

    def _check_sets(self) -> None:
        require(len(self.routes) == self.banks, "the demapper needs a route for each bank")
        for route in self.routes:
            datapath = self.datapaths.get(route.method)
            require(datapath and route.bank < datapath.banks // self._sets_a_bank, "the demapper's tables lack a bank")

    @property
    def datapaths(self) -> dict[str, FoldedDemapper | SeparableDemapper]:
        """Those that it has, by their methods."""
        return {each.method: each for each in (self.folded, self.separable) if each}

    @property
    def curves(self) -> tuple[Pwl, ...]:
        """Those of the folded datapath, and then those of the separable one."""
        return tuple(curve for datapath in self.datapaths.values() for curve in datapath.curves)

    def sources(self, bank: int) -> list[int]:
        """For each bit of the bank's label: its place among the raw LLRs of all datapaths."""
        route = self.routes[bank]
        ahead = self.folded.bits if self.folded and route.method != self.folded.method else 0
        return [ahead + lane for lane in self.datapaths[route.method].lanes_of(*route.sizes)]

    def serving(self, bank: int) -> tuple[Demapper, int]:
        route = self.routes[bank]
        return self._cuts[route.method, route.sizes], route.bank * self._sets_a_bank

    def raw_datapath(self, iq: np.ndarray, bank: np.ndarray) -> Trace:
        """Symbols (..., 2) and their sets of tables (...). A datapath's signals are 0 for the other one's symbols."""
        signals: Trace = {}
        raw = np.zeros((*bank.shape, self.bits), np.int64)
        negative = np.zeros(raw.shape, bool)
        for number, cut in enumerate(self._cuts.values()):
            here = self._cut_of_set[bank] == number
            of_the_cut = cut.raw_datapath(iq[here], self._set_in_datapath[bank[here]])
            raw[here, : cut.bits] = of_the_cut.pop("raw")
            negative[here, : cut.bits] = of_the_cut.pop("negative")
            for name, codes in within(cut.method, of_the_cut).items():
                if codes.ndim == 1:  # the others have an axis for the phase bits, and so differ between labels
                    signals.setdefault(name, np.zeros(bank.shape, codes.dtype))[here] = codes
        return signals | {"raw": raw, "negative": negative}

    def raw_kernel(self) -> RawKernel:
        kernels = [(cut.raw_kernel(), cut.bits) for cut in self._cuts.values()]

        def fill(iq: np.ndarray, table_set: np.ndarray, raw: np.ndarray) -> None:
            raw[:] = 0
            cuts = self._cut_of_set[table_set]
            for number in np.flatnonzero(np.bincount(cuts)):
                kernel, bits = kernels[number]
                (here,) = np.nonzero(cuts == number)
                of_the_cut = np.empty((bits, len(here)), np.int64)
                kernel(iq[here], self._set_in_datapath[table_set[here]], of_the_cut)
                raw[:bits, here] = of_the_cut

        return fill

    @property
    def _sets_a_bank(self) -> int:
        return self.table_sets // self.banks

    @cached_property
    def _cuts(self) -> dict[tuple[str, tuple[int, ...]], Demapper]:
        """A demapper for each kind of label, on the tables of its datapath."""
        return {(each.method, each.sizes): self.datapaths[each.method].cut_to(*each.sizes) for each in self.routes}

    @cached_property
    def _cut_of_set(self) -> np.ndarray:
        of_each_bank = [list(self._cuts).index((route.method, route.sizes)) for route in self.routes]
        return np.repeat(of_each_bank, self._sets_a_bank)

    @cached_property
    def _set_in_datapath(self) -> np.ndarray:
        first_sets = np.array([route.bank for route in self.routes]) * self._sets_a_bank
        return np.add.outer(first_sets, np.arange(self._sets_a_bank)).ravel()
