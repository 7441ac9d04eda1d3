"""Where the rows of a print start, what parts their cells, and what its columns are called."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from refmodel.errors import InputError, require
from refmodel.readers.column_names import role_of
from refmodel.readers.delimited import TextRow, is_comment, split_cells, take_head, without_remark
from refmodel.readers.numbers import is_number
from refmodel.run.dumps.choice import names_a_stream, names_no_data
from refmodel.run.dumps.evidence import common_length, has_leading_zeros
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import Radix, is_undefined, is_word
from refmodel.run.dumps.radix_notes import radix_at_top, radix_in_name, with_radixes_attached
from refmodel.run.dumps.table import DumpRow
from refmodel.run.formats.print_lines import ends_simulation, printed_lines

_DELIMITERS = ";\t|,"
_LABELLED = re.compile(r"(?<![\w/.])([a-z_][\w/.]*(?:\[[\d:]+\])?)(?:\s*=\s*|:\s+)([^\s,;=]+)", re.IGNORECASE)
_ADVICE = ". If the log has lines of other kinds between its rows, take them out"
LABELS = "="
"""Stands for the delimiter where each value has its label."""


class PrintLayout(NamedTuple):
    """What the first lines show."""

    delimiter: str
    header: list[str]
    first_row: TextRow
    titles: int
    """The lines above the rows that are neither the header nor comments."""
    file_radix: Radix | None
    """The one that a line at the top states."""

    @property
    def radixes(self) -> list[Radix | None]:
        """For each column: the radix that its name states, or else the file."""
        names = self.header or [""] * len(self.first_row.cells)
        return [radix_in_name(name) or self.file_radix for name in names]


def print_layout(path: Path, options: DumpOptions) -> PrintLayout:
    """Judge a file by its first lines."""
    head = take_head(_before_the_end(printed_lines(path)))
    texts = [text for _, text in head if not is_comment(text)]
    delimiters = Counter(_delimiter_of(text) for text in reversed(texts))  # in a tie, the later line wins
    require(delimiters, f"{path} holds no data")
    delimiter = delimiters.most_common(1)[0][0]

    file_radix = radix_at_top(path)
    text_of = dict(head)
    rows = [TextRow(number, _split(text, delimiter)) for number, text in head if not is_comment(text)]
    for index, row in enumerate(rows):
        if _is_data(row.cells, rows[index + 1 :], '"' in text_of[row.line], file_radix or options.radix):
            break
    else:
        raise InputError(f"{path} has no row of numbers near its top")

    if delimiter == LABELS:
        return PrintLayout(delimiter, _labels(text_of[row.line]), row, index, file_radix)
    above = [each.cells for each in rows[:index]]
    known = [names for names in above if _are_known_names(names, delimiter)]
    if known or (above and len(above[-1]) == len(row.cells)):
        header = (known or above)[-1]
        problem = f"has {len(row.cells)} cells, but the header has {len(header)}"
        require(len(header) == len(row.cells), f"{path}, line {row.line} {problem}")
        return PrintLayout(delimiter, header, row, index - 1, file_radix)
    comments = [text for number, text in head if number < row.line and is_comment(text)]
    return PrintLayout(delimiter, _header_in_comment(comments, len(row.cells)), row, index, file_radix)


def _are_known_names(names: list[str], delimiter: str) -> bool:
    """Whether a line is a header by its names. Among spaces they must be most of it, since a title has words too."""
    count = sum(names_a_stream(name) or names_no_data(name) or role_of(name) is not None for name in names)
    return 2 * count > len(names) if delimiter == " " else count > 0 and len(names) > 1


def _header_in_comment(comments: list[str], width: int) -> list[str]:
    """As in `# q i` or `// tdata, tvalid`. Only known names count, since any other comment may have as many words."""
    for text in reversed(comments):
        names = re.findall(r"\w[^\s,;]*", text)
        if len(names) == width > 1 and _are_known_names(names, " "):
            return names
    return []


def _delimiter_of(text: str) -> str:
    """Labels count only if they hold most of a line's values, and not in a remark."""
    text = without_remark(text)
    labelled_values = sum(is_value(value) for _, value in _LABELLED.findall(text))
    if labelled_values:
        other_values = sum(is_number(cell) for cell in re.split(r"[\s,;|]+", _LABELLED.sub("", text)))
        if labelled_values > other_values:
            return LABELS
    return next((mark for mark in _DELIMITERS if mark in text.strip()), " ")


def _split(text: str, delimiter: str) -> list[str]:
    if delimiter == LABELS:
        return [value for _, value in _LABELLED.findall(text)]
    return split_cells(with_radixes_attached(text), delimiter)


def _labels(text: str) -> list[str]:
    return [label for label, _ in _LABELLED.findall(text)]


def is_value(cell: str) -> bool:
    """Whether a cell is a word in some radix, or a number of any kind."""
    return is_word(cell) or is_number(cell)


def _is_data(cells: list[str], later: list[TextRow], is_quoted: bool, radix: Radix | None) -> bool:
    """Whether a row near the top is data. One that is damaged counts too, so that it is not lost unseen."""
    following = later[0].cells if later else cells
    if not cells or not all(is_value(cell) for cell in cells):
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


def printed_rows(path: Path, layout: PrintLayout) -> Iterator[DumpRow]:
    """Every row of data. A line of another shape is refused, since it may be a damaged row."""
    first_row = layout.first_row
    lines = printed_lines(path)
    for number, text in _before_the_end(lines):
        if number < first_row.line or is_comment(text):
            continue
        cells = _split(text, layout.delimiter)
        if layout.delimiter == LABELS and _labels(text) != layout.header:
            raise InputError(f"{path}, line {number} does not have the labels of line {first_row.line}{_ADVICE}")
        if len(cells) != len(first_row.cells):
            problem = f"has {len(cells)} cells, but line {first_row.line} has {len(first_row.cells)}"
            raise InputError(f"{path}, line {number} {problem}{_ADVICE}")
        if cells != layout.header:  # files that were joined repeat it
            yield DumpRow(number, cells)

    for number, text in lines:  # the simulator's closing words may follow, but no second run
        require(not _is_row(text, layout), f"{path}, line {number}: the rows go on after the simulation ends")


def _before_the_end(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    return takewhile(lambda line: not ends_simulation(line[1]), lines)


def _is_row(text: str, layout: PrintLayout) -> bool:
    if layout.delimiter == LABELS:
        return _labels(text) == layout.header
    return not is_comment(text) and all(is_value(cell) for cell in _split(text, layout.delimiter))
