"""What a bench prints with $display or textio: a row for each beat or each clock, in any radix.

The columns are named by a header or by labels in each row (`i=5 q=-3`), and otherwise by their numbers, from 1 on.
A plain table of decimal numbers is left to `csv`, which also knows floats.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from refmodel.cores.common.port import Port
from refmodel.errors import require
from refmodel.run.dumps.choice import names_a_stream, names_no_data
from refmodel.run.dumps.evidence import (
    JUDGED_ROWS,
    bare_words,
    fit_one_lane,
    proven_radix,
)
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import BITS_IN_DIGIT, Radix, written_bits
from refmodel.run.dumps.table import DumpRow, DumpTable, column_of, numbered_table
from refmodel.run.formats.csv import named_cells
from refmodel.run.formats.print_layout import print_layout, printed_rows


def print_table(path: Path, port: Port, options: DumpOptions) -> DumpTable:
    """The printed rows. Unless names or options say otherwise, their columns are the port's, lane 0 first."""
    layout = print_layout(path, options)
    width = len(layout.first_row.cells)
    radix = layout.file_radix or options.radix

    def rows(_: Collection[int]) -> Iterator[DumpRow]:
        return printed_rows(path, layout)

    if layout.header:
        table = DumpTable(path, [column_of(number, label) for number, label in enumerate(layout.header)], rows)
        numbers = named_cells(layout.header, port.lane_names)
        names_say_nothing = not any(names_a_stream(name) or names_no_data(name) for name in layout.header)
        if numbers is None and width == port.lanes and names_say_nothing:
            numbers = list(range(width))
        table = replace(table, data_names=tuple(table.columns[number].name for number in reversed(numbers or [])))
    elif width == 1 and port.lanes > 1 and not options.signals and not _holds_whole_words(rows(()), port, radix):
        table = numbered_table(path, lambda _: _lanes_in_turn(path, rows(()), port), port.lanes, port)
    else:
        table = numbered_table(path, rows, width, port)
    radixes = layout.radixes
    if len(table.columns) > width:  # the lanes take turns
        radixes *= port.lanes
    columns = [column._replace(radix=radixes[column.number]) for column in table.columns]
    left_out = [f"{layout.titles:,} above line {layout.first_row.line}, as titles"] if layout.titles else []
    return replace(table, columns=columns, usually_decimal=True, left_out=left_out)


def _holds_whole_words(rows: Iterator[DumpRow], port: Port, radix: Radix | None) -> bool:
    """Whether a single column holds all of tdata in each row. Otherwise the lanes take turns in it."""
    cells = {row.cells[0] for row in islice(rows, JUDGED_ROWS)}
    words = bare_words(cells)
    radix = radix or proven_radix(words, port.format.width, usually_decimal=True) or Radix.HEX
    if any(written_bits(cell, radix) >= port.width for cell in cells):
        return True
    return radix not in BITS_IN_DIGIT and not fit_one_lane(words, port.format.width)


def _lanes_in_turn(path: Path, rows: Iterator[DumpRow], port: Port) -> Iterator[DumpRow]:
    while lanes := list(islice(rows, port.lanes)):
        problem = f"the file ends within a beat of {port.lanes} rows ({','.join(port.lane_names)})"
        require(len(lanes) == port.lanes, f"{path}, line {lanes[-1].place}: {problem}")
        yield DumpRow(lanes[0].place, [row.cells[0] for row in lanes])
