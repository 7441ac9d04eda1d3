"""Formats whose binary point the spec leaves to us."""

import math
from collections.abc import Callable

from refmodel.fixed.format import Format


def resolve(text: str, default_width: int, choose: Callable[[int], Format]) -> Format:
    """`s10/7` as it is; `s10/auto` and `auto` as `choose(width)` places the point."""
    if not text.endswith("auto"):
        return Format.parse(text)
    return choose(default_width if text == "auto" else Format.parse(text.replace("auto", "0")).width)


def covering(width: int, extent: float) -> Format:
    """The finest signed format of this width that holds +-extent."""
    return Format(True, width, max(math.floor(math.log2(((1 << width - 1) - 1) / extent)), 0))
