"""The profiles' placements as the node's framing takes them: parts of a symbol's lanes, and their order in each."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.cores.block_set import BlockSet
from refmodel.stream.parameters import Parameters, listed
from refmodel.stream.words import WORD

_CLOCKS_A_WORD = 12
"""What a code word takes in the framing, beyond its symbols or the words of its page."""


@dataclass(frozen=True)
class LanePlacement:
    """For isac_pas_to_code_word and isac_pas_to_symbols."""

    lanes: int
    symbols: int
    orders: list[list[tuple[int, ...]]]
    """For each profile: its parts in the order of the code word, each with its lanes."""

    @cached_property
    def parts(self) -> list[tuple[int, ...]]:
        """Those of all profiles, by their lanes. A lane that none has is a part too."""
        used = {part for order in self.orders for part in order}
        idle_lanes = set(range(self.lanes)).difference(*used)
        parts = sorted(used | {(lane,) for lane in idle_lanes})
        assert [lane for part in parts for lane in part] == list(range(self.lanes)), "the profiles' parts overlap"
        return parts

    @property
    def tile(self) -> int:
        """The symbols of which one part fits into a word."""
        return WORD.width // max(map(len, self.parts))

    @property
    def clocks_a_code_word(self) -> int:
        """A clock for each symbol, unless a part is so wide that the page has more words."""
        words = len(self.parts) * (math.ceil(self.symbols / self.tile) + 1)
        return max(self.symbols, words) + _CLOCKS_A_WORD

    @property
    def parameters(self) -> Parameters:
        """Without a lane, it has no parts to tell of."""
        sizes: Parameters = {"LANES": self.lanes, "SYMBOLS": self.symbols}
        if not self.lanes:
            return sizes | {"COUNTS": listed([0] * len(self.orders)), "ORDERS": listed([0, 0] * len(self.orders))}
        numbers = [[self.parts.index(part) for part in order] for order in self.orders]
        return sizes | {
            "TILE": self.tile,
            "PARTS": len(self.parts),
            "WIDTHS": listed(map(len, self.parts)),
            "COUNTS": listed(map(len, self.orders)),
            "ORDERS": listed(part for each in numbers for part in each + [0] * (len(self.parts) - len(each))),
        }


def of_llrs(design: BlockSet) -> LanePlacement:
    """A shorter label's LLRs take the first lanes."""
    return _placement(design, design.mapper.bits, lambda profile: list(range(profile.trained.bits)))


def of_labels(design: BlockSet) -> LanePlacement:
    """A shorter label takes the low bits, which are the last lanes."""
    bits = design.mapper.bits
    return _placement(design, bits, lambda profile: list(range(bits - profile.trained.bits, bits)))


def of_letters(design: BlockSet) -> LanePlacement:
    """The cores' letters lie side by side, and a shorter letter takes the low bits of its core's."""
    widths = [first.output_format.width for first, *_ in design.core_matchers]

    def lanes(profile: Profile) -> list[int]:
        ends = [sum(widths[: axis + 1]) for axis in range(len(profile.matchers))]
        own_widths = [matcher.output_format.width for matcher in profile.matchers]
        return [lane for end, width in zip(ends, own_widths, strict=True) for lane in range(end - width, end)]

    return _placement(design, sum(widths), lanes)


def _placement(design: BlockSet, lanes: int, lanes_of: Callable[[Profile], list[int]]) -> LanePlacement:
    """`lanes_of` gives the lane of each of a profile's first bits. The parts of its other bits are left out."""
    orders = []
    for profile in design.profiles:
        its_lanes = lanes_of(profile)
        parts = [part for part in profile.placement if part[0] < len(its_lanes)]
        orders.append([tuple(its_lanes[bit] for bit in part) for part in parts])
    return LanePlacement(lanes, design.spec.ccdm.length, orders)
