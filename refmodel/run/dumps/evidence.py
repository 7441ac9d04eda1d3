"""The radix of words for which neither the file nor an option states one. It is taken only if the digits prove it."""

import re
from collections.abc import Collection

from refmodel.run.dumps.radix import Radix, digit_count, is_undefined, plain, states_radix

JUDGED_ROWS = 4096
"""The first rows, whose words are the evidence. A later word that does not fit the result is refused."""
_WORDS_WITHOUT_A_LETTER = 32
"""So many different words without a letter among them are not hex."""

_BINARY = re.compile(r"[01xzuw]+")
_MARKED_BINARY = re.compile(r"0b[01]+|[01xz]+b")
_DECIMAL = re.compile(r"\+?\d{1,100}", re.ASCII)
_WITH_EXPONENT = re.compile(r"\d+(?:e\d+)?", re.ASCII)
_HEX = re.compile(r"[\da-fxzuw]+", re.ASCII)


def bare_words(cells: Collection[str]) -> set[str]:
    """The different cells whose meaning hangs on the radix."""
    return {plain(cell) for cell in cells if not states_radix(cell) and not is_undefined(cell)}


def common_length(words: Collection[str]) -> int:
    """The number of digits, if all words have the same, as %b and %h print them. Otherwise 0."""
    lengths = {len(word) for word in words}
    return lengths.pop() if len(lengths) == 1 else 0


def has_leading_zeros(words: Collection[str]) -> bool:
    """Whether any word is padded, as %d does not pad it."""
    return any(len(word) > 1 and word.startswith("0") for word in words)


def is_binary(words: Collection[str], width: int) -> bool:
    """Whether each word has a binary digit for each of `width` bits. No other radix takes that many."""
    length = common_length(words)
    if all(_MARKED_BINARY.fullmatch(word) for word in words):
        return length > width
    return length >= max(width, 2) and all(_BINARY.fullmatch(word) for word in words)


def proven_radix(words: Collection[str], width: int, usually_decimal: bool = False) -> Radix | None:
    """The radix of bare words of `width` bits: BIN, HEX or DECIMAL. None if they can be read in two ways.

    `usually_decimal` is for a table of numbers, where 120 is decimal unless something speaks against that.
    """
    if is_binary(words, width):
        return Radix.BIN
    if any(word.startswith("-") for word in words):
        return Radix.DECIMAL
    has_hex_length = common_length(words) >= digit_count(width, Radix.HEX)

    if not all(_DECIMAL.fullmatch(word) for word in words):
        may_be_floats = all(_WITH_EXPONENT.fullmatch(word) for word in words)  # like 3e2
        may_be_binary = all(_MARKED_BINARY.fullmatch(word) for word in words)  # like 0b10
        is_hex = has_hex_length and all(_HEX.fullmatch(word) for word in words)
        return Radix.HEX if is_hex and not (may_be_floats or may_be_binary) else None

    if all(int(word) < 10 for word in words):  # the same in any radix that has these digits
        return Radix.DECIMAL
    is_padded = has_leading_zeros(words)
    if usually_decimal and not (is_padded and common_length(words)):
        return Radix.DECIMAL
    may_be_binary = all(_BINARY.fullmatch(word) for word in words)
    fits_as_hex = all(int(word, 16) < 1 << width for word in words)
    may_be_hex = (has_hex_length or is_padded) and fits_as_hex and len(words) < _WORDS_WITHOUT_A_LETTER
    return None if may_be_binary or may_be_hex else Radix.DECIMAL


def shows_unsigned(words: Collection[str], width: int) -> bool:
    """Whether decimal words are those of a wire that is not declared signed: none negative, some with the top bit."""
    if not all(_DECIMAL.fullmatch(word) for word in words):
        return False
    return any(int(word) >> (width - 1) for word in words)


def fit_one_lane(words: Collection[str], width: int) -> bool:
    """Whether the decimal numbers among the words have `width` bits at most, signed or unsigned."""
    values = [int(word) for word in words if _DECIMAL.fullmatch(word.replace("-", "+", 1))]
    return all(-(1 << (width - 1)) <= value < 1 << width for value in values)
