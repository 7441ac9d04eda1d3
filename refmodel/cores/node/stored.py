"""What the node adds to the other blocks: the sizes of its code, its scrambler, and its idle symbols."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from refmodel.fixed.prbs import Prbs
from refmodel.fixed.table import Table

DRAW_BITS = 10
"""The random bits that choose an idle label's shaped bits."""
_WORD_BITS = 16
LEAST_DATA_BITS = 2 * _WORD_BITS
"""Of a block, which carries whole words: one of the user's at least, and the scrambler's seed."""
_FIRST_SEED = 0xACE1


@dataclass(frozen=True)
class Node:
    """See docs/blocks/node.md. Each tuple has one entry for each profile."""

    information_bits: tuple[int, ...]
    """Of a code word: the code's k."""
    punctured_bits: tuple[int, ...]
    """The leading ones of those that are not sent."""
    sequences: int
    """Of the scrambler, for one seed. Each block takes the next, so with several a receiver must count blocks."""
    seed_words: int
    """1 if each block has a seed of its own, and carries it in its last whole word. With 0, every seed is 0."""
    idle: Table | None
    """The shaped bits of an idle label, at profile * 2^DRAW_BITS + a random number. None without a matcher."""

    @property
    def tables(self) -> tuple[Table, ...]:
        """Its ROMs."""
        return (self.idle,) if self.idle else ()

    def block_words(self, data_bits: int) -> int:
        """The user's words in a block of so many bits."""
        return data_bits // _WORD_BITS - self.seed_words

    def scrambled(self, bits: ArrayLike, block: int) -> np.ndarray:
        """A block's bits (data bits,), scrambled or descrambled. Blocks are counted from the node's start.

        The transmitter has zeros behind the user's words, so the seed takes the place of some.
        """
        seeds = _seeds()
        return self._masked(np.asarray(bits), block, seeds[block % len(seeds)] if self.seed_words else 0)

    def descrambled(self, bits: ArrayLike, block: int) -> np.ndarray:
        """As the receiver does it: with the seed that the bits carry. `block` only chooses among the `sequences`."""
        bits = np.asarray(bits)
        seed = sum(int(bit) << place for place, bit in enumerate(bits[self._seed_places(len(bits))]))
        return self._masked(bits, block, seed)

    def _masked(self, bits: np.ndarray, block: int, seed: int) -> np.ndarray:
        mask = Prbs(block % self.sequences, seed).take(len(bits))
        places = self._seed_places(len(bits))
        mask[places] = seed >> np.arange(len(places)) & 1
        return bits ^ mask

    def _seed_places(self, data_bits: int) -> np.ndarray:
        return self.block_words(data_bits) * _WORD_BITS + np.arange(self.seed_words * _WORD_BITS)

    def idle_labels(self, profiles: np.ndarray, uniform_bits: int, source: Prbs | None = None) -> np.ndarray:
        """The standard labels of the next subcarriers, if idle, for the profile of each.

        `source` gives the random bits for every subcarrier since the node's start, idle or not.
        """
        width = DRAW_BITS + uniform_bits
        random = (source or Prbs(0)).take(profiles.size * width).reshape(*profiles.shape, width) @ (
            1 << np.arange(width)
        )
        uniform, draw = np.divmod(random, 1 << DRAW_BITS)
        if self.idle is None:
            return uniform
        shaped = self.idle.codes[(profiles << DRAW_BITS) + draw]
        return shaped << uniform_bits | uniform


@cache
def _seeds() -> list[int]:
    """Of block after block: every word but 0, by xorshift. A count would put patterns into the masks."""
    highest = (1 << _WORD_BITS) - 1
    seeds = [_FIRST_SEED]
    while len(seeds) < highest:
        seed = seeds[-1]
        seed ^= (seed << 7) & highest
        seed ^= seed >> 9
        seed ^= (seed << 8) & highest
        seeds.append(seed)
    return seeds
