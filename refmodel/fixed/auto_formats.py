"""Formats whose binary point the spec leaves open."""

import math
from collections.abc import Callable

from refmodel.fixed.format import Format


def resolve(text: str, default_width: int, choose: Callable[[int], Format]) -> Format:
    """A spec's format: `s10/7` as it is; `s10/auto` and `auto` as `choose(width)` places the point."""
    if text == "auto":
        return choose(default_width)
    if text.endswith("auto"):
        width = Format.parse(text.replace("auto", "0")).width
        return choose(width)
    return Format.parse(text)


def covering(width: int, extent: float) -> Format:
    """The finest signed format of this width that holds +-extent, but no coarser than whole numbers."""
    return Format(True, width, max(finest_frac(width, extent), 0))


def finest_frac(width: int, extent: float) -> int:
    """The most fractional bits with which a signed word of this width holds +-extent. It may be negative."""
    highest_code = (1 << (width - 1)) - 1
    return math.floor(math.log2(highest_code / extent))
