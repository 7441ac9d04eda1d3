"""What the node adds to the other blocks: the sizes of its code, its blocks' format, and its idle symbols."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.cores.node.trailer import CHECK_WORDS, check_words, seeds
from refmodel.fixed.prbs import Prbs
from refmodel.fixed.table import Table
from refmodel.stream.words import WORD, from_words, to_words, word_count

DRAW_BITS = 10
"""The random bits that choose an idle label's shaped bits."""
_LEAST_DATA_BITS = (1 + CHECK_WORDS + 1) * WORD.width
"""Of a block, which carries whole words: one of the user's at least, and the trailer."""


def least_plain_bits(data_bits: int) -> int:
    """That a block needs behind its amplitudes. Its mark and its seed must lie there, where no matcher hides them."""
    return 2 * WORD.width + data_bits % WORD.width


def what_a_block_lacks(profile: Profile, symbols: int, information_bits: int, punctured_bits: int) -> str | None:
    """A clause on a code word that is too small for a block. None if it is large enough."""
    data_bits = profile.data_bits(symbols, information_bits)
    plain_bits = information_bits - punctured_bits - symbols * profile.shaped_bits
    if data_bits < _LEAST_DATA_BITS:
        return f"carries {data_bits} data bits, and needs {_LEAST_DATA_BITS}"
    if plain_bits < least_plain_bits(data_bits):
        return (
            f"has {plain_bits} data bits behind its amplitudes, and needs {least_plain_bits(data_bits)} for the mark "
            "and the seed"
        )
    return None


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
    check_words: int
    """CHECK_WORDS if a checksum and a mark stand ahead of the seed, and otherwise 0."""
    idle: Table | None
    """The shaped bits of an idle label, at profile * 2^DRAW_BITS + a random number. None without a matcher."""

    @property
    def tables(self) -> tuple[Table, ...]:
        """Its ROMs."""
        return (self.idle,) if self.idle else ()

    def block_words(self, data_bits: int) -> int:
        """The user's words in a block of so many bits."""
        return data_bits // WORD.width - self.check_words - self.seed_words

    def scrambled(self, bits: ArrayLike, block: int) -> np.ndarray:
        """A block's bits (data bits,), scrambled or descrambled. Blocks are counted from the node's start.

        The transmitter has zeros behind the user's words, so the seed takes the place of some.
        """
        return self._masked(np.asarray(bits), block, seeds()[block % len(seeds())] if self.seed_words else 0)

    def descrambled(self, bits: ArrayLike, block: int) -> np.ndarray:
        """As the receiver does it: with the seed that the bits carry. `block` only chooses among the `sequences`."""
        bits = np.asarray(bits)
        return self._masked(bits, block, self.trailer(bits)[-1] if self.seed_words else 0)

    def sealed(self, scrambled: ArrayLike, profile: int) -> np.ndarray:
        """A scrambled block's bits with their checksum and their mark, as they are sent."""
        bits = np.array(scrambled)
        if self.check_words:
            count = self.block_words(len(bits))
            checks = check_words(to_words(bits[: count * WORD.width], count), self.trailer(bits)[-1], profile)
            bits[count * WORD.width :][: CHECK_WORDS * WORD.width] = from_words(np.array(checks), len(bits))
        return bits

    def is_intact(self, received: ArrayLike, profile: int) -> bool:
        """Whether a block's bits, still scrambled, have the checksum and the mark that they should."""
        return np.array_equal(self.sealed(received, profile), np.asarray(received))

    def trailer(self, bits: np.ndarray) -> list[int]:
        """A block's whole words behind the user's."""
        words: list[int] = to_words(bits, word_count(len(bits))).tolist()
        return words[self.block_words(len(bits)) : len(bits) // WORD.width]

    def _masked(self, bits: np.ndarray, block: int, seed: int) -> np.ndarray:
        mask = Prbs(block % self.sequences, seed).take(len(bits))
        of_the_trailer = from_words(np.array([0] * self.check_words + [seed] * self.seed_words, int), len(bits))
        mask[self.block_words(len(bits)) * WORD.width :][: len(of_the_trailer)] = of_the_trailer
        return bits ^ mask

    def idle_labels(self, profiles: np.ndarray, uniform_bits: ArrayLike, source: Prbs | None = None) -> np.ndarray:
        """The standard labels of the next subcarriers, if idle, for the profile of each.

        `uniform_bits` are those of each profile's label. `source` gives the random bits for every subcarrier since the
        node's start, idle or not.
        """
        width = DRAW_BITS + int(np.max(uniform_bits))
        random_bits = (source or Prbs(0)).take(profiles.size * width).reshape(*profiles.shape, width)
        uniform, draw = np.divmod(random_bits @ (1 << np.arange(width)), 1 << DRAW_BITS)
        its_bits = np.take(uniform_bits, profiles)
        shaped = self.idle.codes[(profiles << DRAW_BITS) + draw] if self.idle else 0
        return shaped << its_bits | uniform % (1 << its_bits)
