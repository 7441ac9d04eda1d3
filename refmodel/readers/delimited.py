"""Tables of numbers in text. The first rows settle the delimiter, the header and the decimal mark; the rest streams."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from refmodel.errors import InputError, require
from refmodel.files.inputs import read_lines
from refmodel.readers.column_names import role_of
from refmodel.readers.numbers import has_decimal_comma, is_number

_HEAD_LINES = 400
_HEAD_CHARACTERS = 1 << 16
_JUDGED_CELLS = 32
"""A row is judged, as data or as a header, by this many of its cells."""
_DAMAGED_ROW_SHARE = 0.4
"""A row of data with a fault in it still has this share of numbers."""

_DELIMITERS = (";", "\t", "|", ",", " ")
"""Of two that fit equally well, the earlier wins: `1,5;2,5` has decimal commas."""
_EMPTY_ROW_CHARACTERS = " \t\N{NO-BREAK SPACE},;|\"'"
_FAILED_CELL = r"#[A-Z/0]{1,9}[!?]|#N/A|#{3,40}[,;\t]"  # a spreadsheet's #DIV/0! or ##### starts no comment
_COMMENT = re.compile(rf"""\s*["']?(?!{_FAILED_CELL})(?:#|%|//|```)+""")
_TRAILING_COMMENT = re.compile(r"\s(?:#\s|//|%\s+[A-Za-z]).*")  # not the % of `70 %`
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ([+-]) (?=[\d.,e+-]{0,40}[ij])")  # the sign in `0.7 + 0.7i` or `0.7 + j0.7`

_Line = tuple[int, str]
"""A line's number in the file, and its text."""


class TextRow(NamedTuple):
    """The cells of one line of a table, still as text, and the number of that line in the file."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class TextTable:
    """A table whose first rows have been read. The file stays open until `rows` ends."""

    header: list[str]
    """The names of the columns. Empty if there are none."""
    head: list[TextRow]
    """The first rows of data, at least one, as they are written."""
    rows: Iterator[TextRow]
    """All rows of data, those of `head` too. Each is as wide as the header, or else as the first row."""
    decimal_comma: bool
    """Whether `head` shows that the file writes 0,5 for a half."""


def read_table(path: Path) -> TextTable:
    """Open a CSV file or the like, of any size. Titles, comments and empty rows are skipped."""
    lines = filled_lines(path)
    first_lines = take_head(lines)
    delimiter = _best_delimiter(first_lines)

    head = _without_titles(list(_rows(first_lines, delimiter)))
    require(head, f"{path} has no row of numbers near its top")
    first_row = head[0]
    above = [text for number, text in first_lines if number < first_row.line]
    header = _find_header(above, delimiter, width=len(first_row.cells))
    decimal_comma = any(has_decimal_comma(cell) for row in head for cell in row.cells)

    all_rows = chain(head, _rows(lines, delimiter))
    return TextTable(header, head, _of_equal_width(path, all_rows, header, first_row, delimiter), decimal_comma)


def filled_lines(path: Path) -> Iterator[_Line]:
    """The numbered lines that hold more than delimiters and quotes."""
    return ((number, text) for number, text in read_lines(path) if text.strip(_EMPTY_ROW_CHARACTERS))


def take_head(lines: Iterator[_Line]) -> list[_Line]:
    """Draw the lines from which the layout is judged. The others stay in the iterator."""
    taken = []
    characters = 0
    for number, text in lines:
        taken.append((number, text))
        characters += len(text)
        if len(taken) >= _HEAD_LINES or characters > _HEAD_CHARACTERS:
            break
    return taken


def _best_delimiter(lines: list[_Line]) -> str:
    """The delimiter of a header with known names, or else the one that makes the most numbers of the lines."""
    texts = [text for _, text in lines if not is_comment(text)]
    for delimiter in _DELIMITERS[:-1]:
        if _fits_a_known_header(texts, delimiter):
            return delimiter

    def score(delimiter: str) -> float:
        # A single column holds no delimiter, and counts as delimited by spaces.
        delimited = [text for text in texts if delimiter in text or delimiter == " "]
        return sum(_numeric_share(split_cells(text, delimiter)) for text in delimited)

    return max(_DELIMITERS, key=score)


def _fits_a_known_header(texts: list[str], delimiter: str) -> bool:
    """Whether the first line has known names, and every line as many cells. The cells may then hold spaces."""
    if not texts or _count_known(split_cells(texts[0], delimiter)) < 2:
        return False
    return len({len(split_cells(text, delimiter)) for text in texts}) == 1


def _without_titles(rows: list[TextRow]) -> list[TextRow]:
    """The rows from the first row of data on, or none if there is no data.

    A title may hold a number too, so data starts with a row of nothing but numbers, or with two rows that hold a good
    share of them. A damaged row just above the data thus counts as data, and is not lost unseen.
    """
    shares = [_numeric_share(row.cells) for row in rows]
    for index, share in enumerate(shares):
        this_and_next = shares[index : index + 2]
        if share == 1 or min(this_and_next) >= _DAMAGED_ROW_SHARE:
            return rows[index:]
    return []


def _find_header(above: list[str], delimiter: str, width: int) -> list[str]:
    """The names of the columns, from the lines above data of `width` columns. Empty if there are none.

    The header is the nearest line with known names, even in a comment. Failing that, it is the last line that is no
    comment, if that is as wide as the data.
    """
    for text in reversed(above):
        names = _header_with_known_names(text, delimiter, width)
        if names:
            return names
    titles = [text for text in above if not is_comment(text)]
    if not titles:
        return []
    names = split_cells(titles[-1], delimiter)
    return names if len(names) == width else []


def _header_with_known_names(text: str, delimiter: str, width: int) -> list[str]:
    """The cells of a line if it is a header by its names, and otherwise none."""
    comment = _COMMENT.match(text)
    if comment:  # as numpy.savetxt writes it, whose header need not use the delimiter of the data
        for mark in (delimiter, ",", " "):
            names = split_cells(text[comment.end() :], mark)
            if _mostly_known(names, width):
                return names
        return []
    names = split_cells(text, delimiter)
    # Two known names make a header of any width, but not among spaces, where they may be words of a title.
    has_two_known = _count_known(names) >= 2 and delimiter != " "
    return names if has_two_known or _mostly_known(names, width) else []


def _mostly_known(names: list[str], width: int) -> bool:
    """Whether there is a name for each of `width` columns, and more than half of them are known."""
    return len(names) == width and 2 * _count_known(names) > width


def _count_known(names: list[str]) -> int:
    return sum(role_of(name) is not None for name in names[:_JUDGED_CELLS])


def _of_equal_width(
    path: Path, rows: Iterable[TextRow], header: list[str], first_row: TextRow, delimiter: str
) -> Iterator[TextRow]:
    """Refuse a row of the wrong width. Under a header a row may end early, and is filled up with empty cells."""
    width = len(header or first_row.cells)
    model = "the header" if header else f"line {first_row.line}"
    hint = "; decimal commas need quotes, or semicolons between cells" if delimiter == "," else ""
    for row in rows:
        missing = width - len(row.cells)
        if missing < 0 or (missing > 0 and not header):
            raise InputError(f"{path}, line {row.line} has {len(row.cells)} cells, but {model} has {width}{hint}")
        if row.cells != header:  # files that were joined repeat it
            yield TextRow(row.line, row.cells + [""] * missing)


def _rows(lines: Iterable[_Line], delimiter: str) -> Iterator[TextRow]:
    """The lines that are neither comments nor empty, split into cells."""
    for number, text in lines:
        if is_comment(text):
            continue
        cells = split_cells(text, delimiter)
        if cells:
            yield TextRow(number, cells)


def is_comment(text: str) -> bool:
    """Whether a whole line is a comment."""
    return bool(_COMMENT.match(text))


def without_remark(text: str) -> str:
    """A line without a comment at its end."""
    if "#" in text or "/" in text or "%" in text:  # far quicker than the pattern, which few lines need
        return _TRAILING_COMMENT.sub("", text)
    return text


def split_cells(text: str, delimiter: str) -> list[str]:
    """A line's cells, without quotes and padding, and without a comment or empty cells at its end."""
    text = without_remark(text)
    if delimiter == " ":
        text = " ".join(text.split())
        text = _SPACED_COMPLEX.sub(r"\1", text)
    try:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a cell past the module's limit
        cells = [text]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _numeric_share(cells: list[str]) -> float:
    """The share of the filled cells that are numbers, from 0 to 1."""
    filled = [cell for cell in cells[:_JUDGED_CELLS] if cell]
    if not filled:
        return 0.0
    return sum(is_number(cell) for cell in filled) / len(filled)
