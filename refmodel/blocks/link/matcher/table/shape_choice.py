"""The length of a table matcher's block, and the shape of its tree, for which the cores are quick."""

import itertools

from refmodel.blocks.link.matcher.table.shape import TreeShape
from refmodel.blocks.link.matcher.table.tree import SHELL_BITS, WORD_BITS
from refmodel.errors import InputError, require
from refmodel.spec import Spec
from refmodel.spec.matcher import MAX_TABLE_BLOCK

_WAITING_CLOCKS = 44
"""Beside a clock for each node, a core takes about so many for a block, while nodes wait for each other."""
_MOST_LEAVES = 100
_MOST_LETTERS_AND_LEAVES = 264
"""These two keep each core's latency within 300 clocks. The matcher takes two clocks for each leaf. The dematcher takes
one for each letter, and then one for each leaf."""
_SHORTEST_PART = 48
"""A code word is not cut into shorter blocks unasked, since they lose a tenth of a bit."""


def choose_shapes(spec: Spec, letter_bits: list[int]) -> list[TreeShape]:
    """One shape for each matcher, whose letters have these widths. All have one length, which divides a code word."""
    require(
        max(letter_bits) <= SHELL_BITS,
        f"matcher.kind table takes up to {1 << SHELL_BITS} letters, and this constellation has "
        f"{1 << max(letter_bits)}: set matcher.kind to ccdm",
    )
    symbols = spec.ccdm.length
    if spec.matcher.length is None:
        length = _usual_length(symbols, letter_bits)
        if length is None:
            better = _nearest_code_word(symbols, letter_bits)
            raise InputError(f"ccdm.length {symbols} cannot be cut into blocks for matcher.kind table: take {better}")
    else:
        length = spec.matcher.length
        if not _has_shapes(length, letter_bits):
            better = _nearest_code_word(symbols, letter_bits)
            cure = f"take {_usual_length(better, letter_bits)}"
            if better != symbols:
                cure += f", with ccdm.length {better}"
            raise InputError(f"matcher.length {length} cannot be cut into few enough equal leaves: {cure}")
    return [_shapes(length, bits)[0] for bits in letter_bits]


def _usual_length(symbols: int, letter_bits: list[int]) -> int | None:
    """Of the blocks that divide the code word, the longest among the quickest."""
    shortest = min(symbols, _SHORTEST_PART)
    divisors = [length for length in range(MAX_TABLE_BLOCK, shortest - 1, -1) if symbols % length == 0]
    possible = [length for length in divisors if _has_shapes(length, letter_bits)]
    return min(possible, key=lambda length: _clocks_a_letter(_shapes(length, max(letter_bits))[0]), default=None)


def _has_shapes(length: int, letter_bits: list[int]) -> bool:
    return length <= MAX_TABLE_BLOCK and all(_shapes(length, bits) for bits in letter_bits)


def _shapes(length: int, letter_bits: int) -> list[TreeShape]:
    """The quickest first. Of equally quick ones, that with shorter leaves has smaller tables."""
    leaf_lengths = [letters for letters in range(1, WORD_BITS // letter_bits + 1) if length % letters == 0]
    shapes = [TreeShape(length // letters, letters) for letters in leaf_lengths]
    most_leaves = min(_MOST_LEAVES, _MOST_LETTERS_AND_LEAVES - length)
    return sorted((shape for shape in shapes if shape.leaves <= most_leaves), key=_clocks_a_letter)


def _clocks_a_letter(shape: TreeShape) -> float:
    return max((2 * shape.leaves + _WAITING_CLOCKS) / shape.length, 1)


def _nearest_code_word(symbols: int, letter_bits: list[int]) -> int:
    """The nearest length that can be cut into blocks, which is the lower of two."""
    for distance in itertools.count():
        for other in (symbols - distance, symbols + distance):
            if _usual_length(other, letter_bits) is not None:
                return other
    raise AssertionError("a length of 1 is always good")
