"""Whether a text file is a bench's print, for `prints`, or a plain table of decimal numbers, for `csv`."""

import re
import warnings
from collections.abc import Collection, Sequence
from itertools import islice
from pathlib import Path

from refmodel.cores.common.port import Port
from refmodel.errors import DesignWarning, InputError
from refmodel.readers.numbers import is_number
from refmodel.run.dumps.choice import names_a_stream, names_no_data
from refmodel.run.dumps.evidence import (
    JUDGED_ROWS,
    bare_words,
    common_length,
    has_leading_zeros,
    proven_radix,
    shows_unsigned,
)
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import Radix, digit_count, is_word, states_radix
from refmodel.run.formats.csv import named_cells
from refmodel.run.formats.print_layout import LABELS, PrintLayout, is_value, print_layout, printed_rows
from refmodel.run.formats.print_lines import is_log

_BIT_RADIXES = (Radix.HEX, Radix.BIN, Radix.OCT, Radix.UNSIGNED)
_PREFIXED_NUMBER = re.compile(r"0x[0-9a-f]+|0b[01]+", re.IGNORECASE)


def needs_print_reader(path: Path, port: Port, options: DumpOptions, scaled: bool) -> bool:
    """Whether a text file is more than a table of decimal numbers, so that `csv` would refuse or misread it."""
    if options.are_given:
        return True
    try:
        layout = print_layout(path, options)
    except InputError:  # the reader that is chosen reports it
        return is_log(path)
    if layout.delimiter == LABELS or is_log(path):
        return True

    lane_columns = named_cells(layout.header, port.lane_names)
    columns = lane_columns or range(len(layout.first_row.cells))
    first_values = [layout.first_row.cells[number] for number in columns]
    radixes = layout.radixes
    if _are_hex_or_undefined(first_values) or any(radixes[number] in _BIT_RADIXES for number in columns):
        return True
    has_stream = any(names_a_stream(name) for name in layout.header)
    has_other_signals = has_stream or any(names_no_data(name) for name in layout.header)
    if has_other_signals and lane_columns is None and not _is_beat_of_floats(first_values, port):
        return True
    holds_frames = len(columns) not in (1, port.lanes, port.column_count)
    if holds_frames:
        return False

    cells = _first_cells(path, layout, columns[: port.lanes])
    has_floats = not all(is_word(cell) for cell in cells)
    if has_floats:
        return False
    return has_stream or _are_bit_patterns(path, cells, port, options, scaled)


def _are_hex_or_undefined(cells: Collection[str]) -> bool:
    return all(map(is_value, cells)) and not all(map(is_number, cells))


def _is_beat_of_floats(cells: Collection[str], port: Port) -> bool:
    return len(cells) == port.lanes and not all(map(is_word, cells))


def _are_bit_patterns(path: Path, cells: Collection[str], port: Port, options: DumpOptions, scaled: bool) -> bool:
    """Whether whole numbers are, or may be, written in another way than as signed decimals."""
    if all(_PREFIXED_NUMBER.fullmatch(cell) for cell in cells):
        # Without a scale, the highest bit of such a number may be a sign.
        return not scaled and any(int(cell, base=0) > port.format.max for cell in cells)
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


def _first_cells(path: Path, layout: PrintLayout, numbers: Sequence[int]) -> set[str]:
    """The different cells of these columns in the first rows, up to any row that is damaged."""
    cells: set[str] = set()
    try:
        for row in islice(printed_rows(path, layout), JUDGED_ROWS):
            cells.update(row.cells[number] for number in numbers)
    except InputError:
        pass  # the reader that is chosen reports it
    return cells
