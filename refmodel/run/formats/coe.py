"""Xilinx's coefficient files: `memory_initialization_radix=16;` and a vector, or `radix=10;` and `coefdata`.

A semicolon ends a statement, and the rest of its line is a comment. Each word is one beat's tdata.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from refmodel.errors import InputError, require
from refmodel.files.inputs import read_lines
from refmodel.run.dumps.radix import Radix
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable

_RADIX_KEYS = ("memory_initialization_radix", "radix")
_VECTOR_KEYS = ("memory_initialization_vector", "coefdata")
_RADIXES = {"2": Radix.BIN, "8": Radix.OCT, "10": Radix.DECIMAL, "16": Radix.HEX}
_KEY = re.compile(r"\s*(?P<key>[a-z_]\w*)\s*=", re.IGNORECASE)
_KNOWN_KEY = re.compile(rf"\s*(?:{'|'.join(_RADIX_KEYS + _VECTOR_KEYS)})\s*=", re.IGNORECASE)
_MORE_WORDS = re.compile(r"\s*-?[\da-f]+\s*[,;][\s\da-f,;-]*", re.IGNORECASE)


def coe_table(path: Path) -> DumpTable:
    """The vector as one column, in the radix that is stated ahead of it."""
    radix = None
    for line, key, word in _values(path):
        if key in _VECTOR_KEYS:
            break
        if key in _RADIX_KEYS:
            require(word in _RADIXES, f"{path}, line {line}: the radix is {word[:40]!r}: write 2, 10 or 16")
            radix = _RADIXES[word]
    else:
        raise InputError(f"{path} has no words under {' or '.join(_VECTOR_KEYS)}")
    return DumpTable(path, [DumpColumn(0, "word", radix=radix)], lambda _: _words(path), {"tdata": ("word",)})


def _words(path: Path) -> Iterator[DumpRow]:
    has_begun = False
    for line, key, word in _values(path):
        if key in _VECTOR_KEYS:
            has_begun = True
            yield DumpRow(line, [word])
        elif key in _RADIX_KEYS and has_begun:
            raise InputError(f"{path}, line {line}: the radix must come ahead of the words")


def _values(path: Path) -> Iterator[tuple[int, str, str]]:
    """Each value with its line, and the key of its statement."""
    key = None
    for line, text in read_lines(path):
        while text.strip():
            statement, semicolon, text = text.partition(";")
            is_comment_line = not statement.strip() and (key is None or text.strip())
            if is_comment_line:
                break
            if match := _KEY.match(statement):
                key = match["key"].lower()
                statement = statement[match.end() :]
            if key is None:
                raise InputError(f"{path}, line {line}: {statement.strip()[:40]!r} stands outside any KEY=...;")
            for word in statement.replace(",", " ").split():
                yield line, key, word
            if semicolon:
                key = None
                if not _KNOWN_KEY.match(text) and not _MORE_WORDS.fullmatch(text):
                    break
    require(key not in _VECTOR_KEYS, f"{path} may be cut short: if it is whole, end its words with a semicolon")
