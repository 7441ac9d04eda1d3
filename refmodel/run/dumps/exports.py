"""What the CSV exports of logic analysers have in common."""

import re
from collections.abc import Iterator
from pathlib import Path

from refmodel.errors import InputError
from refmodel.files.inputs import read_lines
from refmodel.readers.delimited import TextRow, is_comment, split_cells
from refmodel.run.dumps.radix import Radix
from refmodel.run.dumps.table import DumpColumn, column_of

_RADIX_NAMES = {
    "hex": Radix.HEX,
    "bin": Radix.BIN,
    "oct": Radix.OCT,
    "unsigned": Radix.UNSIGNED,
    "signed": Radix.SIGNED,
    "dec": Radix.DECIMAL,
}


def export_rows(path: Path, header: re.Pattern[str]) -> Iterator[TextRow]:
    """The rows from the `header` on. Its group `delimiter` is the file's, which a spreadsheet may have changed."""
    delimiter = None
    for number, text in read_lines(path):
        if delimiter is None and (match := header.match(text)):
            delimiter = match["delimiter"]
        if delimiter and not is_comment(text) and (cells := split_cells(text, delimiter)):
            yield TextRow(number, cells)


def require_width(path: Path, row: TextRow, header: TextRow) -> None:
    """Refuse a row that has more or fewer cells than the header."""
    if len(row.cells) != len(header.cells):
        raise InputError(f"{path}, line {row.line} has {len(row.cells)} cells, but the header has {len(header.cells)}")


def exported_column(number: int, label: str, radix_name: str, bare_width: int) -> DumpColumn:
    """A column whose radix the tool calls `HEX`, `binary` or `signed decimal`. The name is empty if none is stated."""
    column = column_of(number, label, bare_width)
    name = radix_name.lower()
    for start, radix in _RADIX_NAMES.items():
        if name.startswith(start) and "magnitude" not in name:
            return column._replace(radix=radix)
    return column._replace(odd_radix=radix_name)
