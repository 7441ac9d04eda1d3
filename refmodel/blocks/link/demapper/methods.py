"""The demappers, and the one registry of their methods."""

from typing import TypeVar

from refmodel.blocks.link.demapper.folded.model import FoldedDemapper
from refmodel.blocks.link.demapper.grid.model import GridDemapper
from refmodel.blocks.link.demapper.mixed.model import MixedDemapper
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.polar.model import PolarDemapper
from refmodel.blocks.link.demapper.separable.model import SeparableDemapper
from refmodel.spec.demapper import DEMAPPER_METHODS

T = TypeVar("T")


def per_method(**entries: T) -> dict[str, T]:
    """A table with one entry for each method, for a layer that treats the methods differently.

    Call it at the top of a module: a method that the table leaves out then stops the import, and cannot go unnoticed.
    """
    wrong = entries.keys() ^ set(DEMAPPER_METHODS)
    if wrong:
        raise TypeError(f"this table needs one entry for each demapper method, and differs in {', '.join(wrong)}")
    return entries


METHODS: dict[str, type[Demapper]] = per_method(
    folded=FoldedDemapper, polar=PolarDemapper, separable=SeparableDemapper, grid=GridDemapper
)
"""By the name that `demapper.method` gives them. Of those that serve a constellation, the first is the default."""
KINDS: dict[str, type[Demapper]] = METHODS | {MixedDemapper.method: MixedDemapper}
"""Every `Demapper.method`. A mixed one is made of the others' datapaths, and no spec names it."""


def methods_for(structure: str) -> tuple[str, ...]:
    """The methods that serve a constellation of this `Structure.kind`, the best first."""
    return tuple(method for method, kind in METHODS.items() if structure in kind.serves)
