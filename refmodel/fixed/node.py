"""What the node adds to the other blocks: the sizes of its code, its scrambler, and its idle symbols."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from refmodel.fixed.prbs import prbs
from refmodel.fixed.table import Table

DRAW_BITS = 10
"""The random bits that choose an idle label's shaped bits."""
LEAST_DATA_BITS = 16
"""Of a block, which carries whole words."""


@dataclass(frozen=True)
class Node:
    """See docs/node.md. Each tuple has one entry for each profile."""

    information_bits: tuple[int, ...]
    """Of a code word: the code's k."""
    punctured_bits: tuple[int, ...]
    """The leading ones of those that are not sent."""
    sequences: int
    """Of the scrambler. There are enough that no two blocks within an OFDM symbol have the same."""
    idle: Table | None
    """The shaped bits of an idle label, at profile * 2^DRAW_BITS + a random number. None without a matcher."""

    def scrambled(self, bits: ArrayLike, block: int) -> np.ndarray:
        """A block's bits (data bits,), scrambled or descrambled. Blocks are counted from the node's start."""
        bits = np.asarray(bits)
        return bits ^ prbs(block % self.sequences, len(bits))

    def idle_labels(self, profiles: np.ndarray, uniform_bits: int) -> np.ndarray:
        """The standard labels of the first subcarriers after the node's start, if idle, for the profile of each."""
        width = DRAW_BITS + uniform_bits
        random = prbs(0, profiles.size * width).reshape(*profiles.shape, width) @ (1 << np.arange(width))
        uniform, draw = np.divmod(random, 1 << DRAW_BITS)
        if self.idle is None:
            return uniform
        shaped = self.idle.codes[(profiles << DRAW_BITS) + draw]
        return shaped << uniform_bits | uniform
