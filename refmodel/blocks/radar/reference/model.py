"""The radar's reference: label -> the weight of its filter, from one ROM. See docs/blocks/reference.md."""

from dataclasses import dataclass

from refmodel.blocks.link.mapper.model import Mapper


@dataclass(frozen=True)
class Reference(Mapper):
    """A mapper whose `points` are the filter's weights. For the matched filter they are the mapper's own."""
