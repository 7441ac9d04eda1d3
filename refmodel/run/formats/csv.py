"""CSV and other delimited text. Integers are codes, unless the first rows hold a fraction too."""

import contextlib
import warnings
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from refmodel.cores.common.port import IQ, Port
from refmodel.errors import DesignWarning, InputError, require
from refmodel.files.outputs import atomic_file
from refmodel.readers.column_names import plain_name, role_of, words_of
from refmodel.readers.delimited import TextRow, TextTable, read_table
from refmodel.readers.numbers import Number, parse_number
from refmodel.run.chunks import CHUNK_BEATS, Chunk, Source, Write
from refmodel.run.dumps.choice import names_a_stream, names_an_enable
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import is_word

_ALLOWED_TYPES: dict[type, tuple[type, ...]] = {int: (int,), float: (int, float), complex: (int, float, complex)}
"""For each type that the first rows can settle on, the types that may follow them."""
_OTHER_NAMES = {"snrdb": "snr", "snrcode": "snr_code"}
"""Columns by their plain names, where those differ from a port's."""


def read_csv(path: Path, port: Port, options: DumpOptions, scaled: bool) -> Source:
    """The beats of a table that has a beat, a frame or one number in each row, or all its numbers in a single row.

    `scaled` says that integers and floats are to be treated alike, so the file may mix them freely.
    """
    return Source(_CsvReader(path, port, options, scaled).chunks(), "line")


class _CsvReader:
    """Settles the columns and the type of the numbers from the first rows, and then streams the table."""

    def __init__(self, path: Path, port: Port, options: DumpOptions, scaled: bool) -> None:
        self._options = options
        self._path = path
        self._port = port
        self._table = read_table(path)
        self._used_cells = _used_cells(path, self._table, port, options)

        head_rows = sum(row.cells != self._table.header for row in self._table.head)  # a repeated header is no row
        self._head = list(islice(self._table.rows, head_rows))
        self._number_type = self._widest_type_in_head(scaled)
        values_in_cell = 2 if self._number_type is complex else 1
        self._values_in_row = values_in_cell * len(self._used_cells)
        self._check_fits_port()

    def _widest_type_in_head(self, scaled: bool) -> type:
        types: set[type] = set()
        for row in self._head:
            types.update(type(number) for number in self._numbers(row))
        if complex in types:
            return complex
        if float in types or scaled:
            return float
        return int

    def _check_fits_port(self) -> None:
        path = self._path
        port = self._port
        if self._number_type is complex:
            require(port.is_complex, f"{path} holds complex numbers, but this stream is real")

        values_in_beat = port.column_count
        values_in_frame = values_in_beat * port.beats
        is_one_long_row = len(self._head) == 1 and self._values_in_row % values_in_beat == 0
        if self._values_in_row not in (1, values_in_beat, values_in_frame) and not is_one_long_row:
            advice = f"give the columns {','.join(port.columns)}"
            if port.beats > 1:
                advice += f", or a frame of {values_in_frame} values a row"
            last_columns = ",".join(str(self._values_in_row - lane) for lane in range(port.lanes))
            if self._values_in_row > port.lanes:
                option = f"{self._options.signal_option} tdata={last_columns}"
                advice += f", or pick them by name or by number, the highest lane first, as in {option}"
            raise InputError(f"{path}, line {self._head[0].line} has {self._values_in_row} values: {advice}")

        if port.is_complex and self._values_in_row == 1:  # I and Q take turns, unless the header says otherwise
            names_an_axis = any(role_of(name) in IQ for name in self._table.header)
            require(not names_an_axis, f"{path} has a column for only one of I and Q: give both")

    def chunks(self) -> Iterator[Chunk]:
        """All rows, cut only where a beat ends."""
        values_in_beat = self._port.column_count
        numbers: list[Number] = []
        lines: list[int] = []
        for row in chain(self._head, self._table.rows):
            numbers += self._numbers_like_head(row)
            lines.append(row.line)
            if len(numbers) >= CHUNK_BEATS and (len(lines) * self._values_in_row) % values_in_beat == 0:
                yield self._chunk(numbers, lines)
                numbers = []
                lines = []
        if numbers:
            yield self._chunk(numbers, lines)

    def _chunk(self, numbers: list[Number], lines: list[int]) -> Chunk:
        """The numbers of the rows at `lines` as beats. A beat's place is the line of its first value."""
        columns = self._port.columns
        values: np.ndarray = np.array(numbers, self._number_type)
        if self._number_type is complex:
            values = values.view(np.float64)  # I and Q in turn
        require(
            len(values) % len(columns) == 0,
            f"{self._path}, line {lines[-1]}: "
            f"the file ends within a sample of {len(columns)} values ({','.join(columns)})",
        )
        line_of_value = np.repeat(lines, self._values_in_row)
        return Chunk(values.reshape(-1, len(columns)), places=line_of_value[:: len(columns)])

    def _numbers_like_head(self, row: TextRow) -> list[Number]:
        """A row's numbers. A float after rows of integers is refused, since those have already been taken as codes."""
        numbers = self._numbers(row)
        allowed = _ALLOWED_TYPES[self._number_type]
        for number in numbers:
            if not isinstance(number, allowed):
                problem = f"{number} follows rows of {self._number_type.__name__}s"
                advice = "pass --scale to say what they mean" if isinstance(number, float) else "write all rows alike"
                raise InputError(f"{self._path}, line {row.line}: {problem}: {advice}")
        return numbers

    def _numbers(self, row: TextRow) -> list[Number]:
        try:
            return [parse_number(row.cells[index], self._table.decimal_comma) for index in self._used_cells]
        except InputError as error:
            is_hex = all(is_word(row.cells[index]) for index in self._used_cells)
            advice = f". Undefined bits are refused; for another radix, {self._options.radix_advice}" if is_hex else ""
            raise InputError(f"{self._path}, line {row.line}: {error}{advice}") from None


def _used_cells(path: Path, table: TextTable, port: Port, options: DumpOptions) -> list[int]:
    """Which cells of a row to read: the port's columns if the header names them all, and otherwise every column.

    A column without a name under a header is an index, as pandas writes it, and is left out.
    """
    if not table.header:
        first_filled = min(index for row in table.head for index, cell in enumerate(row.cells) if cell)
        return list(range(first_filled, len(table.head[0].cells)))

    cells_by_name = named_cells(table.header, port.columns)
    if cells_by_name:
        for index, name in enumerate(table.header):
            if index not in cells_by_name and (remark := _remark_on_unused(name, port, options)):
                warnings.warn(f"{path}: the column {name[:80]!r} is not used: {remark}", DesignWarning, stacklevel=2)
        return cells_by_name

    header = ",".join(table.header)[:80]
    message = f"{path}: {header!r} is taken as a header, and the columns in their order as {','.join(port.columns)}"
    warnings.warn(message, DesignWarning, stacklevel=2)
    return [index for index, name in enumerate(table.header) if name]


def _remark_on_unused(name: str, port: Port, options: DumpOptions) -> str:
    """What to say of a column that may bear on the result, and nothing of any other."""
    if names_a_stream(name):
        return "it counts only beside integer codes, so every row is read"
    if names_an_enable(name):
        return f"every row is read. If it marks the beats, pass {options.signal_option} tvalid=NAME"
    selector = port.selector
    if options.is_input and selector and selector.choices != 1 and plain_name(name) in ("profile", "bank"):
        if port.carries_flags:  # they lie below the profile, so the column is not the port's tuser
            return f"to choose the {selector.name}, pass --{selector.name}"
        return f"to choose the {selector.name} by it, pass {options.signal_option} tuser=NAME"
    return ""


def named_cells(header: Sequence[str], columns: Sequence[str]) -> list[int] | None:
    """Where each of the columns is, if the header names them all."""
    plain_names = [_OTHER_NAMES.get(plain_name(name), plain_name(name)) for name in header]
    roles = [role_of(name) for name in header]  # `real` stands for `i`, and so on
    words = [words_of(name) or [""] for name in header]
    last_words = [role_of(each[-1]) for each in words]  # `out_q`
    first_words = [role_of(each[0]) for each in words]  # `q_out`
    readings: list[Sequence[str | None]] = [plain_names, roles, last_words, first_words]
    for names in readings:
        if all(names.count(column) == 1 for column in columns):
            return [names.index(column) for column in columns]
    return None


@contextlib.contextmanager
def write_csv(path: Path, port: Port, force: bool) -> Iterator[Write]:
    """Write the names of the port's columns, and then the codes of a beat in each row. A .tsv gets tabs."""
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    row_template = delimiter.join("%d" for _ in port.columns) + "\n"
    with atomic_file(path, force) as file:

        def write(codes: np.ndarray) -> None:
            template = row_template * len(codes)  # so that one call formats all rows
            text = template % tuple(codes.ravel().tolist())
            file.write(text.encode())

        file.write(f"{delimiter.join(port.columns)}\n".encode())
        yield write
