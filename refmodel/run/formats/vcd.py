"""Value change dumps (VCD), which every simulator writes, and FST, which GTKWave's fst2vcd turns into them.

A VCD is words between spaces. docs/reference/dumps.md says why no library reads them here.
"""

import re
import shutil
import subprocess
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO

from refmodel.errors import InputError, require
from refmodel.files.inputs import MAX_LINE_CHARACTERS, opened_text
from refmodel.run.dumps.radix import Radix
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable, split_indices, width_of

VCD_HEADER = re.compile(r"\s*\$(?:date|version|timescale|scope)\b")
_TYPES_WITHOUT_BITS = ("real", "realtime", "real_parameter", "shortreal", "string", "event")
_MAX_STATEMENT_WORDS = 100_000
_BLOCK_CHARACTERS = 1 << 16


def vcd_table(path: Path) -> DumpTable:
    """The variables of a VCD file, and a row for each time at which one that is asked for changes."""

    def blocks() -> Iterator[list[str]]:
        with opened_text(path) as file:
            yield from _blocks(file)

    return _table(path, chain.from_iterable(blocks()))


def fst_table(path: Path) -> DumpTable:
    """As for a VCD file."""
    require(shutil.which("fst2vcd"), f"reading {path} needs the program fst2vcd: install GTKWave, or dump as VCD")

    def blocks() -> Iterator[list[str]]:
        command = ["fst2vcd", "-f", str(path.resolve())]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, errors="replace") as process:
            assert process.stdout is not None
            yield from _blocks(process.stdout)
        require(process.returncode == 0, f"{path} is not a sound FST file: fst2vcd cannot read it")

    return _table(path, chain.from_iterable(blocks()))


def _blocks(file: IO[str]) -> Iterator[list[str]]:
    """The words of many lines at a time."""
    while block := file.read(_BLOCK_CHARACTERS):
        yield (block + file.readline(MAX_LINE_CHARACTERS)).strip("\ufeff\x1a").split()


def _table(path: Path, words: Iterator[str]) -> DumpTable:
    numbers: dict[str, int] = {}  # by the short code that stands for a variable in the changes
    columns = []
    scopes: list[str] = []
    is_from_modelsim = False
    for keyword in words:
        fields = _statement(path, words) if keyword.startswith("$") else []
        if keyword == "$enddefinitions":
            break
        if keyword == "$scope":
            scopes.append("".join(fields[1:]))
        elif keyword == "$upscope":
            del scopes[-1:]
        elif keyword == "$version":
            is_from_modelsim = bool(re.search("modelsim|questa", "".join(fields), re.IGNORECASE))
        elif keyword == "$var":
            is_sound = len(fields) > 3 and re.fullmatch(r"[0-9]{1,9}", fields[1])
            require(is_sound, f"{path} is not sound VCD: it declares {' '.join(fields)[:80]!r}")
            kind, size, code, *name = fields
            number = numbers.setdefault(code, len(numbers))
            if kind not in _TYPES_WITHOUT_BITS and int(size):
                columns.append(_column(number, ".".join([*scopes, "".join(name).lstrip("\\")]), int(size)))
    require(columns, f"{path} declares no signal: is it a VCD file?")

    # An ILA dumps no clock. Each unit of its time is one sample, the last one too.
    period = 1 if any(column.name.rpartition(".")[2] == "_TRIGGER" for column in columns) else None
    rows = partial(_rows, path, words, numbers, period or 0)
    return DumpTable(
        path, columns, rows, holds_changes=True, period=period, lists_bits_in_order=is_from_modelsim, unit="time"
    )


def _statement(path: Path, words: Iterator[str]) -> list[str]:
    """The words up to $end."""
    fields: list[str] = []
    while (word := next(words, "")) != "$end":
        require(word and len(fields) < _MAX_STATEMENT_WORDS, f"{path} is cut short: a statement has no $end")
        fields.append(word)
    return fields


def _column(number: int, label: str, width: int) -> DumpColumn:
    name, indices = split_indices(label)
    if indices and width_of(indices) != width:  # an element of an array, and no bit of a bus
        name, indices = label, None
    return DumpColumn(number, name, indices, width, Radix.BIN)


def _rows(
    path: Path, words: Iterator[str], numbers: dict[str, int], last_duration: int, wanted: Collection[int]
) -> Iterator[DumpRow]:
    """The values once they have settled at each time. A last row, without a change, tells when the dump ends."""
    cells = dict.fromkeys(wanted, "x")
    time = 0
    has_changed = False
    for word in words:
        kind = word[0]
        if kind == "#":
            new_time = int(word[1:]) if word[1:].isdecimal() and len(word) < 20 else -1
            if new_time < time:
                raise InputError(f"{path}, time {time}: the time runs backwards, or is damaged: {word[:40]!r}")
            if has_changed and new_time > time:
                yield DumpRow(time, cells.copy(), time)
                has_changed = False
            time = new_time
        elif kind != "$":
            value, code = (word[1:], next(words, "")) if kind in "bBrRsS" else (kind, word[1:])
            number = numbers.get(code)
            if number in cells:
                cells[number] = value
                has_changed = True
            elif number is None:
                problem = "changes a signal that is not declared" if code else "is cut short"
                raise InputError(f"{path}, time {time}: {word[:40]!r} {problem}")
        elif word == "$comment":
            _statement(path, words)
    yield DumpRow(time, cells, time)
    if last_duration:
        yield DumpRow(time, cells, time + last_duration)
