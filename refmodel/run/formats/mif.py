"""Quartus's memory initialisation files. Each word is one beat's tdata.

DEPTH = 8; WIDTH = 6; ADDRESS_RADIX = HEX; DATA_RADIX = UNS;
CONTENT BEGIN
    0 : 5 17;        -- from address 0 on
    [2..7] : 0 63;   % these in turn, to the end of the range %
END;
"""

import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from refmodel.errors import InputError, require
from refmodel.run.dumps.memory import MemoryEntry, address_of, without_comments, words_by_address
from refmodel.run.dumps.radix import Radix
from refmodel.run.dumps.table import DumpColumn, DumpTable

_MAX_DEPTH = 1 << 24
_MAX_STATEMENT_CHARACTERS = 1 << 24
_RADIXES = {"bin": Radix.BIN, "oct": Radix.OCT, "hex": Radix.HEX, "dec": Radix.DECIMAL, "uns": Radix.UNSIGNED}
_CONTENT_BEGIN = re.compile(r"content\s+begin\b")
_ENTRY = re.compile(r"(?:(?P<address>\w+)|\[\s*(?P<first>\w+)\s*\.\.\s*(?P<last>\w+)\s*\])\s*:(?P<words>[^:]+)")


def mif_table(path: Path) -> DumpTable:
    """The memory as one column, from address 0 to its depth."""
    settings = _settings(path, _statements(path))
    depth = _size(path, settings, "depth")
    require(depth <= _MAX_DEPTH, f"{path}: DEPTH is {depth:,}, and the limit is {_MAX_DEPTH:,}")
    column = DumpColumn(0, "word", width=_size(path, settings, "width"), radix=_radix(path, settings, "data_radix"))
    entries = partial(_entries, path, _radix(path, settings, "address_radix"), depth)
    return DumpTable(path, [column], lambda _: words_by_address(path, entries, depth), {"tdata": ("word",)})


def _statements(path: Path) -> Iterator[tuple[int, str]]:
    """The text between semicolons, in lower case, with the line where it ends. CONTENT BEGIN is one of its own."""
    pending = ""
    number = 0
    for number, text in without_comments(path, line_marks="--", opening="%", closing="%"):
        *ends, rest = text.lower().split(";")
        for end in ends:
            statement = f"{pending} {end}".strip()
            pending = ""
            if match := _CONTENT_BEGIN.match(statement):
                yield number, "begin"
                statement = statement[match.end() :].strip()
            if statement:
                yield number, statement
        pending += f" {rest}"
        require(len(pending) <= _MAX_STATEMENT_CHARACTERS, f"{path}, line {number}: a semicolon is long overdue")
    if pending.strip():
        yield number, pending.strip()


def _settings(path: Path, statements: Iterator[tuple[int, str]]) -> dict[str, str]:
    """Draw the statements up to CONTENT BEGIN."""
    settings: dict[str, str] = {}
    for line, statement in statements:
        if statement == "begin":
            return settings
        key, equals, value = statement.partition("=")
        require(equals, f"{path}, line {line}: {statement[:40]!r} is neither KEY = VALUE nor CONTENT BEGIN")
        settings[key.strip()] = value.strip()
    raise InputError(f"{path} has no CONTENT BEGIN")


def _size(path: Path, settings: dict[str, str], key: str) -> int:
    text = settings.get(key, "")
    require(re.fullmatch(r"0*[1-9][0-9]{0,17}", text[:99]), f"{path} must state {key.upper()} as a number from 1 on")
    return int(text)


def _radix(path: Path, settings: dict[str, str], key: str) -> Radix:
    """The format's default is hex."""
    name = settings.get(key, "hex")
    require(name in _RADIXES, f"{path}: {key.upper()} is {name[:40]!r}: write one of {', '.join(_RADIXES).upper()}")
    return _RADIXES[name]


def _entries(path: Path, address_radix: Radix, depth: int) -> Iterator[MemoryEntry]:
    statements = _statements(path)
    _settings(path, statements)
    for line, statement in statements:
        if statement == "end":
            require(next(statements, None) is None, f"{path} goes on after the END in line {line}")
            return
        try:
            yield _entry(line, statement, address_radix, depth)
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    raise InputError(f"{path} is cut short: it has no END")


def _entry(line: int, statement: str, address_radix: Radix, depth: int) -> MemoryEntry:
    match = _ENTRY.fullmatch(statement)
    if not match:
        raise InputError(f"{statement[:40]!r} is neither ADDRESS : WORDS; nor [FIRST..LAST] : WORDS;")
    words = match["words"].replace(",", " ").split()
    first = address_of(match["address"] or match["first"], address_radix)
    count = address_of(match["last"], address_radix) - first + 1 if match["last"] else len(words)
    require(0 < len(words) <= count, f"{statement[:40]!r} must have a word, and an address for each word")
    require(first + count <= depth, f"{statement[:40]!r} reaches past the DEPTH of {depth:,}")
    return MemoryEntry(line, first, words, count)
