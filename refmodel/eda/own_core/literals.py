"""The values of `--tie`, `--param` and `--gain`: as people write them, and as the simulators take them."""

import math
import re
from typing import NamedTuple

from refmodel.errors import InputError, require

MAX_CHARACTERS = 4000

_BASES = {"b": 2, "o": 8, "d": 10, "h": 16, "x": 16}
_DECIMAL = re.compile(r"[+-]?[0-9][0-9_]*")
_PREFIXED = re.compile(r"[+-]?0(?P<base>[box])[0-9a-f_]+", re.IGNORECASE)
_BASED = re.compile(r"(?P<width>[0-9]{1,4})?'(?P<signed>s?)(?P<base>[bodh])(?P<digits>[0-9a-f_]+)", re.IGNORECASE)
_LOOKS_BASED = re.compile(r"[+-]?[0-9]*'.*")
_REAL = re.compile(r"[+-]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=e))(e[+-]?[0-9]{1,2})?", re.IGNORECASE)
_PLAIN_INTEGER_BITS = 32


class Integer(NamedTuple):
    """A whole number, with the width and the sign that a Verilog literal gives it."""

    value: int
    width: int | None = None
    is_signed: bool = True

    def in_verilog(self) -> str:
        """In the few forms that Icarus and Verilator both read alike on their command lines."""
        needed_bits = self.value.bit_length() + 1
        if self.width is None and needed_bits <= _PLAIN_INTEGER_BITS:
            return str(self.value)
        width = self.width or needed_bits
        pattern = self.value % (1 << width)
        return f"{width}'{'s' if self.is_signed else ''}h{pattern:x}"


def read_integer(text: str, flag: str) -> Integer | None:
    """From 12, -3, 0x1f, 0b101 or 8'hff. None for text that is no attempt at a whole number."""
    require(len(text) <= MAX_CHARACTERS, f"{flag}: a value has at most {MAX_CHARACTERS} characters")
    if _DECIMAL.fullmatch(text):
        return Integer(_from_digits(text, "d", flag))
    if prefixed := _PREFIXED.fullmatch(text):
        return Integer(_from_digits(text, prefixed["base"], flag))
    based = _BASED.fullmatch(text)
    if not based:
        return None

    value = _from_digits(based["digits"], based["base"], flag)
    width = int(based["width"] or max(value.bit_length(), _PLAIN_INTEGER_BITS))
    require(width > 0 and value.bit_length() <= width, f"{flag}: {text} does not fit in its own {width} bits")
    is_signed = bool(based["signed"])
    if is_signed and value.bit_length() == width:
        value -= 1 << width
    return Integer(value, width, is_signed)


def _from_digits(digits: str, base_letter: str, flag: str) -> int:
    base = _BASES[base_letter.lower()]
    try:
        return int(digits.replace("_", ""), base)
    except ValueError:
        raise InputError(f"{flag}: '{digits}' is not a number in base {base}") from None


def tie_value(name: str, text: str) -> int | str:
    """The number that `--tie name=text` gives. Other text stays as it is, since it may be a VHDL literal."""
    integer = read_integer(text, f"--tie {name}")
    return text if integer is None else integer.value


def verilog_parameter(name: str, text: str) -> str:
    """A Verilog literal for `--param name=text`. Whatever is in double quotes, or is not a number, is a string."""
    flag = f"--param {name}"
    integer = read_integer(text, flag)
    if integer is not None:
        return integer.in_verilog()
    if _REAL.fullmatch(text):
        return repr(float(text))
    require(not _LOOKS_BASED.fullmatch(text), f"{flag}: {text} is not a literal like 8'hff, with no sign, x or z")
    string = _unquoted(text)
    is_plain = string.isprintable() and '"' not in string and "\\" not in string
    require(is_plain, f"{flag}: a string cannot hold a double quote, a backslash or a control character")
    return f'"{string}"'


def vhdl_generic(name: str, text: str) -> str:
    """What GHDL takes for `--param name=text`. It reads the text by the generic's own type."""
    integer = read_integer(text, f"--param {name}")
    if integer is None or text.isdigit():  # digits may be meant for a string, with their leading zeros
        return _unquoted(text)
    return str(integer.value)


def _unquoted(text: str) -> str:
    is_quoted = len(text) >= 2 and text.startswith('"') and text.endswith('"')
    return text[1:-1] if is_quoted else text


def gain_value(text: str) -> float:
    """From a number like 0.125, or a fraction like 1/1024."""
    numerator, slash, denominator = text.partition("/")
    try:
        gain = float(numerator) / float(denominator if slash else 1)
    except (ValueError, ZeroDivisionError):
        gain = math.nan
    require(0 < gain < math.inf, f"--gain takes a number above 0, like 0.125 or 1/1024, not '{text}'")
    return gain
