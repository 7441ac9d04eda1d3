"""The text of a cell as bits. Bits are a string of 0, 1 and x, the highest first; x is any undefined state."""

import functools
import re
from enum import Enum
from typing import NamedTuple

from refmodel.errors import InputError, require
from refmodel.readers.numbers import is_number, parse_number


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
_VERILOG_LITERAL = re.compile(r"(?P<sign>-?)(?P<size>\d{0,4})'s?(?P<base>[bodh])(?P<digits>.+)", re.ASCII)
_MARKED_HEX = re.compile(r"0x([\da-f]+)|x\"(.+)\"|([\da-fxz]+)h", re.ASCII)  # C's, VHDL's and Quartus's
_BARE_WORD = re.compile(r"[+-]\d+|[\da-fxzuw]+", re.ASCII)
_DECIMAL = re.compile(r"[+-]?\d{1,1300}", re.ASCII)
_STRENGTH = re.compile(r"^(?:su|st|pu|la|we|me|sm|hi)(?=[01xz]$)")  # as in St1 and HiZ
_LEVEL_WORDS = {"true": "1", "false": "0", "yes": "1", "no": "0", "-1": "1"}  # -1 is one bit, printed as signed


def _digit_table(size: int) -> dict[int, str]:
    """For `str.translate`: each digit as its `size` bits."""
    table = {f"{value:x}": f"{value:0{size}b}" for value in range(1 << size)}
    weak_levels = {"l": "0", "h": "1"} if size == 1 else {}  # VHDL's
    return str.maketrans(table | weak_levels | dict.fromkeys(_UNDEFINED_DIGITS, "x" * size))


_DIGIT_TABLES = {radix: _digit_table(size) for radix, size in BITS_IN_DIGIT.items()}


class WordLiteral(NamedTuple):
    """A cell without the marks of its radix."""

    digits: str
    radix: Radix | None
    width: int = 0
    """0 unless the cell states it."""

    @property
    def written_bits(self) -> int:
        """How many bits it states, or else how many its digits can hold. 0 for a decimal number."""
        return self.width or len(self.digits) * BITS_IN_DIGIT.get(self.radix or Radix.DECIMAL, 0)


def radix_named(name: str) -> Radix | None:
    """The radix that a tool calls `h`, `HEX`, `hexadecimal`, `UNS` or `signed decimal`."""
    name = name.lower().replace("hexadecimal", "hex")
    return next((radix for radix in Radix if name and radix.value.startswith(name)), None)


def plain(cell: str) -> str:
    """A cell in lower case, without the underscores that group its digits."""
    return cell.lower().replace("_", "")


def digit_count(width: int, radix: Radix) -> int:
    """How many binary, octal or hex digits a simulator prints for this many bits."""
    return -(-width // BITS_IN_DIGIT[radix])


def literal_of(cell: str, radix: Radix | None = None, width: int = 0) -> WordLiteral:
    """A radix that the cell states, like 16'hfac2, 0xfac2 or FAC2h, wins over the `radix` of words of this `width`."""
    text = plain(cell)
    if "'" in text and (match := _VERILOG_LITERAL.fullmatch(text)):
        return WordLiteral(match["sign"] + match["digits"], radix_named(match["base"]), int(match["size"] or 0))
    if radix is Radix.BIN:
        return WordLiteral(text.removeprefix("0b").removesuffix("b"), radix)
    match = _MARKED_HEX.fullmatch(text)
    # Among bare hex words of four digits, 0x12 is one whose second digit is undefined.
    if match and not (match[1] and radix is Radix.HEX and len(text) == digit_count(width, radix)):
        return WordLiteral(match[1] or match[2] or match[3], Radix.HEX)
    return WordLiteral(text, radix)


def is_word(cell: str) -> bool:
    """Whether a cell could be a whole number in some radix, with undefined digits or without."""
    return bool(_BARE_WORD.fullmatch(plain(cell)) or literal_of(cell).radix)


def is_undefined(cell: str) -> bool:
    """Whether a cell has no digit but undefined ones."""
    return bool(cell) and not literal_of(cell).digits.strip(_UNDEFINED_DIGITS)


def bits_of(cell: str, radix: Radix | None, width: int) -> str:
    """A cell as `width` bits, or as more if its value needs them. The caller adds to an error where the cell stands."""
    if radix is Radix.BIN and 0 < len(cell) <= width and not cell.strip("01"):  # nearly every cell of a waveform
        return cell.zfill(width)
    digits, radix, _ = literal_of(cell, radix, width)
    if radix in BITS_IN_DIGIT:
        bits = digits.translate(_DIGIT_TABLES[radix])
        if not bits or bits.strip("01x") or (digits[0] == "-" and digits.strip("-")):
            raise InputError(f"{cell[:40]!r} is not a {radix.value} word")
    elif is_undefined(digits):
        bits = "x"
    else:
        require(radix, f"{cell[:40]!r} states no radix")
        value = _whole_number(digits)
        require(value >= 0 or radix is not Radix.UNSIGNED, f"{cell[:40]} is negative, but the radix is unsigned")
        needed = max(width, (~value).bit_length() + 1 if value < 0 else value.bit_length())
        bits = f"{value % (1 << needed):b}"
    bits = bits.rjust(width, "x" if bits[0] == "x" else "0")
    return bits if "1" in bits[:-width] else bits[-width:]


@functools.lru_cache(maxsize=256)
def level_of(cell: str) -> str:
    """The cell of a signal of one bit, which needs no radix, as 0, 1 or x."""
    digits = literal_of(_STRENGTH.sub("", plain(cell))).digits
    if is_number(digits) and parse_number(digits, "," in digits) in (0, 1):
        return "1" if parse_number(digits, "," in digits) else "0"
    level = _LEVEL_WORDS.get(digits) or digits.removesuffix("b").translate(_DIGIT_TABLES[Radix.BIN])
    require(level in ("0", "1", "x"), f"{cell[:40]!r} is not one bit")
    return level


def is_level(cell: str) -> bool:
    """Whether a cell could be that of a signal of one bit."""
    try:
        return bool(level_of(cell))
    except InputError:
        return False


def _whole_number(digits: str) -> int:
    """Among floats, it may be written as one."""
    if _DECIMAL.fullmatch(digits):
        return int(digits)
    value = parse_number(digits, "," in digits) if is_number(digits) else 0.5
    require(not value.imag and float(value.real).is_integer(), f"{digits[:40]!r} is not a whole decimal number")
    return int(value.real)
