"""What the CSV exports of logic analysers have in common."""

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


def export_rows(path: Path, header: TextRow, delimiter: str) -> Iterator[TextRow]:
    """The rows below the header. Each must be as wide as that."""
    for number, text in read_lines(path):
        if number <= header.line or is_comment(text):
            continue
        cells = split_cells(text, delimiter)
        if not cells or cells == header.cells:  # files that were joined repeat it
            continue
        if len(cells) != len(header.cells):
            raise InputError(f"{path}, line {number} has {len(cells)} cells, but the header has {len(header.cells)}")
        yield TextRow(number, cells)


def exported_column(number: int, label: str, radix_name: str, bare_width: int | None) -> DumpColumn:
    """A column whose radix the tool calls `HEX`, `binary` or `signed decimal`. The name is empty if none is stated."""
    column = column_of(number, label, bare_width)
    name = radix_name.lower()
    for start, radix in _RADIX_NAMES.items():
        if name.startswith(start) and "magnitude" not in name:
            return column._replace(radix=radix)
    return column._replace(odd_radix=radix_name)
