"""The text of a cell as bits. Bits are a string of 0, 1 and x, the highest first; x is any undefined state."""

import functools
import re
from enum import Enum
from typing import NamedTuple

from refmodel.errors import InputError, require

MAX_BITS = 4096
"""The widest signal that is read."""


class Radix(Enum):
    """How digits stand for bits. The value is what a message calls it."""

    BIN = "binary"
    OCT = "octal"
    HEX = "hex"
    SIGNED = "signed decimal"
    UNSIGNED = "unsigned decimal"
    DECIMAL = "decimal"
    """Signed or unsigned, word by word, as memory files allow."""


BITS_IN_DIGIT = {Radix.BIN: 1, Radix.OCT: 3, Radix.HEX: 4}

_UNDEFINED_DIGITS = "xzuw?-"  # Verilog's and VHDL's
_BASE_LETTERS = {"b": Radix.BIN, "o": Radix.OCT, "d": Radix.DECIMAL, "h": Radix.HEX}
_VERILOG_LITERAL = re.compile(r"(?P<sign>-?)(?P<size>\d{0,4})'s?(?P<base>[bodh])(?P<digits>.+)", re.ASCII)
_MARKED_HEX = re.compile(r"0x([\da-f]+)|x\"(.+)\"|([\da-fxz]+)h", re.ASCII)  # C's, VHDL's and Quartus's
_BARE_WORD = re.compile(r"[+-]\d+|[\da-fxzuw]+", re.ASCII)
_DECIMAL = re.compile(r"[+-]?\d{1,1300}", re.ASCII)
_STRENGTH = re.compile(r"^(?:su|st|pu|la|we|me|sm|hi)(?=[01xz]$)")  # as in St1 and HiZ
_LEVEL_WORDS = {"true": "1", "false": "0", "h": "1", "l": "0", "-1": "1"}  # -1 is one bit, printed as signed


def _digit_table(radix: Radix) -> dict[int, str]:
    """For `str.translate`: each digit as its bits."""
    size = BITS_IN_DIGIT[radix]
    table = {f"{value:x}": f"{value:0{size}b}" for value in range(1 << size)}
    table |= dict.fromkeys(_UNDEFINED_DIGITS, "x" * size)
    if radix is Radix.BIN:
        table |= {"l": "0", "h": "1"}  # VHDL's weak levels
    return str.maketrans(table)


_DIGIT_TABLES = {radix: _digit_table(radix) for radix in BITS_IN_DIGIT}


class _Literal(NamedTuple):
    """A cell without the marks of its radix."""

    digits: str
    radix: Radix | None
    width: int | None = None


def plain(cell: str) -> str:
    """A cell in lower case, without the underscores that group its digits."""
    return cell.lower().replace("_", "")


def digit_count(width: int, radix: Radix) -> int:
    """How many binary, octal or hex digits a simulator prints for this many bits."""
    return -(-width // BITS_IN_DIGIT[radix])


def states_radix(cell: str) -> bool:
    """Whether a cell is written like 16'hfac2, 0xfac2 or FAC2h."""
    text = plain(cell)
    return bool(_VERILOG_LITERAL.fullmatch(text) or _MARKED_HEX.fullmatch(text))


def written_bits(cell: str, radix: Radix) -> int:
    """How many bits a cell's digits can hold, or as many as it states. 0 for a decimal number."""
    literal = _literal(plain(cell), radix, 0)
    return literal.width or len(literal.digits) * BITS_IN_DIGIT.get(literal.radix or radix, 0)


def is_word(cell: str) -> bool:
    """Whether a cell could be a whole number in some radix, with undefined digits or without."""
    return bool(_BARE_WORD.fullmatch(plain(cell))) or states_radix(cell)


def is_undefined(cell: str) -> bool:
    """Whether a cell has no digit but undefined ones."""
    digits = _literal(plain(cell), None, 0).digits
    return bool(digits) and not digits.strip(_UNDEFINED_DIGITS)


def bits_of(cell: str, radix: Radix | None, width: int, is_exact: bool = True) -> str:
    """A cell as `width` bits. A radix that the cell itself states wins over `radix`.

    Where the file does not tell a signal's width, `width` is only the one expected, and `is_exact` is False. A word
    that is wider then keeps its own width. The caller adds to an error where the cell stands.
    """
    literal = _literal(plain(cell), radix, width)
    if literal.width and not is_exact:
        width = literal.width
        is_exact = True

    if literal.radix in BITS_IN_DIGIT:
        bits = _bits_of_digits(cell, literal.digits, literal.radix)
        is_wider = len(literal.digits) > digit_count(width, literal.radix)
        if is_wider and not is_exact:
            return bits
    elif is_undefined(literal.digits):
        bits = "x"
    elif literal.radix is None:
        raise InputError(f"{cell[:40]!r} states no radix")
    else:
        keeps_sign = literal.radix is Radix.SIGNED and not is_exact
        bits = _bits_of_decimal(cell, literal.digits, literal.radix, width, keeps_sign)
        if len(bits) > width and not is_exact:
            return bits

    if len(bits) <= width:
        return bits.rjust(width, "x" if bits[0] == "x" else "0")
    if "1" not in bits[:-width]:
        return bits[-width:]
    if is_exact:
        raise InputError(f"{cell[:40]} is wider than {width} bits")
    return bits


@functools.lru_cache(maxsize=256)
def level_of(cell: str) -> str:
    """The cell of a signal of one bit, which needs no radix, as 0, 1 or x."""
    text = _STRENGTH.sub("", plain(cell))
    digits = _literal(text, None, 1).digits
    if digits in _LEVEL_WORDS:
        return _LEVEL_WORDS[digits]
    try:
        return bits_of(digits, Radix.BIN, 1)
    except InputError:
        raise InputError(f"{cell[:40]!r} is not one bit") from None


def _literal(text: str, radix: Radix | None, width: int) -> _Literal:
    if "'" in text and (match := _VERILOG_LITERAL.fullmatch(text)):
        return _Literal(match["sign"] + match["digits"], _BASE_LETTERS[match["base"]], int(match["size"] or 0))
    if radix is Radix.BIN:
        return _Literal(text.removeprefix("0b").removesuffix("b"), radix)
    if match := _MARKED_HEX.fullmatch(text):
        # Among bare hex words of four digits, 0x12 is one whose second digit is undefined.
        has_undefined_digit = match[1] and radix is Radix.HEX and len(text) == digit_count(width, radix)
        if not has_undefined_digit:
            return _Literal(match[1] or match[2] or match[3], Radix.HEX)
    return _Literal(text, radix)


def _bits_of_digits(cell: str, digits: str, radix: Radix) -> str:
    bits = digits.translate(_DIGIT_TABLES[radix])
    is_negative = digits.startswith("-") and digits.strip("-")
    if not bits or bits.strip("01x") or is_negative:
        raise InputError(f"{cell[:40]!r} is not a {radix.value} word")
    return bits


def _bits_of_decimal(cell: str, digits: str, radix: Radix, width: int, keeps_sign: bool) -> str:
    """Two's complement, in `width` bits if they hold it. With `keeps_sign`, a positive number's highest bit is 0."""
    if not _DECIMAL.fullmatch(digits):
        raise InputError(f"{cell[:40]!r} is not a whole decimal number")
    value = int(digits)
    if value < 0:
        require(radix is not Radix.UNSIGNED, f"{cell[:40]} is negative, but the radix is unsigned")
        width = max(width, (~value).bit_length() + 1)
    elif keeps_sign or value.bit_length() > width:
        width = max(width, value.bit_length() + 1)
    return f"{value % (1 << width):0{width}b}"
