"""What `write list` writes in ModelSim and Questa: a row for each change, with its time and its delta cycle.

In the table, each name ends above the end of its column, on whichever line has room for it:

         ns       /tb/valid
          delta       /tb/data
         10  +1           1 fac2

With `-events`, a line `@10 +1` is followed by a line for each signal that changes, like `/tb/data fac2`.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from refmodel.errors import InputError, require
from refmodel.files.inputs import read_lines
from refmodel.readers.text_rows import is_comment
from refmodel.run.dumps.table import DumpRow, DumpTable, column_of

MODELSIM_HEADER = re.compile(r"\s*(?:[fpnum]s|sec)\s+(?:delta\b|\S*/)| {2,}delta\b|@[\d.]+ \+\d+\s*$")
_TIME_UNIT = re.compile(r"\s*(?:[fpnum]s|sec)(?!\S)")
_TIME = r"(?P<time>\d{1,20}(?:\.\d{1,20})?)(?:\s+\+\d+)?(?!\S)"
_TABLE_ROW = re.compile(rf"\s*{_TIME}", re.ASCII)
_EVENT_TIME = re.compile(rf"@{_TIME}", re.ASCII)
_NAME = re.compile(r"(?:\([^()]{1,40}\)|\S)+")  # as in d(7 downto 0)
_CELL_PART = re.compile(r"[{}]|[^\s{}]+")


def modelsim_table(path: Path) -> DumpTable:
    """A list of either kind. It states no widths, and no radix unless its cells do, as 16'hfac2 does."""
    first_line = next(_lines(path), (0, ""))[1]
    if _EVENT_TIME.match(first_line):
        labels = list(dict.fromkeys(label for _, _, label, _ in _events(path)))
        rows = _event_rows(path, labels)
    else:
        labels, first_row = _table_header(path)
        rows = _table_rows(path, first_row, len(labels))
    columns = [column_of(number, label.strip("{}").removeprefix("sim:")) for number, label in enumerate(labels)]
    return DumpTable(path, columns, lambda _: _settled(path, rows), holds_changes=True)


def _settled(path: Path, rows: Iterator[DumpRow]) -> Iterator[DumpRow]:
    """The values after the last delta cycle of each time."""
    last = None
    for row in rows:
        if last and row.time < last.time:
            raise InputError(f"{path}, line {row.place}: the time runs backwards")
        if last and row.time > last.time:
            yield last
        last = row
    yield from [last] if last else []


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    return ((number, text) for number, text in read_lines(path) if text.strip() and not is_comment(text))


def _table_header(path: Path) -> tuple[list[str], int]:
    """The names in the order of their columns, and the line of the first row."""
    names: list[re.Match[str]] = []
    has_begun = False
    for number, text in _lines(path):
        text = text.expandtabs()
        if has_begun and _TABLE_ROW.match(text):
            return _in_column_order(path, names, text), number
        unit = None if has_begun else _TIME_UNIT.match(text)
        has_begun = has_begun or unit is not None
        if has_begun:
            names += [name for name in _NAME.finditer(text, unit.end() if unit else 0) if name[0] != "delta"]
    raise InputError(f"{path} is no list of ModelSim's: that has a time unit and names above its rows")


def _in_column_order(path: Path, names: list[re.Match[str]], first_row: str) -> list[str]:
    """Names that were moved could be given to the wrong columns, so a doubt is settled against the first row."""
    by_end = sorted(names, key=lambda name: name.end())
    cell_ends = {cell.end() for cell in re.finditer(r"\S+", first_row)}
    is_aligned = all(name.end() in cell_ends for name in names)
    is_clear = by_end == sorted(names, key=lambda name: name.start())
    require(names and (is_aligned or is_clear), f"{path}: the names of the header do not stand above their columns")
    return [name[0] for name in by_end]


def _table_rows(path: Path, first_row: int, width: int) -> Iterator[DumpRow]:
    for number, text in _lines(path):
        if number < first_row:
            continue
        match = _TABLE_ROW.match(text)
        if not match:
            raise InputError(f"{path}, line {number} does not start with a time")
        cells = _cells(text[match.end() :])
        if len(cells) != width:
            raise InputError(f"{path}, line {number} has {len(cells)} values, but the header has {width} names")
        yield DumpRow(number, cells, float(match["time"]))


def _cells(text: str) -> list[str]:
    """An array or a record is one cell, in braces."""
    if "{" not in text:
        return text.split()
    cells = []
    depth = 0
    for part in _CELL_PART.findall(text):
        if depth == 0:
            cells.append(part)
        depth += {"{": 1, "}": -1}.get(part, 0)
    return cells


def _events(path: Path) -> Iterator[tuple[int, float, str, str]]:
    """The line, the time, the signal and the new value of each change."""
    time = 0.0
    for number, text in _lines(path):
        if match := _EVENT_TIME.match(text):
            time = float(match["time"])
            continue
        name = _NAME.search(text)
        value = text[name.end() :].strip() if name else ""
        if not name or not value:
            raise InputError(f"{path}, line {number} is neither a time like @10 +0, nor a signal with its value")
        yield number, time, name[0], value


def _event_rows(path: Path, labels: list[str]) -> Iterator[DumpRow]:
    cells = dict.fromkeys(labels, "x")
    for line, time, label, value in _events(path):
        cells[label] = value
        yield DumpRow(line, list(cells.values()), time)
