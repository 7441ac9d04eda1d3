"""What a bench prints with $display or textio: a row for each beat or each clock, in any radix.

The columns are named by a header or by labels in each row (`i=5 q=-3`), and otherwise by their numbers, from 1 on.
A plain table of decimal numbers is left to `csv`, which also knows floats.
"""

import re
import warnings
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from refmodel.cores.common.port import Port
from refmodel.errors import DesignWarning, InputError, require
from refmodel.files.inputs import read_lines
from refmodel.readers.column_names import role_of
from refmodel.readers.delimited import TextRow, is_comment, split_cells
from refmodel.readers.numbers import is_number
from refmodel.run.dumps.choice import names_a_stream
from refmodel.run.dumps.evidence import (
    JUDGED_ROWS,
    bare_words,
    common_length,
    fit_one_lane,
    has_leading_zeros,
    proven_radix,
    shows_unsigned,
)
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import (
    BITS_IN_DIGIT,
    Radix,
    digit_count,
    is_undefined,
    is_word,
    states_radix,
    written_bits,
)
from refmodel.run.dumps.table import DumpRow, DumpTable, column_of, numbered_table
from refmodel.run.formats.csv import named_cells

_HEAD_LINES = 400
_HEAD_CHARACTERS = 1 << 16
_DELIMITERS = ";\t|,"
_LABELLED = re.compile(r"(?<![\w/.])([a-z_][\w/.]*(?:\[[\d:]+\])?)\s*=\s*([^\s,;=]+)", re.IGNORECASE)
_PREFIXED_NUMBER = re.compile(r"0x[0-9a-f]+|0b[01]+", re.IGNORECASE)
_LABELS = "="
"""Stands for the delimiter where each value has its label."""


class _PrintLayout(NamedTuple):
    """What the first lines show."""

    delimiter: str
    header: list[str]
    first_row: TextRow
    titles: int
    """The lines above the rows that are neither the header nor comments."""


def print_table(path: Path, port: Port, options: DumpOptions) -> DumpTable:
    """The printed rows. Unless names or options say otherwise, their columns are the port's, lane 0 first."""
    layout = _layout(path, options)
    width = len(layout.first_row.cells)

    def rows(_: Collection[int]) -> Iterator[DumpRow]:
        return _rows(path, layout)

    if layout.header:
        table = DumpTable(path, [column_of(number, label) for number, label in enumerate(layout.header)], rows)
        numbers = named_cells(layout.header, port.lane_names)
        if numbers is None and width == port.lanes and not any(names_a_stream(name) for name in layout.header):
            numbers = list(range(width))
        table = replace(table, data_names=tuple(table.columns[number].name for number in reversed(numbers or [])))
    elif width == 1 and port.lanes > 1 and not options.signals and not _holds_whole_words(rows(()), port, options):
        table = numbered_table(path, lambda _: _lanes_in_turn(path, rows(()), port), port.lanes, port)
    else:
        table = numbered_table(path, rows, width, port)
    left_out = [f"{layout.titles:,} above line {layout.first_row.line}, as titles"] if layout.titles else []
    return replace(table, usually_decimal=True, left_out=left_out)


def needs_print_reader(path: Path, port: Port, options: DumpOptions, scaled: bool) -> bool:
    """Whether a text file is more than a table of decimal numbers, so that `csv` would refuse or misread it."""
    if options.are_given:
        return True
    try:
        layout = _layout(path, options)
    except InputError:
        return False
    if layout.delimiter == _LABELS:
        return True
    first_cells = layout.first_row.cells
    lane_cells = named_cells(layout.header, port.lane_names)
    numbers = lane_cells or range(len(first_cells))
    first_values = [first_cells[number] for number in numbers]
    if all(map(_is_value, first_values)) and not all(map(is_number, first_values)):  # hex, or undefined
        return True
    has_stream = any(names_a_stream(name) for name in layout.header)
    is_row_of_floats = len(numbers) == port.lanes and not all(map(is_word, first_values))
    if has_stream and lane_cells is None and not is_row_of_floats:
        return True
    if len(numbers) not in (1, port.lanes, port.column_count):
        return False

    cells = _first_cells(path, layout, numbers[: port.lanes])
    if not all(is_word(cell) for cell in cells):
        return False
    if has_stream:
        return True
    if all(_PREFIXED_NUMBER.fullmatch(cell) for cell in cells):
        # Without a scale such a number is a pattern of bits, whose highest may be a sign.
        return not scaled and any(int(cell, base=0) > port.format.max for cell in cells)
    return _are_not_signed_decimal(path, cells, port, options)


def _are_not_signed_decimal(path: Path, cells: Collection[str], port: Port, options: DumpOptions) -> bool:
    """Whether words are in another radix, or may be."""
    if not all(is_number(cell) for cell in cells if states_radix(cell)):
        return True
    width = port.format.width
    words = bare_words(cells)
    radix = proven_radix(words, width, usually_decimal=True)
    if radix is Radix.DECIMAL:
        _warn_if_like_binary(path, words, options)
        return port.format.signed and not options.is_input and shows_unsigned(words, width)
    length = common_length(words)
    return length > 0 and (has_leading_zeros(words) or length >= digit_count(width, Radix.HEX))


def _warn_if_like_binary(path: Path, words: Collection[str], options: DumpOptions) -> None:
    """As %0b prints them. Round decimal numbers, like 100 and 1000, are no cause for a warning."""
    if not any(word.strip("01") for word in words) and any(word.count("1") > 2 for word in words):
        message = f"{path} has no digits but 0 and 1, and is read as decimal. If it is binary, {options.radix_advice}"
        warnings.warn(message, DesignWarning, stacklevel=2)


def _first_cells(path: Path, layout: _PrintLayout, numbers: Sequence[int]) -> set[str]:
    """The different cells of these columns in the first rows, up to any row that is damaged."""
    cells: set[str] = set()
    try:
        for row in islice(_rows(path, layout), JUDGED_ROWS):
            cells.update(row.cells[number] for number in numbers)
    except InputError:
        pass  # the reader that is chosen reports it
    return cells


def _holds_whole_words(rows: Iterator[DumpRow], port: Port, options: DumpOptions) -> bool:
    """Whether a single column holds all of tdata in each row. Otherwise the lanes take turns in it."""
    cells = {row.cells[0] for row in islice(rows, JUDGED_ROWS)}
    words = bare_words(cells)
    radix = options.radix or proven_radix(words, port.format.width, usually_decimal=True) or Radix.HEX
    if any(written_bits(cell, radix) >= port.width for cell in cells):
        return True
    return radix not in BITS_IN_DIGIT and not fit_one_lane(words, port.format.width)


def _lanes_in_turn(path: Path, rows: Iterator[DumpRow], port: Port) -> Iterator[DumpRow]:
    while lanes := list(islice(rows, port.lanes)):
        problem = f"the file ends within a beat of {port.lanes} rows ({','.join(port.lane_names)})"
        require(len(lanes) == port.lanes, f"{path}, line {lanes[-1].place}: {problem}")
        yield DumpRow(lanes[0].place, [row.cells[0] for row in lanes])


def _layout(path: Path, options: DumpOptions) -> _PrintLayout:
    head = []
    characters = 0
    for number, text in islice(_lines(path), _HEAD_LINES):
        head.append((number, text))
        characters += len(text)
        if characters > _HEAD_CHARACTERS:
            break
    texts = [text for _, text in head if not is_comment(text)]
    delimiters = Counter(_delimiter_of(text) for text in reversed(texts))  # in a tie, the later line wins
    require(delimiters, f"{path} holds no data")
    delimiter = delimiters.most_common(1)[0][0]

    text_of = dict(head)
    rows = [TextRow(number, _split(text, delimiter)) for number, text in head if not is_comment(text)]
    for index, row in enumerate(rows):
        if _is_data(row.cells, rows[index + 1 :], '"' in text_of[row.line], options.radix):
            break
    else:
        raise InputError(f"{path} has no row of numbers near its top")

    if delimiter == _LABELS:
        return _PrintLayout(delimiter, _labels(text_of[row.line]), row, index)
    above = [each.cells for each in rows[:index]]
    known = [names for names in above if _are_known_names(names, delimiter)]
    if known or (above and len(above[-1]) == len(row.cells)):
        header = (known or above)[-1]
        problem = f"has {len(row.cells)} cells, but the header has {len(header)}"
        require(len(header) == len(row.cells), f"{path}, line {row.line} {problem}")
        return _PrintLayout(delimiter, header, row, index - 1)
    comments = [text for number, text in head if number < row.line and is_comment(text)]
    return _PrintLayout(delimiter, _header_in_comment(comments, len(row.cells)), row, index)


def _are_known_names(names: list[str], delimiter: str) -> bool:
    """Whether a line is a header by its names. Among spaces they must be most of it, since a title has words too."""
    count = sum(names_a_stream(name) or role_of(name) is not None for name in names)
    return 2 * count > len(names) if delimiter == " " else count > 0 and len(names) > 1


def _header_in_comment(comments: list[str], width: int) -> list[str]:
    """As in `# q i` or `// tdata, tvalid`. Only known names count, since any other comment may have as many words."""
    for text in reversed(comments):
        names = re.findall(r"\w[^\s,;]*", text)
        if len(names) == width and any(names_a_stream(name) or role_of(name) for name in names):
            return names
    return []


def _delimiter_of(text: str) -> str:
    """Labels count only if they hold most of a line's values, so not in a remark beside a row of numbers."""
    labelled_values = sum(_is_value(value) for _, value in _LABELLED.findall(text))
    if labelled_values:
        other_values = sum(is_number(cell) for cell in re.split(r"[\s,;|]+", _LABELLED.sub("", text)))
        if labelled_values > other_values:
            return _LABELS
    return next((mark for mark in _DELIMITERS if mark in text.strip()), " ")


def _split(text: str, delimiter: str) -> list[str]:
    if delimiter == _LABELS:
        return [value for _, value in _LABELLED.findall(text)]
    return split_cells(text, delimiter)


def _labels(text: str) -> list[str]:
    return [label for label, _ in _LABELLED.findall(text)]


def _is_value(cell: str) -> bool:
    return is_word(cell) or is_number(cell)


def _is_data(cells: list[str], later: list[TextRow], is_quoted: bool, radix: Radix | None) -> bool:
    """Whether a row near the top is data. One that is damaged counts too, so that it is not lost unseen."""
    following = later[0].cells if later else cells
    if not cells or not all(_is_value(cell) for cell in cells):
        has_value = any(is_number(cell) or (is_undefined(cell) and len(cell) > 1) for cell in cells)
        return has_value and len(cells) == len(following)
    if not all(cell[0].isalpha() for cell in cells):
        return True

    # Cells that start with letters may be names, like `c0,c1` or `z`.
    if any(is_undefined(cell) for cell in cells):
        may_be_names = len(set(cells)) == len(cells) and common_length(cells) == 1
        return not (may_be_names and (is_quoted or not all(is_word(cell) for cell in following)))
    later_cells = [cell for row in later for cell in row.cells]
    is_hex_below = has_leading_zeros(later_cells) or not all(is_number(cell) for cell in later_cells)
    has_same_lengths = [len(cell) for cell in cells] == [len(cell) for cell in following]
    return radix is Radix.HEX or (has_same_lengths and (is_hex_below or not later))


def _lines(path: Path) -> Iterator[tuple[int, str]]:
    return ((number, text) for number, text in read_lines(path) if text.strip(" \"'" + _DELIMITERS))


def _rows(path: Path, layout: _PrintLayout) -> Iterator[DumpRow]:
    first_row = layout.first_row
    for number, text in _lines(path):
        if number < first_row.line or is_comment(text):
            continue
        cells = _split(text, layout.delimiter)
        if layout.delimiter == _LABELS and _labels(text) != layout.header:
            raise InputError(f"{path}, line {number} does not have the labels of line {first_row.line}")
        if len(cells) != len(first_row.cells):
            problem = f"has {len(cells)} cells, but line {first_row.line} has {len(first_row.cells)}"
            raise InputError(f"{path}, line {number} {problem}")
        if cells != layout.header:  # files that were joined repeat it
            yield DumpRow(number, cells)
