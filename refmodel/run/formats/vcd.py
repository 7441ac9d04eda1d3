"""Value change dumps (VCD), which every simulator writes. pyvcd takes the text apart."""

import io
import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from vcd.reader import Token, TokenKind, VarDecl, VCDParseError, tokenize

from refmodel.errors import InputError, require
from refmodel.files.inputs import read_lines
from refmodel.run.dumps.radix import Radix
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable, split_indices, width_of

Lines = Callable[[], Iterator[tuple[int, str]]]
"""Reads the numbered lines of a file from its start, each time it is called."""

VCD_HEADER = re.compile(r"\s*\$(?:date|version|timescale|scope)\b")
_TYPES_WITHOUT_BITS = ("real", "realtime", "real_parameter", "shortreal", "string", "event")
_CHANGES = (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR, TokenKind.CHANGE_REAL, TokenKind.CHANGE_STRING)
_LAST_COMMENT = "the-file-is-whole"
"""The tokenizer stops without a word where a file ends within a token. So this is appended, and must come out."""
_MAX_TIME = (1 << 63) - 1


def vcd_table(path: Path, lines: Lines | None = None) -> DumpTable:
    """The variables of a VCD file, and a row for each time at which one that is asked for changes."""
    lines = lines or partial(read_lines, path)
    numbers: dict[str, int] = {}  # by the short code that stands for a variable in the changes
    columns = []
    scopes: list[str] = []
    for token in _tokens(path, lines()):
        if token.kind is TokenKind.SCOPE:
            scopes.append(token.scope.ident)
        elif token.kind is TokenKind.UPSCOPE:
            scopes = scopes[:-1]
        elif token.kind is TokenKind.VAR:
            number = numbers.setdefault(token.var.id_code, len(numbers))
            if token.var.type_.value not in _TYPES_WITHOUT_BITS and token.var.size:
                columns.append(_column(number, scopes, token.var))
        elif token.kind is TokenKind.ENDDEFINITIONS:
            break
    require(columns, f"{path} declares no signal: is it a VCD file?")
    return DumpTable(path, columns, partial(_rows, path, lines, numbers), holds_changes=True, unit="time")


def _column(number: int, scopes: list[str], variable: VarDecl) -> DumpColumn:
    label = ".".join([*scopes, variable.ref_str])
    name, indices = split_indices(label)
    if indices and width_of(indices) != variable.size:  # an element of an array, and no bit of a bus
        name, indices = label, None
    return DumpColumn(number, name, indices, variable.size, Radix.BIN)


def _rows(path: Path, lines: Lines, numbers: dict[str, int], wanted: Collection[int]) -> Iterator[DumpRow]:
    unwanted = {code for code, number in numbers.items() if number not in wanted}
    cells = dict.fromkeys(wanted, "x")
    time = 0
    has_changed = False
    for token in _tokens(path, _without_changes_of(unwanted, lines())):
        if token.kind is TokenKind.CHANGE_TIME:
            if has_changed:
                yield DumpRow(time, cells.copy(), time)
            if not time <= token.time_change <= _MAX_TIME:
                problem = "runs backwards" if token.time_change < time else "has more than 63 bits"
                raise InputError(f"{path}, line {token.span.start.line}: the time {problem}")
            time = token.time_change
            has_changed = False
        elif token.kind in _CHANGES:
            change: Any = token.data
            if change.id_code not in numbers:
                problem = "is cut short" if change.id_code == "$comment" else "changes a signal that is not declared"
                raise InputError(f"{path}, line {token.span.start.line} {problem}")
            number = numbers[change.id_code]
            text = f"{change.value:b}" if isinstance(change.value, int) else str(change.value)
            if number in cells:
                cells[number] = text
                has_changed = True
    if has_changed:
        yield DumpRow(time, cells, time)


def _without_changes_of(codes: set[str], lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Empty the lines that change other signals. They are most of a file, and the tokenizer is slow."""
    for number, text in lines:
        yield number, text
        if "$enddefinitions" in text:
            break
    for number, text in lines:
        is_vector = text[:1] == "b" and text.partition(" ")[2] in codes
        is_scalar = text[:1] in "01xz" and text[1:] in codes
        yield number, "" if is_vector or is_scalar else text


def _tokens(path: Path, lines: Iterator[tuple[int, str]]) -> Iterator[Token]:
    token = None
    try:
        for token in tokenize(_AsciiStream(lines)):
            yield token
    except InputError:
        raise
    except VCDParseError as error:
        problem = str(error).partition(": ")[2][:100]
        raise InputError(f"{path}, line {error.loc.line} is not sound VCD: {problem}") from None
    except ValueError:  # a number of thousands of digits
        raise InputError(f"{path} is not sound VCD") from None
    require(token and token.data == _LAST_COMMENT, f"{path} is cut short")


class _AsciiStream(io.RawIOBase):
    """Lines as the bytes that the tokenizer takes, whatever the file's encoding and the language of its date."""

    def __init__(self, lines: Iterator[tuple[int, str]]) -> None:
        self._lines = lines
        self._held = bytearray()
        self._has_ended = False

    def readinto(self, buffer: Any) -> int:
        while len(self._held) < len(buffer) and not self._has_ended:
            line = next(self._lines, None)
            self._has_ended = line is None
            text = f"$comment {_LAST_COMMENT} $end" if line is None else line[1]
            self._held += f"{text}\n".encode("ascii", errors="replace")
        count = min(len(buffer), len(self._held))
        buffer[:count] = self._held[:count]
        del self._held[:count]
        return count
