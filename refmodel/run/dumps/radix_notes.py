"""A radix that a text file states in words: in a comment at its top, or in the name of a column."""

import re
from itertools import islice
from pathlib import Path

from refmodel.errors import require
from refmodel.files.inputs import read_lines
from refmodel.run.dumps.radix import Radix

_NAMES = {
    Radix.HEX: "h hex hexadecimal",
    Radix.BIN: "b bin binary",
    Radix.OCT: "o oct octal",
    Radix.DECIMAL: "d dec decimal",
    Radix.SIGNED: "signed",
    Radix.UNSIGNED: "u uns unsigned",
}
_RADIX_OF_NAME = {name: radix for radix, names in _NAMES.items() for name in names.split()}
_WORDS = "|".join(name for name in _RADIX_OF_NAME if len(name) > 2)
_HEAD_LINES = 32
# `# radix: hex`, or the `dataradix=u` of ModelSim's `mem save`. A number there may be the radix of an FFT.
_STATEMENT = re.compile(rf"\W*radix\s*[:=]\s*(?P<name>{_WORDS})\W*$|.*\bdataradix=(?P<letter>\w+)", re.IGNORECASE)
_IN_NAME = re.compile(rf"[(\[](?P<bracketed>{_WORDS})[)\]]$|_(?P<suffix>hex)$", re.IGNORECASE)
_GAP_IN_NAME = re.compile(rf"\s(?=[(\[](?:{_WORDS})[)\]])", re.IGNORECASE)


def radix_at_top(path: Path) -> Radix | None:
    """The radix that one of the first lines states for all words."""
    for number, text in islice(read_lines(path), _HEAD_LINES):
        if match := _STATEMENT.match(text[:200]):
            name = (match["name"] or match["letter"]).lower()
            advice = "write it in hex, binary or decimal"
            require(name in _RADIX_OF_NAME, f"{path}, line {number} states the radix {name[:40]!r}: {advice}")
            return _RADIX_OF_NAME[name]
    return None


def radix_in_name(name: str) -> Radix | None:
    """The radix of a column like `label (hex)` or `data_hex`."""
    match = _IN_NAME.search(name[-40:])
    return _RADIX_OF_NAME[(match["bracketed"] or match["suffix"]).lower()] if match else None


def with_radixes_attached(line: str) -> str:
    """`i (hex) q (hex)` -> `i(hex) q(hex)`, so that spaces part only the columns."""
    return _GAP_IN_NAME.sub("", line) if "(" in line or "[" in line else line
