"""The CSV export of Vivado's integrated logic analyser (ILA). Each row is a clock.

    Sample in Buffer,Sample in Window,TRIGGER,u0/m_axis_tdata[31:0],u0/m_axis_tvalid
    Radix - UNSIGNED,UNSIGNED,UNSIGNED,HEX,HEX
    0,0,1,0380fac2,1

Older releases write no row of radixes.
"""

import re
import warnings
from collections.abc import Collection, Iterator
from itertools import islice
from pathlib import Path

from refmodel.errors import DesignWarning, require
from refmodel.readers.delimited import TextRow
from refmodel.run.dumps.exports import export_rows, exported_column, require_width
from refmodel.run.dumps.table import DumpRow, DumpTable

ILA_HEADER = re.compile(r"""\s*"?sample in buffer\s*"?\s*(?P<delimiter>[,;\t|])""", re.IGNORECASE)
_OWN_COLUMNS = ("sample in buffer", "sample in window", "trigger", "gap")


def ila_table(path: Path) -> DumpTable:
    """The probes, each in the radix that the file states for it."""
    head = list(islice(export_rows(path, ILA_HEADER), 2))
    require(head, f"{path} has no header that starts with 'Sample in Buffer', as an ILA's export has")
    header = head[0]
    radixes = [""] * len(header.cells)
    if _is_radix_row(head[-1]):
        require_width(path, head[-1], header)
        radixes = head[-1].cells
    columns = [
        exported_column(number, label, radixes[number], bare_width=1)
        for number, label in enumerate(header.cells)
        if label.lower() not in _OWN_COLUMNS
    ]

    def rows(_: Collection[int]) -> Iterator[DumpRow]:
        return _samples(path, header, radixes)

    return DumpTable(path, columns, rows)


def _is_radix_row(row: TextRow) -> bool:
    return row.cells[0].lower().startswith("radix")


def _samples(path: Path, header: TextRow, radixes: list[str]) -> Iterator[DumpRow]:
    """The rows of values. The analyser's own count shows where clocks are missing, as between two windows."""
    labels = [label.lower() for label in header.cells]
    counter = labels.index("sample in window") if "sample in window" in labels else 0
    next_count = None
    gaps = 0
    first_gap_line = 0
    for row in export_rows(path, ILA_HEADER):
        if row.cells in (header.cells, radixes):  # files that were joined repeat them
            continue
        require_width(path, row, header)
        count = row.cells[counter]
        require(count.isdecimal() and len(count) < 19, f"{path}, line {row.line}: {count[:40]!r} is no sample's number")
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
