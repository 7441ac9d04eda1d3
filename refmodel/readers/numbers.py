"""Numbers as people and their programs write them."""

import re
import unicodedata

from refmodel.errors import InputError

Number = int | float | complex

_SIZE = r"(?:(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?|nan|inf(?:inity)?)"
_NUMBER = re.compile(rf"[+-]?{_SIZE}(?:%|[ij]|[+-](?:{_SIZE})?[ij])?|[+-]?(?:0x[\da-f]+|0b[01]+)", re.ASCII)
_INTEGER = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_PLAIN = re.compile(r"[+-]?\d{1,18}\.\d*(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_MAX_LENGTH = 100


def _bare(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell).lower()
    text = text.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-").strip("=\"'() ")
    text = re.sub(r"\s*([+-])\s*", r"\1", text[: _MAX_LENGTH + 1]).replace("+-", "-")
    return re.sub(r"(?<=\d)\s*\*?\s*(?=[ij%]$)", "", text)


def is_number(cell: str) -> bool:
    return len(cell) <= _MAX_LENGTH and bool(_NUMBER.fullmatch(_bare(cell)))


def has_decimal_comma(cell: str) -> bool:
    """True only where the comma cannot be a thousands separator."""
    return "," in cell and is_number(cell) and not _GROUPED.fullmatch(_bare(cell))


def parse_number(cell: str, decimal_comma: bool = False) -> Number:
    """An int only where the text is an integer. `decimal_comma` says that the file is known to use one."""
    if _INTEGER.fullmatch(cell):
        return int(cell)
    if not decimal_comma and _PLAIN.fullmatch(cell):
        return float(cell)
    if not is_number(cell):
        raise InputError(f"{cell[:40]!r} is not a number, like -0.7 or 0.7+0.7i" if cell else "a cell is empty")
    text = _bare(cell)
    if "(" in cell and not text.endswith(("i", "j")):
        raise InputError(f"the brackets of {cell!r} may stand for a minus sign: write the sign, and no brackets")
    if (grouped := _GROUPED.fullmatch(text)) and (grouped[1] == ",") != decimal_comma:
        raise InputError(
            f"the '{grouped[1]}' in {cell!r} may mark decimals or thousands: "
            "write decimal points throughout, and no thousands separators"
        )
    text = text.replace(",", ".")
    if "0x" in text or "0b" in text:
        if abs(number := int(text, 0)) >= 1 << 63:
            raise InputError(f"{cell!r} has more than 63 bits")
        return number
    if text.endswith("%"):
        return float(text[:-1]) / 100
    if text.endswith(("i", "j")):
        return complex(text[:-1] + "j")
    return int(text) if _INTEGER.fullmatch(text) else float(text)
