"""A table matcher's code book, and the check of every table that shows it to be invertible.

A table lists words, in shells. A leaf's word is some letters. Any other word names one shell of each child's table.
A shell has 2^b words, and b data bits choose among them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.table.shape import LEAF_TABLE, TreeShape
from refmodel.errors import require
from refmodel.fixed.format import index_bits

SHELL_BITS = 6
"""Of a shell's number: isac_pkg::TABLE_SHELL_W."""
MAX_SHELLS = 1 << SHELL_BITS
WORD_BITS = 2 * SHELL_BITS
"""A word is {left shell, right shell}, or a leaf's letters with the first lowest."""
MAX_STEP_BITS = 7
"""The most data bits that choose a word of a shell: isac_pkg::TABLE_DATA_W."""

Shells = tuple[tuple[int, ...], ...]
"""One table: the words of each shell."""


class Contents(NamedTuple):
    """What lies below each of some words or shells."""

    bits: np.ndarray
    """(count,): the data bits that it stands for."""
    composition: np.ndarray
    """(count, letters): how many times each letter comes out, in the mean over those bits."""


@dataclass(frozen=True)
class Tree:
    """The tables of one profile. A tree that could not be inverted cannot be made."""

    letters: int
    """The size of the alphabet."""
    shape: TreeShape
    tables: tuple[Shells, ...]
    """In the order of `shape.table_leaves`. The last is the root's, and has one shell."""

    def __post_init__(self) -> None:
        require(
            self.letters >= 2 and self.letters == 1 << index_bits(self.letters),
            f"a table matcher's alphabet is a power of two, not {self.letters}",
        )
        require(
            self.shape.leaf_letters * index_bits(self.letters) <= WORD_BITS,
            f"the letters of a leaf must fit in {WORD_BITS} bits",
        )
        require(len(self.tables) == len(self.shape.table_leaves), "a tree needs one table for each size of node")
        require(len(self.tables[-1]) == 1, "the root's table must have one shell")
        _ = self.root  # which checks every table

    @cached_property
    def root(self) -> Contents:
        """Of the root's one shell, and so of a whole block."""
        of_tables: list[Contents] = []
        for table, shells in enumerate(self.tables):
            words = _checked_words(table, shells)
            if table == LEAF_TABLE:
                of_words = self._of_leaves(words)
            else:
                left, right = self.shape.children(table)
                of_words = _of_pairs(table, words, of_tables[left], of_tables[right])
            of_tables.append(_of_shells(table, shells, of_words))
        return of_tables[-1]

    def _of_leaves(self, words: np.ndarray) -> Contents:
        require(
            words.max() < self.letters**self.shape.leaf_letters,
            f"table {LEAF_TABLE} has a word with more than a leaf's letters",
        )
        return leaf_contents(words, self.letters, self.shape.leaf_letters)


def letters_of(words: np.ndarray, letters: int, leaf_letters: int) -> np.ndarray:
    """Words of leaves (...) -> their letters (..., leaf_letters)."""
    places = index_bits(letters) * np.arange(leaf_letters)
    return (words[..., None] >> places) % letters


def leaf_contents(words: np.ndarray, letters: int, leaf_letters: int) -> Contents:
    """No data lies below the word of a leaf."""
    is_letter = letters_of(words, letters, leaf_letters)[..., None] == np.arange(letters)
    return Contents(np.zeros(len(words), np.int64), is_letter.sum(axis=1))


def pair_contents(words: np.ndarray, of_left: Contents, of_right: Contents) -> Contents:
    """Of words that name shells with these contents."""
    left, right = np.divmod(words, MAX_SHELLS)
    return Contents(of_left.bits[left] + of_right.bits[right], of_left.composition[left] + of_right.composition[right])


def step_bits(shell: tuple[int, ...]) -> int:
    """The data bits that choose one of its words."""
    return len(shell).bit_length() - 1


def _checked_words(table: int, shells: Shells) -> np.ndarray:
    """All words of a table. No two are alike, so a word tells its shell and the bits that chose it."""
    require(1 <= len(shells) <= MAX_SHELLS, f"table {table} must have 1 to {MAX_SHELLS} shells")
    sizes = {1 << bits for bits in range(MAX_STEP_BITS + 1)}
    require(
        all(len(shell) in sizes for shell in shells),
        f"each shell of table {table} must have a power of two of words, up to {max(sizes)}",
    )
    words = np.concatenate(shells)
    require(words.min() >= 0 and words.max() < 1 << WORD_BITS, f"table {table} has a word beyond {WORD_BITS} bits")
    require(len(np.unique(words)) == len(words), f"table {table} lists a word twice, so it cannot be inverted")
    return words


def _of_pairs(table: int, words: np.ndarray, of_left: Contents, of_right: Contents) -> Contents:
    left, right = np.divmod(words, MAX_SHELLS)
    require(
        left.max() < len(of_left.bits) and right.max() < len(of_right.bits),
        f"table {table} names a shell that its child lacks",
    )
    return pair_contents(words, of_left, of_right)


def _of_shells(table: int, shells: Shells, of_words: Contents) -> Contents:
    """All words of a shell stand for equally many bits. So every block takes k, and its words are equally likely."""
    bits = []
    compositions = []
    start = 0
    for shell in shells:
        here = slice(start, start + len(shell))
        below = np.unique(of_words.bits[here])
        require(len(below) == 1, f"the words of a shell of table {table} stand for different numbers of bits")
        bits.append(below[0] + step_bits(shell))
        compositions.append(of_words.composition[here].mean(axis=0))
        start = here.stop
    return Contents(np.array(bits), np.array(compositions))
