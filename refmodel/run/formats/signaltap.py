"""The CSV export of Quartus's Signal Tap analyser. A bus has a column, and so has each of its bits.

    Groups:
    d[1..0] =, d[1], d[0],  hex

    Data:
    time unit: ns, d[1..0], d[1], d[0],
    0, X, X, X,
    1, 2, 1, 0,

A row of nothing but X is no sample: hardware has no undefined bits. Every export starts with one.
"""

import re
import warnings
from collections.abc import Collection, Iterator
from pathlib import Path

from refmodel.errors import DesignWarning, InputError
from refmodel.files.inputs import read_lines
from refmodel.readers.delimited import TextRow, split_cells
from refmodel.run.dumps.exports import export_rows, exported_column
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable

SIGNALTAP_HEADER = re.compile(r"""\s*"?time unit:\s*\w+\s*"?\s*(?P<delimiter>[,;\t])""", re.IGNORECASE)
SIGNALTAP_GROUPS = re.compile(r"""\s*"?groups:\W*$""", re.IGNORECASE)
_NO_SAMPLE = re.compile(r"x+[hb]?", re.IGNORECASE)


def signaltap_table(path: Path) -> DumpTable:
    """The signals, each bus in the radix of its group."""
    header, delimiter, groups = _header_and_groups(path)
    labels = set(header.cells)
    columns: list[DumpColumn] = []
    for number, label in enumerate(header.cells[1:], 1):
        *members, radix_name = groups.get(label, [""])
        column = exported_column(number, label, radix_name, bare_width=len(members) or 1)
        has_bits = members and labels.issuperset(members) and column.indices
        if column.radix or not has_bits:  # the bits stand in for a bus that is shown as a chart or by names
            columns.append(column)
    left_out: list[str] = []

    def rows(_: Collection[int]) -> Iterator[DumpRow]:
        return _samples(path, export_rows(path, header, delimiter), left_out)

    return DumpTable(path, columns, rows, left_out=left_out)


def _header_and_groups(path: Path) -> tuple[TextRow, str, dict[str, list[str]]]:
    """The row of labels, its delimiter, and for each group its members and then its radix."""
    group_lines: list[str] = []
    for number, text in read_lines(path):
        if match := SIGNALTAP_HEADER.match(text):
            delimiter = match["delimiter"]
            groups = [split_cells(line, delimiter) for line in group_lines]
            header = TextRow(number, split_cells(text, delimiter))
            return header, delimiter, {cells[0].rstrip("= "): cells[1:] for cells in groups if len(cells) > 1}
        if "=" in text:
            group_lines.append(text)
    raise InputError(f"{path} has no header that starts with 'time unit:', as Signal Tap's export has")


def _samples(path: Path, rows: Iterator[TextRow], left_out: list[str]) -> Iterator[DumpRow]:
    empty_rows = 0
    empty_rows_at_last_sample = None
    gap_line = 0
    for row in rows:
        if all(_NO_SAMPLE.fullmatch(cell) for cell in row.cells[1:]):
            empty_rows += 1
            left_out[:] = [f"{empty_rows:,} without a sample (all X)"]
            continue
        if empty_rows_at_last_sample not in (None, empty_rows):
            gap_line = gap_line or row.line
        empty_rows_at_last_sample = empty_rows
        yield DumpRow(row.line, row.cells)
    if gap_line:
        message = f"{path}, line {gap_line}: the capture goes on after a gap, so beats may be missing"
        warnings.warn(message, DesignWarning, stacklevel=2)
