"""CSV and other delimited text, and what a testbench prints: a row for each beat or each clock, in any radix.

A header names the columns. Without one they are numbered from 1, and are the port's, lane 0 first.
"""

import contextlib
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from refmodel.errors import InputError, require
from refmodel.files.outputs import atomic_file
from refmodel.readers.column_names import is_known_name
from refmodel.readers.delimited import TextTable
from refmodel.readers.numbers import is_number
from refmodel.run.chunks import Write
from refmodel.run.dumps import names
from refmodel.run.dumps.evidence import bare_words, proven_radix, radix_at_top
from refmodel.run.dumps.lanes import are_single_lanes
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import Radix, is_undefined, is_word, radix_named
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable, column_of, numbered_columns, roles_in_order
from refmodel.run.formats.prints import is_value, printed_lines
from refmodel.stream.port import Port

_NOTE_IN_NAME = re.compile(r"(?<=\S)\s*[(\[](?!db)([^\d()\[\]]+)[)\]]$|(?<=\w)_(hex)$", re.IGNORECASE)
"""A radix, or a unit other than dB, which changes what a column is."""
_NAME_OR_WORD = re.compile(r"[a-f][0-9a-f_]*|[xzuw]\d?", re.IGNORECASE)
_SUMMARY = re.compile(r"\b(?:mean|average|avg|median|sum|totals?|std|stdev)\b", re.IGNORECASE)
_PLAIN_DECIMAL = re.compile(r"0|[+-]?[1-9][0-9]*")


def csv_table(path: Path, port: Port, options: DumpOptions) -> DumpTable:
    """The rows of a table that has a beat, a frame or one number in each row, or all its numbers in a single row."""

    def is_name(name: str) -> bool:
        is_signal = names.names_a_stream(name) or names.names_no_data(name) or names.lane_pattern(name, port)[1]
        return bool(is_known_name(name) or is_signal or names.names_another_quantity(name, port))

    titles: Counter[str] = Counter()
    lines, has_labels = printed_lines(path, titles)
    text = TextTable(path, lines, is_value, is_name)
    text.left_out.update(titles)
    radix = radix_at_top(path)
    has_header = has_labels or options.has_header
    if not text.header and (has_header or (has_header is None and _is_header(path, text, port, options, radix))):
        text.take_first_row_as_header()
    are_numbers = all(map(str.isdecimal, text.header))  # which name nothing
    header = [] if has_header is False or are_numbers else text.header

    # A column without a name is an index, as pandas writes it. Without a header, only an empty margin is left out.
    used = [number for number, name in enumerate(header) if name]
    if not header:
        width = len(text.header or text.head[0].cells)
        margin = min(number for row in text.head for number, cell in enumerate(row.cells) if cell)
        used = list(range(min(margin, width - 1), width))
    columns = [_column(number, header[number], radix) for number in used] if header else numbered_columns(used, radix)
    table = DumpTable(
        path,
        columns,
        partial(_rows, path, text, options),
        is_plain=True,
        decimal_comma=text.decimal_comma,
        left_out=text.left_out,
    )
    is_numbered = all(column.name.isdecimal() for column in columns)
    is_one_lane = port.column_count == 1 and len(columns) in (1, port.beats) and not any(map(is_name, header))
    names_say_nothing = is_numbered or is_one_lane or (len(columns) == 1 and _is_complex(text))
    if "tdata" in options.signals or (header and not names_say_nothing):
        return table
    return _by_place(table, text, port, options)


def _rows(path: Path, text: TextTable, options: DumpOptions, wanted: Collection[int]) -> Iterator[DumpRow]:
    """The rows of data. One that may hold sums or means is refused: the cells to the left of the `wanted` tell."""
    margin = [] if "tvalid" in options.signals else text.head[0].cells[: min(wanted)]
    are_indices = list(map(is_number, margin))
    second_row = text.head[1].cells if len(text.head) > 1 else []
    filled = {number for number, cell in enumerate(second_row) if cell}  # unlike a mark on a frame's first row
    for line, cells in text.rows():
        for number, is_index in enumerate(are_indices):
            cell = cells[number]
            lacks_index = is_index and number in filled and not cell
            if lacks_index or _may_name_a_sum(cell, is_index):
                sign = "has no index" if lacks_index else f"is called {cell[:40]!r}"
                raise InputError(
                    f"{path}, line {line} {sign}, and may sum up the other rows: take it out. If it "
                    f"does not, pass {options.signal_option} tvalid=none, or tvalid=NAME for a column that tells"
                )
        yield DumpRow(line, cells)


def _may_name_a_sum(cell: str, is_index: bool) -> bool:
    """In an index any word may. Among the names of rows, only one like `Total`."""
    is_text = cell.lstrip("(")[:1].isalpha()
    return is_text and bool(_SUMMARY.search(cell[:100]) or (is_index and not is_value(cell)))


def _column(number: int, label: str, radix: Radix | None) -> DumpColumn:
    note = _NOTE_IN_NAME.search(label[-40:])
    word = note[1] or note[2] if note else ""
    own_radix = radix_named(word) if len(word) > 2 else None
    return column_of(number, label.removesuffix(note[0]) if note else label, own_radix or radix)


def _is_complex(text: TextTable) -> bool:
    return any(
        cell.rstrip(" )\"'").endswith(tuple("ijIJ")) and is_number(cell) for row in text.head for cell in row.cells
    )


def _is_header(path: Path, text: TextTable, port: Port, options: DumpOptions, stated: Radix | None) -> bool:
    """Whether a first row that looks like data, such as `0,1` or `adc`, is a header. If it may be either, refuse."""
    first, *others = (row.cells for row in text.head)
    below = [cell for cells in others for cell in cells if cell]
    has_floats = any(is_number(cell) and not is_word(cell) for cell in below)
    are_names = len(set(first)) == len(first) and all(_NAME_OR_WORD.fullmatch(cell) for cell in first)
    if others and not first[0]:  # above an index, which has no name
        return text.starts_like_a_data_frame or (others[0][0] in ("0", "1") and first[-1][0].isalpha())
    may_be_a_shape = first[1:] == ["2"] and first[0].isdecimal() and not any(map(is_word, below))
    if has_floats and (text.starts_like_a_data_frame or may_be_a_shape):
        may_be_data = True
    elif are_names and others:
        radix = stated or options.radix
        is_hex_below = radix is Radix.HEX or not all(map(_PLAIN_DECIMAL.fullmatch, below))
        if is_hex_below and not has_floats and list(map(len, first)) == list(map(len, others[0])):
            return False
        hex_words = [word for word in first + below if re.fullmatch(r"[0-9a-fA-F]+", word)]
        fits = options.scale or all(int(word, 16) >> port.width == 0 for word in hex_words)
        may_be_hex = radix in (None, Radix.HEX) and fits and not any(cell[0] == "-" for cell in below)
        may_be_data = not has_floats and bool(may_be_hex or any(map(is_undefined, first)))
    else:
        return False
    require(
        not may_be_data,
        f"{path}, line {text.head[0].line}: {' '.join(first)[:40]!r} may be a header, or the first row of data: pass "
        f"{options.prefix}-header yes or no. If the words are hex, pass {options.prefix}-radix hex too",
    )
    return True


def _by_place(table: DumpTable, text: TextTable, port: Port, options: DumpOptions) -> DumpTable:
    """The cells in their order, so many to a beat as the port has columns. One cell may hold all of tdata."""
    used = [column.number for column in table.columns]
    count = _cells_in_a_beat(table, text, port, options)
    is_one_long_row = len(text.head) == 1 and len(used) % count == 0
    if len(used) not in (1, count, count * port.beats) and not is_one_long_row:
        frame = f", or a frame of {count * port.beats} values a row" if port.beats > 1 else ""
        last_columns = ",".join(str(number + 1) for number in used[::-1][: min(count, port.lanes)])
        raise InputError(
            f"{table.where(text.head[0].line)} has {len(used)} values: give the columns {','.join(port.columns)}"
            f"{frame}, or pick them by number, the highest lane first: {options.signal_option} tdata={last_columns}. "
            "If each row is a lane, transpose the table"
        )
    require(
        len(used) > 1 or count == 1 or text.delimiter == " " or text.header[:1] == [""],
        f"{table.path} has only one column that is not empty: give {','.join(port.columns)}. "
        "If they take turns in that column, take the delimiters out",
    )
    if len(used) != count:
        columns = numbered_columns(range(count), table.columns[0].radix)
        rows = _regrouped(table.path, table.rows(used), used, count)
        table = replace(table, columns=columns, rows=lambda _: rows)
    return replace(table, roles=roles_in_order(table.columns, port))


def _cells_in_a_beat(table: DumpTable, text: TextTable, port: Port, options: DumpOptions) -> int:
    if _is_complex(text):
        return 1
    if len(table.columns) == port.lanes:  # without any marks
        return port.lanes
    cells = {row.cells[-1] for row in text.head}
    if len(table.columns) > 1 or not all(map(is_word, cells)):
        return port.column_count
    given = table.columns[0].radix or options.radix
    radix = given or proven_radix(bare_words(cells), port.format.width, is_plain=True) or Radix.HEX
    # Nothing shows that a decimal number in an input is several lanes packed together, and not one that is too large.
    is_plain_input = radix in (Radix.DECIMAL, Radix.SIGNED) and options.is_input and (options.scale or not given)
    return port.column_count if is_plain_input or are_single_lanes(cells, radix, port) else 1


def _regrouped(path: Path, rows: Iterable[DumpRow], used: list[int], count: int) -> Iterator[DumpRow]:
    """The `used` cells, `count` to a row. Its place is the line of its first."""
    cells = ((row.place, row.cells[number]) for row in rows for number in used)
    while beat := list(islice(cells, count)):
        if len(beat) < count:
            raise InputError(f"{path}, line {beat[-1][0]}: the file ends within a beat of {count} values")
        yield DumpRow(beat[0][0], [cell for _, cell in beat])


@contextlib.contextmanager
def write_csv(path: Path, port: Port, force: bool) -> Iterator[Write]:
    """Write the names of the port's columns, and then the codes of a beat in each row. A .tsv gets tabs."""
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    row_template = delimiter.join("%d" for _ in port.columns) + "\n"
    with atomic_file(path, force) as file:

        def write(codes: np.ndarray) -> None:
            template = row_template * len(codes)  # so that one call formats all rows
            file.write((template % tuple(codes.ravel().tolist())).encode())

        file.write(f"{delimiter.join(port.columns)}\n".encode())
        yield write
