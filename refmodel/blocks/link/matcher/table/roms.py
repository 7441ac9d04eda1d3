"""The ROMs that hold the trees of all profiles. docs/blocks/table_matcher.md has their layout."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.table.tree import (
    MAX_SHELLS,
    MAX_STEP_BITS,
    SHELL_BITS,
    WORD_BITS,
    Shells,
    Tree,
    step_bits,
)
from refmodel.fixed.format import Format, index_bits
from refmodel.fixed.table import Table

COUNT_BITS = MAX_STEP_BITS.bit_length()
"""Of the number of data bits in a step."""
ROW_LENGTH_BITS = SHELL_BITS + 1

# The fields of a dematcher's entry, by their lowest bits: {sent, count, shell, data}.
SHELL_PLACE = MAX_STEP_BITS
COUNT_PLACE = SHELL_PLACE + SHELL_BITS
SENT_PLACE = COUNT_PLACE + COUNT_BITS
NEVER_SENT = 0
"""The entry of a word that is in no shell, and also an address that always holds such an entry."""


class TreeRoms(NamedTuple):
    """`shells` and `rows` have MAX_SHELLS words for each table, and a power of two of tables for each profile."""

    steps: Table
    """The table of each node. Both cores read it."""
    shells: Table
    """For each shell: {the address of its first word, the data bits that choose among its words}."""
    words: Table
    rows: Table
    """For each upper half of a word: {the address of its first entry, how many lower halves have an entry}."""
    entries: Table
    """The inverse of `words`."""

    @property
    def matcher_bits(self) -> int:
        """Of the ROMs that the matcher reads."""
        return self.steps.bits + self.shells.bits + self.words.bits

    @property
    def dematcher_bits(self) -> int:
        """Of those that the dematcher reads."""
        return self.steps.bits + self.rows.bits + self.entries.bits


def tree_roms(trees: Sequence[Tree], suffix: str = "") -> TreeRoms:
    """For one tree for each profile. They have one shape."""
    shape = trees[0].shape
    table_bits = index_bits(len(shape.table_leaves))
    slots = len(trees) << table_bits

    shell_words = np.zeros((slots, MAX_SHELLS), np.int64)
    words: list[int] = []
    row_words = np.zeros((slots, MAX_SHELLS), np.int64)
    entries = [NEVER_SENT]
    for slot, shells in _tables_in_slots(trees, table_bits):
        for number, shell in enumerate(shells):
            shell_words[slot, number] = len(words) << COUNT_BITS | step_bits(shell)
            words += shell
        for number, row in enumerate(_inverse_rows(shells)):
            row_words[slot, number] = len(entries) << ROW_LENGTH_BITS | len(row) if row else 0
            entries += row

    def rom(name: str, width: int, codes: Sequence[int] | np.ndarray) -> Table:
        return Table(name + suffix, Format(signed=False, width=width, frac=0), np.ravel(codes))

    return TreeRoms(
        steps=rom("matcher_steps", table_bits, shape.steps),
        shells=rom("matcher_shells", index_bits(len(words)) + COUNT_BITS, shell_words),
        words=rom("matcher_words", WORD_BITS, words),
        rows=rom("dematcher_rows", index_bits(len(entries)) + ROW_LENGTH_BITS, row_words),
        entries=rom("dematcher_entries", SENT_PLACE + 1, entries),
    )


def _tables_in_slots(trees: Sequence[Tree], table_bits: int) -> Iterator[tuple[int, Shells]]:
    for profile, tree in enumerate(trees):
        for table, shells in enumerate(tree.tables):
            yield profile << table_bits | table, shells


def _inverse_rows(shells: Shells) -> list[list[int]]:
    """The entry of every word, in rows by its upper half. Each row ends with the last word that is sent.

    Likely shells have low numbers, so the rows of unlikely ones are short.
    """
    inverse = np.full(1 << WORD_BITS, NEVER_SENT)
    for number, shell in enumerate(shells):
        heading = 1 << SENT_PLACE | step_bits(shell) << COUNT_PLACE | number << SHELL_PLACE
        inverse[list(shell)] = heading | np.arange(len(shell))
    return [np.trim_zeros(row, "b").tolist() for row in inverse.reshape(MAX_SHELLS, MAX_SHELLS)]
