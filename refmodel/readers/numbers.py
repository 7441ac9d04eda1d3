"""Numbers as people and their programs write them: `-0.7`, `0,7`, `1e-3`, `70%`, `0x1f`, `0b101`, `(0.7 + 0.7i)`."""

import re
import unicodedata
from collections.abc import Collection

from refmodel.errors import InputError

Number = int | float | complex

_MAX_CHARACTERS = 100
_MAGNITUDE = r"""(?:
    (?: \d+ (?:\.\d*|,\d+)? | [.,]\d+ ) (?: e[+-]?\d+ )?
    | nan
    | inf (?:inity)?
)"""
_NUMBER = re.compile(
    rf"""[+-]? (?:
        {_MAGNITUDE} (?:
            %                               # a percentage
            | [ij]                          # an imaginary number
            | [+-] {_MAGNITUDE}? [ij]       # a complex number
        )?
        | 0x[\da-f]+
        | 0b[01]+
    )""",
    re.ASCII | re.VERBOSE,
)
_INTEGER = re.compile(r"[+-]?\d{1,18}", re.ASCII)  # 18 digits fit in an int64
_PLAIN_FLOAT = re.compile(r"[+-]?\d{1,18}\.\d*(?:[eE][+-]?\d+)?", re.ASCII)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")  # 1,200 or 1.200
_SPACED_SIGN = re.compile(r"\s*([+-])\s*")
_UNIT_FIRST = re.compile(r"(?<=\d[+-])[ij]\*?([\d.][\d.,e+-]*)$")  # as the standards write 0.7+j0.7
_GAP_BEFORE_SUFFIX = re.compile(r"(?<=\d)\s*\*?\s*(?=[ij%]$)")  # as in `0.7*i` and `70 %`


def is_number(cell: str) -> bool:
    """Whether a cell is written as a number. `parse_number` may still refuse it as ambiguous."""
    return len(cell) <= _MAX_CHARACTERS and bool(_NUMBER.fullmatch(_normalized(cell)))


def has_decimal_comma(cell: str) -> bool:
    """Whether a cell is a number with a comma that cannot be a thousands separator."""
    return "," in cell and is_number(cell) and not _MAYBE_THOUSANDS.fullmatch(_normalized(cell))


def may_group_thousands(cells: Collection[str]) -> bool:
    """Whether they are like 500 and 1.500: integers, some of several digits, and others only with three decimals."""
    others = [cell for cell in cells if not _INTEGER.fullmatch(cell)]
    has_large_integer = any(len(cell.lstrip("+-")) > 1 for cell in cells if _INTEGER.fullmatch(cell))
    return has_large_integer and bool(others) and all(map(_MAYBE_THOUSANDS.fullmatch, others))


def parse_number(cell: str, decimal_comma: bool = False) -> Number:
    """A cell's value: an int only if it is written as one. `decimal_comma` says that the file is known to use one.

    A cell that is no number, or that can be read in two ways, raises an InputError. The caller adds where it stands.
    """
    # Nearly every cell of a large file is in one of these two forms, which are quick.
    if _INTEGER.fullmatch(cell):
        return int(cell)
    if not decimal_comma and _PLAIN_FLOAT.fullmatch(cell):
        return float(cell)

    if not cell:
        raise InputError("a cell is empty")
    if not is_number(cell):
        raise InputError(f"{cell[:40]!r} is not a number, like -0.7 or 0.7+0.7i")
    text = _normalized(cell)
    _refuse_ambiguous(cell, text, decimal_comma)
    text = text.replace(",", ".")
    if "0x" in text or "0b" in text:
        number = int(text, base=0)
        if abs(number) >= 1 << 63:
            raise InputError(f"{cell!r} has more than 63 bits")
        return number
    if text.endswith("%"):
        return float(text[:-1]) / 100
    if text.endswith(("i", "j")):
        return complex(text[:-1] + "j")
    return int(text) if _INTEGER.fullmatch(text) else float(text)


def _normalized(cell: str) -> str:
    """The cell in lower case and with ASCII signs, without the quotes, brackets and spaces that change nothing."""
    text = unicodedata.normalize("NFKC", cell).lower()
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    text = text.strip("=\"'() ")
    text = text[: _MAX_CHARACTERS + 1]  # the patterns below are slow on a long run of spaces
    text = _SPACED_SIGN.sub(r"\1", text).replace("+-", "-")
    text = _UNIT_FIRST.sub(r"\1j", text)
    return _GAP_BEFORE_SUFFIX.sub("", text)


def _refuse_ambiguous(cell: str, text: str, decimal_comma: bool) -> None:
    """Refuse an accountant's `(0.5)`, and a `1,200` or `1.200` whose mark is not the file's decimal mark."""
    if "(" in cell and not text.endswith(("i", "j")):
        raise InputError(f"the brackets of {cell!r} may stand for a minus sign: write the sign, and no brackets")
    decimal_mark = "," if decimal_comma else "."
    match = _MAYBE_THOUSANDS.fullmatch(text)
    if match and match["mark"] != decimal_mark:
        raise InputError(
            f"the '{match['mark']}' in {cell!r} may mark decimals or thousands: "
            "write decimal points throughout, and no thousands separators"
        )
