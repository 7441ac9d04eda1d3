"""The radix of words that no cell and no option states: a line may state it, or the digits prove it."""

import re
from collections.abc import Collection
from itertools import islice
from pathlib import Path

from refmodel.errors import require
from refmodel.files.inputs import read_lines
from refmodel.run.dumps.radix import Radix, digit_count, is_undefined, literal_of, plain, radix_named

JUDGED_ROWS = 4096
"""The first rows, whose words are the evidence. A later word that does not fit the result is refused."""
HEAD_LINES = 32
"""The first lines, in which a file may say what it is."""
_WORDS_WITHOUT_A_LETTER = 32
"""So many different words without a letter among them are not hex."""

# `# radix: hex`, or the `dataradix=u` of ModelSim's `mem save`. A number there may be the radix of an FFT.
_STATEMENT = re.compile(r"\W*radix\s*[:=]\s*([a-z]{3,})\W*$|.*\bdataradix=(\w+)", re.IGNORECASE)
_BINARY = re.compile(r"[01xzuw]+")
_MARKED_BINARY = re.compile(r"0b[01]+|[01xz]+b")
_DECIMAL = re.compile(r"\+?\d{1,100}", re.ASCII)
_HEX = re.compile(r"[\da-fxzuw]+", re.ASCII)
DIGITS_OR_FLOAT = re.compile(r"\d+(?:e\d+)?", re.ASCII)
"""What is a number both in hex and in decimal, like 120 or 3e2."""


def radix_at_top(path: Path) -> Radix | None:
    """The radix that one of the first lines states for all words."""
    for number, text in islice(read_lines(path), HEAD_LINES):
        if match := _STATEMENT.match(text[:200]):
            name = match[1] or match[2]
            problem = f"states the radix {name[:40]!r}: write it in hex, binary or decimal"
            require(radix_named(name) and name != "s", f"{path}, line {number} {problem}")  # s is `symbolic`
            return radix_named(name)
    return None


def bare_words(cells: Collection[str]) -> set[str]:
    """The different cells whose meaning hangs on the radix."""
    return {plain(cell) for cell in cells if not literal_of(cell).radix and not is_undefined(cell)}


def common_length(words: Collection[str]) -> int:
    """The number of digits, if all words have the same, as %b and %h print them. Otherwise 0."""
    lengths = {len(word) for word in words}
    return lengths.pop() if len(lengths) == 1 else 0


def is_binary(words: Collection[str], width: int) -> bool:
    """Whether each word has a binary digit for each of `width` bits. No other radix takes that many."""
    if all(map(_MARKED_BINARY.fullmatch, words)):
        return common_length(words) > width
    return common_length(words) >= max(width, 2) and all(map(_BINARY.fullmatch, words))


def proven_radix(words: Collection[str], width: int, is_plain: bool) -> Radix | None:
    """The radix of bare words of `width` bits: BIN, HEX or DECIMAL. None if they can be read in two ways.

    In a table that `is_plain`, 120 is decimal unless the words are printed as hex or binary ones are.
    """
    if words and is_binary(words, width):
        return Radix.BIN
    if any(word.startswith("-") for word in words):
        return Radix.DECIMAL
    has_hex_length = common_length(words) >= digit_count(width, Radix.HEX)
    if not all(map(_DECIMAL.fullmatch, words)):
        may_be_other = all(map(DIGITS_OR_FLOAT.fullmatch, words)) or all(map(_MARKED_BINARY.fullmatch, words))
        return Radix.HEX if has_hex_length and all(map(_HEX.fullmatch, words)) and not may_be_other else None
    if all(int(word) < 10 for word in words):  # the same in any radix that has these digits
        return Radix.DECIMAL

    is_padded = any(len(word) > 1 and word.startswith("0") for word in words)
    may_be_binary = all(map(_BINARY.fullmatch, words))
    if is_plain and not (is_padded and common_length(words)):  # 100 and 1000 are round numbers, and 1011 is none
        return None if may_be_binary and any(word.count("1") > 2 for word in words) else Radix.DECIMAL
    fits_as_hex = all(int(word, 16) < 1 << width for word in words)
    may_be_hex = (has_hex_length or is_padded) and fits_as_hex and len(words) < _WORDS_WITHOUT_A_LETTER
    return None if may_be_binary or may_be_hex else Radix.DECIMAL


def shows_unsigned(words: Collection[str], width: int) -> bool:
    """Whether decimal words are those of a wire that is not declared signed: none negative, some with the top bit."""
    return all(map(_DECIMAL.fullmatch, words)) and any(int(word) >> (width - 1) for word in words)
