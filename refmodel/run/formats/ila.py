"""The CSV export of Vivado's integrated logic analyser (ILA). Each row is a clock.

    Sample in Buffer,Sample in Window,TRIGGER,u0/m_axis_tdata[31:0],u0/m_axis_tvalid
    Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX
    0,0,1,0380fac2,1

Older releases write no row of radixes. A spreadsheet may have changed the delimiter, or lost the first columns.
"""

import re
import warnings
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

from refmodel.errors import DesignWarning, InputError
from refmodel.files.inputs import read_lines
from refmodel.readers.delimited import TextRow, split_cells
from refmodel.run.dumps.exports import export_rows, exported_column
from refmodel.run.dumps.table import DumpRow, DumpTable

_RADIX = r"""[ "]*(?:radix\s*-\s*)?(?:hex|binary|octal|signed|unsigned|ascii)[ "]*"""
ILA_RADIXES = re.compile(rf"""[ "]*radix\s*-\s*\w+"?\s*(?:[,;\t|]|$)|{_RADIX}(?:[,;\t|]{_RADIX})+$""", re.IGNORECASE)
ILA_HEADER = re.compile(r"""[ "]*sample in (?:buffer|window)""", re.IGNORECASE)
_DELIMITERS = ",;\t|"
_HEADER_LINES = 32
_COUNTERS = ("sample in window", "sample in buffer")
_GAP = "gap"
"""The column that is 1 in a row without a sample."""
_OWN_COLUMNS = (*_COUNTERS, "trigger", _GAP)


def ila_table(path: Path) -> DumpTable:
    """The probes, each in the radix that the file states for it."""
    line, text = _header_line(path)
    delimiter = max(_DELIMITERS, key=text.count)
    header = TextRow(line, split_cells(text, delimiter))
    first_row = next(export_rows(path, header, delimiter), header)
    has_radixes = ILA_RADIXES.match(delimiter.join(first_row.cells))
    radixes = first_row.cells if has_radixes else [""] * len(header.cells)

    bare_width = 1 if "[" in text else None  # Vivado gives every bus its indices, but a person may not
    columns = [
        exported_column(number, label, radixes[number].rpartition("-")[2].strip(), bare_width)
        for number, label in enumerate(header.cells)
        if label.lower() not in _OWN_COLUMNS
    ]

    left_out: list[str] = []

    def rows(_: Collection[int]) -> Iterator[DumpRow]:
        below_radixes = (row for row in export_rows(path, header, delimiter) if row.cells != radixes)
        return _samples(path, header, below_radixes, left_out)

    return DumpTable(path, columns, rows, left_out=left_out)


def _header_line(path: Path) -> tuple[int, str]:
    """The line that starts with the analyser's own columns, or else the one above the radixes."""
    previous = None
    for number, text in islice(read_lines(path), _HEADER_LINES):
        if ILA_HEADER.match(text):
            return number, text
        if previous and ILA_RADIXES.match(text):
            return previous
        if text.strip():
            previous = number, text
    raise InputError(f"{path} has no header like an ILA's, which starts with 'Sample in Buffer'")


def _samples(path: Path, header: TextRow, rows: Iterator[TextRow], left_out: list[str]) -> Iterator[DumpRow]:
    """The analyser's own count shows where clocks are missing, as between two windows."""
    labels = [label.lower() for label in header.cells]
    counter = next((labels.index(name) for name in _COUNTERS if name in labels), None)
    next_count = None
    empty_rows = 0
    gaps = 0
    first_gap_line = 0
    for row in rows:
        if _GAP in labels and row.cells[labels.index(_GAP)] == "1":
            empty_rows += 1
            left_out[:] = [f"{empty_rows:,} without a sample (GAP)"]
            continue
        if counter is not None:
            count = row.cells[counter]
            if not count.isdecimal() or len(count) > 18:
                raise InputError(f"{path}, line {row.line}: {count[:40]!r} is not the number of a sample")
            if next_count not in (None, int(count)):
                gaps += 1
                first_gap_line = first_gap_line or row.line
            next_count = int(count) + 1
        yield DumpRow(row.line, row.cells)
    if gaps:
        message = (
            f"{path} has {gaps + 1:,} windows, the second from line {first_gap_line} on. They are read as one stream, "
            "though beats between them may be missing"
        )
        warnings.warn(message, DesignWarning, stacklevel=2)
