"""Tables in text. The first lines settle the delimiter, the header and the decimal mark; the rest streams.

A line that is damaged but shaped like data stays a row, and whoever reads its cells refuses it.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, pairwise, takewhile, zip_longest
from pathlib import Path

from refmodel.errors import require
from refmodel.files.inputs import Line
from refmodel.readers import text_rows
from refmodel.readers.column_names import is_known_name
from refmodel.readers.numbers import has_decimal_comma, is_number
from refmodel.readers.text_rows import COMMENT_MARK, TextRow, is_comment, split_cells

TITLES = "above the data, as titles"
_JUDGED_CELLS = 32
"""A row is judged, as data or as a header, by this many of its cells."""
_DELIMITERS = (";", "\t", "|", ",", " ")
"""Of two that fit equally well, the earlier wins: `1,5;2,5` has decimal commas."""
_MISSING = re.compile(rf"{text_rows.FAILED_CELL}|#+|--?|\?|(?i:<?n\.?/?a\.?>?|null|none|missing|err(?:or|:\d+)?)")
_DAMAGED = re.compile(rf"{_MISSING.pattern}|[-+.(]?\d[\W\d]*\w?[\W\d]*")  # also `32-`, `1.2.3` and `5V`
_UNIT_OR_RULER = re.compile(r"[(\[]\D*[)\]]|[munµ]?[Vs]|(?i:volts?|seconds?|dBm?|a\.u\.|lsb)|%|:?[-=]{3,}:?")
_HEADER_OF_R = re.compile(r'(?:""[,;])?"x"')  # without the quotes, it could be an undefined word
_MAY_BE_A_NAME = re.compile(r"(?![-+\d.:/]+$)[^,;=]*")  # no setting, like `Gain,12` or `sep=;`
_ONE_DECIMAL = re.compile(r"-?(?:0|[1-9]\d*)(?:,\d+(?:[eE][+-]?\d+)?)?")
_NO_TWO_INTEGERS = re.compile(r"^-0,|,0\d")

CellTest = Callable[[str], bool]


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
        self._lines = text_rows.filled(lines, self.left_out)
        top = dict(text_rows.take_head(self._lines))
        texts = [text for text in top.values() if not is_comment(text)]
        text_rows.refuse_c_array(path, "\n".join(texts))
        self.delimiter = self._best_delimiter(texts)

        rows = list(text_rows.split_rows(top.items(), self.delimiter))
        start = 1 if len(rows) > 1 and _HEADER_OF_R.fullmatch(texts[0]) else self._first_data(rows)
        self._first = rows[start]
        names, first_line = self._find_header(rows[:start], top)
        self.header = self._repeated_header = names
        """The names of the columns. Empty if there are none."""
        self.head = list(self._split(line for line in top.items() if line[0] >= first_line))
        """The first rows of data, at least one."""
        require(self.head, f"{path} has no row below its header")
        self.decimal_comma = any(has_decimal_comma(cell) for row in self.head for cell in row.cells)
        """Whether `head` shows that the file writes 0,5 for a half."""

    def rows(self) -> Iterator[TextRow]:
        """All rows of data, once. They are equally wide: under a header, one that ends early gains empty cells."""
        rows: Iterable[TextRow] = chain(self.head, self._split(self._lines))
        if not self.header:
            return text_rows.of_width(self._path, rows, len(self.head[0].cells), f"line {self.head[0].line}")
        width = len(self.header)
        rows = (TextRow(line, cells + [""] * (width - len(cells))) for line, cells in rows)
        return text_rows.of_width(self._path, rows, width, "the header")

    @property
    def starts_like_a_data_frame(self) -> bool:
        """Whether the first row is `0,1` or the like, which is how pandas names columns that have no names."""
        first = self.head[0].cells
        numbers = first[1:] if first[0] == "" else first  # the index has no name
        return not self.header and len(self.head) > 1 and numbers == [str(number) for number in range(len(numbers))]

    def take_first_row_as_header(self) -> None:
        """For a row that looks like data, and is known not to be. Later rows that equal it are data."""
        require(len(self.head) > 1, f"{self._path} has no row below its header")
        self.header = self.head.pop(0).cells

    def _split(self, lines: Iterable[Line]) -> Iterator[TextRow]:
        for number, text in lines:
            cells = split_cells(text, self.delimiter)
            if is_comment(text) and not self._is_row_with_a_mark(cells):
                self.left_out["comments"] += 1
            elif cells and cells != self._repeated_header:  # files that were joined repeat it
                yield TextRow(number, cells)

    def _is_row_with_a_mark(self, cells: list[str]) -> bool:
        """Whether a line starts like a comment only because its first cell does, as `#####` or a name `#2` does."""
        model = self._first.cells
        first = COMMENT_MARK.sub("", cells[0], count=1) if cells else " "
        if len(cells) != len(model) or first.startswith(" ") or (len(cells) > 1 and self.delimiter == " "):
            return False
        if len(cells) == 1:
            return cells[0].startswith("###") and not first
        is_commented_out = is_number(first) and is_number(model[0])
        return not is_commented_out and (is_number(cells[-1]) or cells[-1].startswith("#"))

    def _best_delimiter(self, texts: list[str]) -> str:
        """The one that makes the most values of the lines. Spaces count only where they part nothing but values."""
        if self._is_one_column_with_commas(texts):
            return " "

        def score(delimiter: str) -> float:
            shares = [_share(split_cells(text, delimiter), self._is_value) for text in texts]
            if delimiter == " ":
                return shares.count(1)
            return sum(share for share, text in zip(shares, texts, strict=True) if delimiter in text)

        best = max(_DELIMITERS, key=score)
        return best if score(best) else " "

    def _is_one_column_with_commas(self, texts: list[str]) -> bool:
        """Lines like `1,5` are two integers, unless one is like `-0,5` or `1,05`, or a single name stands above."""
        numbers = list(takewhile(_ONE_DECIMAL.fullmatch, reversed(texts)))
        above = "".join(texts[: len(texts) - len(numbers)][-1:])
        are_padded_words = all(len(text) == 2 * text.find(",") + 1 > 3 for text in numbers)
        is_shown = any(map(_NO_TWO_INTEGERS.search, numbers)) and "," not in above and not are_padded_words
        return bool(numbers) and (is_shown or (above.isidentifier() and self._is_name(above)))

    def _first_data(self, rows: list[TextRow]) -> int:
        """The first row of nothing but values, or an earlier one that is shaped like the row below it.

        Above a header with a known name, only the first kind counts: instruments put lines like `Gain,12` there.
        """
        judged = [row.cells[:_JUDGED_CELLS] for row in rows]
        start = next((at for at, cells in enumerate(judged) if _share(cells, self._could_be_data) == 1), len(rows))
        wordy = [at for at in range(start) if not any(map(is_number, judged[at]))]
        header = next((at for at in wordy if any(map(self._is_name, judged[at]))), -1)
        for at, (cells, below) in list(enumerate(pairwise([*judged, *judged[-1:]])))[header + 1 : start]:
            width = len(below)
            has_number = any(is_number(cell) or _DAMAGED.fullmatch(cell[:40]) for cell in cells)
            ends = (cells[:width], cells[-width:]) if 1 < width < len(cells) else ()
            has_row = any(all(map(is_number, end)) for end in ends)  # as `1 2 OK` has
            if (has_row or (has_number and len(cells) == width)) and any(map(self._could_be_data, below)):
                return at
        require(start < len(rows), f"{self._path} has no row of numbers near its top")
        return start

    def _could_be_data(self, cell: str) -> bool:
        """A number may have a stray character beside it, which is often unseen."""
        return bool(self._is_value(cell) or _MISSING.fullmatch(cell) or is_number(re.sub(r"[^ -~]", "", cell)))

    def _find_header(self, above: list[TextRow], top: dict[int, str]) -> tuple[list[str], int]:
        """The names, and the line from which all is data. Below known names, only their units are not."""
        has_units = len(above) > 1 and _share(above[-1].cells, _UNIT_OR_RULER.fullmatch) >= 0.4
        known = [row for row in above if self._are_known(row.cells, self.delimiter)]
        if has_units:
            self.left_out[TITLES] += len(above) - 2
            decibels = [f" {unit}" if "db" in unit.lower() else "" for unit in above[-1].cells]  # they change a name
            names = [name + unit for name, unit in zip_longest(above[-2].cells, decibels, fillvalue="")]
            return names[: len(above[-2].cells)], above[-1].line + 1
        if known:
            self.left_out[TITLES] += above.index(known[-1])
            return known[-1].cells, known[-1].line + 1
        comments = [text for number, text in top.items() if number < self._first.line and is_comment(text)]
        named = (self._names_in(COMMENT_MARK.sub("", text, count=1), is_comment=True) for text in reversed(comments))
        in_comment = next(filter(None, named), [])
        in_title = self._names_in(top[above[-1].line], is_comment=False) if above and not in_comment else []
        self.left_out[TITLES] += len(above) - bool(in_title)
        return in_comment or in_title, self._first.line

    def _are_known(self, names: list[str], delimiter: str) -> bool:
        """Two known names make a header of any width, but not among spaces, where they may be words of a title."""
        width = len(self._first.cells)
        count = sum(map(self._is_name, names[:_JUDGED_CELLS]))
        return (len(names) == width and 2 * count > width) or (count >= 2 and delimiter != " ")

    def _names_in(self, text: str, is_comment: bool) -> list[str]:
        """A name for each column, or none. A header need not have the data's delimiter, as numpy.savetxt's shows."""
        width = len(self._first.cells)
        tabbed = re.sub(r"\s{2,}", "\t", text.strip())
        splits = [(each, split_cells(text, each)) for each in (self.delimiter, *_DELIMITERS)]
        for delimiter, names in [*splits, ("\t", split_cells(tabbed, "\t"))]:
            is_plainly_split = (width > 1 and delimiter != " ") or (delimiter == self.delimiter and not is_comment)
            are_names = all(map(str.isidentifier if is_comment else _MAY_BE_A_NAME.fullmatch, names))
            if len(names) == width and ((is_plainly_split and are_names) or self._are_known(names, " ")):
                return names
        return []


def _share(cells: list[str], fits: Callable[[str], object]) -> float:
    """The share of the filled cells that fit, from 0 to 1."""
    judged = [cell for cell in cells[:_JUDGED_CELLS] if cell]
    return sum(1 for cell in judged if fits(cell)) / max(len(judged), 1)
