"""Tables in text. The first lines settle the delimiter, the header and the decimal mark; the rest streams.

No line that could be data is passed over. If it is damaged, it stays a row, and whoever reads its cells refuses it.
"""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple

from refmodel.errors import InputError, require
from refmodel.files.inputs import Line
from refmodel.readers.column_names import is_known_name
from refmodel.readers.numbers import has_decimal_comma, is_number

_HEAD_LINES = 400
_HEAD_CHARACTERS = 1 << 16
_JUDGED_CELLS = 32
"""A row is judged, as data or as a header, by this many of its cells."""
_DELIMITERS = (";", "\t", "|", ",", " ")
"""Of two that fit equally well, the earlier wins: `1,5;2,5` has decimal commas."""
_EMPTY_ROW_CHARACTERS = " \t\N{NO-BREAK SPACE},;|\"'"
_FAILED_CELL = r"#[^\s#a-z]{1,12}[!?]|#N/?[ABDV]\b|#{3,40}(?=[,;\t])"  # a spreadsheet's #DIV/0! starts no comment
_MISSING = re.compile(rf"{_FAILED_CELL}|#+|[-?]{{1,2}}|(?i:<?n\.?/?a\.?>?|null|none|missing|err(?:or|:\d+)?)")
_DAMAGED = re.compile(rf"{_MISSING.pattern}|[-+.(]?\d[\W\d]*\w?[\W\d]*")  # also `32-`, `1.2.3` and `5V`
_COMMENT = re.compile(rf"""\s*["']?(?!{_FAILED_CELL})(?:#|%|//|```)+""")
_REMARK = re.compile(r"\s(?:#\s|//|%\s+[A-Za-z]).*")  # not the % of `70 %`
_UNIT_OR_RULER = re.compile(r"[(\[]\D*[)\]]|[munµ]?[Vs]|(?i:volts?|dBm?|a\.u\.|lsb)|%|:?[-=]{3,}:?|")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ([+-]) (?=[\d.,e+-]{0,40}[ij])")  # the sign in `0.7 + 0.7i` or `0.7 + j0.7`
_SPACED_UNIT = re.compile(r"(?<=[^\W\d]) (?=[(\[][^\d\s]+[)\]])")  # the space in `I (V)`
_HEADER_OF_R = re.compile(r'(?:""[,;])?"x"')  # without the quotes, it could be an undefined word
_C_ARRAY = re.compile(r"\w\s*(?:\[[^\]\n]{0,80}\]\s*){1,3}\w*\s*=\s*(?:\{|$)|>\s*\w+\s*=?\s*\{", re.MULTILINE)

CellTest = Callable[[str], bool]


class TextRow(NamedTuple):
    """The cells of one line of a table, still as text, and the number of that line in the file."""

    line: int
    cells: list[str]


class TextTable:
    """A table whose first rows have been read. `is_value` knows a cell of data, and `is_name` a column's name."""

    def __init__(
        self, path: Path, lines: Iterator[Line], is_value: CellTest = is_number, is_name: CellTest = is_known_name
    ) -> None:
        self._path = path
        self._is_value = is_value
        self._is_name = is_name
        self.left_out: Counter[str] = Counter()
        """How many lines were no rows, by the reason. It is complete once `rows` has ended."""
        self._lines = filled(lines, self.left_out)
        first_lines = take_head(self._lines)
        refuse_c_array(path, "\n".join(text for _, text in first_lines if not is_comment(text)))
        self.delimiter = best_delimiter([text for _, text in first_lines if not is_comment(text)], is_value)

        rows = list(split_rows(first_lines, self.delimiter))
        is_from_r = first_lines and _HEADER_OF_R.fullmatch(first_lines[0][1])
        start = 1 if is_from_r and len(rows) > 1 else self._first_data(rows)
        self.header: list[str] = []
        """The names of the columns. Empty if there are none."""
        self.head = rows[start:]
        """The first rows of data, at least one."""
        comments = [text for number, text in first_lines if number < rows[start].line and is_comment(text)]
        self._find_header(rows[:start], comments)
        self.head = [row for row in self.head if row.cells != self.header]
        self.decimal_comma = any(has_decimal_comma(cell) for row in self.head for cell in row.cells)
        """Whether `head` shows that the file writes 0,5 for a half."""

    def rows(self) -> Iterator[TextRow]:
        """All rows of data, once. Each is as wide as the header, or else as the first row."""
        rows = chain(self.head, split_rows(self._lines, self.delimiter))
        return of_equal_width(self._path, rows, self.header, self.delimiter, may_end_early=bool(self.header))

    @property
    def starts_like_a_data_frame(self) -> bool:
        """Whether the first row is `0,1` or the like, which is how pandas names columns that have no names."""
        first = self.head[0].cells
        numbers = first[1:] if first[0] == "" else first  # the index has no name
        return not self.header and len(self.head) > 1 and numbers == [str(number) for number in range(len(numbers))]

    def take_first_row_as_header(self) -> None:
        """For a row that looks like data, and is known not to be."""
        require(len(self.head) > 1, f"{self._path} has no row below its header")
        self.header = self.head.pop(0).cells

    def _first_data(self, rows: list[TextRow]) -> int:
        """The first row of nothing but values, or an earlier one that has a number and is shaped like the next.

        Above a header with a known name, only the first kind counts: instruments put lines like `Gain,12` there.
        """
        shares = [_share(row.cells, self._could_be_data) for row in rows]
        start = shares.index(1) if 1 in shares else len(rows)
        pairs = list(enumerate(pairwise(row.cells for row in [*rows, *rows[-1:]])))[:start]
        wordy = ((index, cells) for index, (cells, _) in pairs if not any(map(is_number, cells[:_JUDGED_CELLS])))
        header = next((index for index, cells in wordy if any(map(self._is_name, cells[:_JUDGED_CELLS]))), -1)
        for index, (cells, below) in pairs[header + 1 :]:
            has_number = any(is_number(cell) or _DAMAGED.fullmatch(cell[:40]) for cell in cells[:_JUDGED_CELLS])
            if has_number and len(cells) == len(below) and any(map(self._could_be_data, below)):
                return index
        require(start < len(rows), f"{self._path} has no row of numbers near its top")
        return start

    def _could_be_data(self, cell: str) -> bool:
        """A number may have a stray character beside it, which is often unseen."""
        return bool(self._is_value(cell) or _MISSING.fullmatch(cell) or is_number(re.sub(r"[^ -~]", "", cell)))

    def _find_header(self, above: list[TextRow], comments: list[str]) -> None:
        """The nearest line of known names, even in a comment. Failing that, the line above data that is as wide."""
        width = len(self.head[0].cells)
        known = [index for index, row in enumerate(above) if self._are_known(row.cells, width)]
        if known:
            self.header = above[known[-1]].cells
            below = above[known[-1] + 1 :]
            self.head[:0] = [row for row in below if not all(map(_UNIT_OR_RULER.fullmatch, row.cells))]
        elif not (names := self._names_in(comments, width)) and above and len(above[-1].cells) == width:
            self.header = above[-1].cells
        else:
            self.header = names
        titles = [row for row in above if row.cells != self.header and row not in self.head]
        self.left_out["above the data, as titles"] = len(titles)

    def _are_known(self, names: list[str], width: int) -> bool:
        """Two known names make a header of any width, but not among spaces, where they may be words of a title."""
        count = sum(map(self._is_name, names[:_JUDGED_CELLS]))
        return (len(names) == width and 2 * count > width) or (count >= 2 and self.delimiter != " ")

    def _names_in(self, comments: list[str], width: int) -> list[str]:
        """As numpy.savetxt writes a header, which need not have the delimiter of the data."""
        for text in reversed(comments):
            for delimiter in (self.delimiter, ",", " "):
                names = split_cells(_COMMENT.sub("", text, count=1), delimiter)
                are_words = delimiter != " " and width > 1 and all(name.isidentifier() for name in names)
                if len(names) == width and (are_words or self._are_known(names, width)):
                    return names
        return []


def refuse_c_array(path: Path, text: str) -> None:
    """Its first values would pass for a title."""
    advice = "save its numbers alone, without the declaration and the braces, a row for each point or beat"
    require(not _C_ARRAY.search(text[:_HEAD_CHARACTERS]), f"{path} holds a C array, and C is not read: {advice}")


def filled(lines: Iterable[Line], left_out: Counter[str]) -> Iterator[Line]:
    """The lines that hold more than delimiters and quotes. The others are counted."""
    for line in lines:
        if line[1].strip(_EMPTY_ROW_CHARACTERS):
            yield line
        else:
            left_out["empty"] += 1


def take_head(lines: Iterator[Line]) -> list[Line]:
    """Draw the lines from which the layout is judged. The others stay in the iterator."""
    taken = []
    characters = 0
    for number, text in lines:
        taken.append((number, text))
        characters += len(text)
        if len(taken) >= _HEAD_LINES or (characters > _HEAD_CHARACTERS and len(taken) > 1):
            break
    return taken


def best_delimiter(texts: list[str], is_value: CellTest) -> str:
    """The one that makes the most values of the lines. Spaces count only where they part nothing but values."""

    def score(delimiter: str) -> float:
        if delimiter == " ":
            return sum(_share(split_cells(text, " "), is_value) == 1 for text in texts)
        return sum(_share(split_cells(text, delimiter), is_value) for text in texts if delimiter in text)

    best = max(_DELIMITERS, key=score)
    return best if score(best) else " "


def of_equal_width(
    path: Path, rows: Iterable[TextRow], header: list[str], delimiter: str, may_end_early: bool = False
) -> Iterator[TextRow]:
    """Refuse a row of the wrong width. One that `may_end_early` is filled up with empty cells."""
    width = len(header)
    model = "the header"
    hint = "; decimal commas need quotes, or semicolons between cells" if delimiter == "," else ""
    for row in rows:
        if not width:
            width, model = len(row.cells), f"line {row.line}"
        missing = width - len(row.cells)
        if missing < 0 or (missing > 0 and not may_end_early):
            raise InputError(
                f"{path}, line {row.line} has {len(row.cells)} cells, but {model} has {width}{hint * (missing < 0)}"
            )
        if row.cells != header:  # files that were joined repeat it
            yield TextRow(row.line, row.cells + [""] * missing) if missing else row


def split_rows(lines: Iterable[Line], delimiter: str) -> Iterator[TextRow]:
    """The lines that are neither comments nor empty, split into cells."""
    for number, text in lines:
        if not is_comment(text) and (cells := split_cells(text, delimiter)):
            yield TextRow(number, cells)


def is_comment(text: str) -> bool:
    """Whether a whole line is a comment."""
    return bool(_COMMENT.match(text))


def without_remark(text: str) -> str:
    """A line without a comment at its end."""
    may_have_one = "#" in text or "/" in text or "%" in text  # far quicker than the pattern
    return _REMARK.sub("", text) if may_have_one else text


def split_cells(text: str, delimiter: str) -> list[str]:
    """A line's cells, without quotes and padding, and without a comment or empty cells at its end."""
    text = without_remark(text)
    if delimiter == " ":
        text = _SPACED_UNIT.sub("", _SPACED_COMPLEX.sub(r"\1", " ".join(text.split())))
    try:
        cells = [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:  # a cell past the module's limit
        cells = [text]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _share(cells: list[str], fits: CellTest) -> float:
    """The share of the filled cells that fit, from 0 to 1."""
    judged = [cell for cell in cells[:_JUDGED_CELLS] if cell]
    return sum(map(fits, judged)) / max(len(judged), 1)
