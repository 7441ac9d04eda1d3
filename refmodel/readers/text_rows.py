"""Lines of text as rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from refmodel.errors import InputError, require
from refmodel.files.inputs import Line

_HEAD_LINES = 400
_HEAD_CHARACTERS = 1 << 16
_EMPTY_ROW_CHARACTERS = " \t\N{NO-BREAK SPACE},;|\"'"
FAILED_CELL = r"#[^\s#a-z]{1,12}[!?]|#(?:NV|(?!I/Q)[^\W\da-z]/[^\W\da-z])\b|#{3,40}(?=[,;\t])"
"""A spreadsheet's #DIV/0! or #N/A, in any language. It starts no comment."""
COMMENT_MARK = re.compile(rf"""\s*["']?(?!{FAILED_CELL})(?:#|%|//|```)+""")
_REMARK = re.compile(r"\s(?:#\s|//|%\s+[A-Za-z]).*")  # not the % of `70 %`
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ([+-]) (?=[\d.,e+-]{0,40}[ij])")  # the sign in `0.7 + 0.7i` or `0.7 + j0.7`
_SPACED_UNIT = re.compile(r"(?<=\w) (?=[(\[][^\d\s]+[)\]])")  # the space in `I (V)`
_C_ARRAY = re.compile(r"\w\s*(?:\[[^\]\n]{0,80}\]\s*){1,3}\w*\s*=\s*(?:\{|$)|>\s*\w+\s*=?\s*\{", re.MULTILINE)


class TextRow(NamedTuple):
    """The cells of one line of a table, still as text, and the number of that line in the file."""

    line: int
    cells: list[str]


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


def refuse_c_array(path: Path, text: str) -> None:
    """Its first values would pass for a title."""
    advice = "save its numbers alone, without the declaration and the braces, a row for each point or beat"
    require(not _C_ARRAY.search(text[:_HEAD_CHARACTERS]), f"{path} holds a C array, and C is not read: {advice}")


def is_comment(text: str) -> bool:
    """Whether a whole line is a comment."""
    return bool(COMMENT_MARK.match(text))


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


def split_rows(lines: Iterable[Line], delimiter: str) -> Iterator[TextRow]:
    """The lines that are neither comments nor empty, split into cells."""
    for number, text in lines:
        if not is_comment(text) and (cells := split_cells(text, delimiter)):
            yield TextRow(number, cells)


def of_width(path: Path, rows: Iterable[TextRow], width: int, model: str) -> Iterator[TextRow]:
    """Refuse a row of another width than that of the `model`, such as `the header`."""
    for row in rows:
        if len(row.cells) != width:
            hint = "; decimal commas need quotes, or semicolons between cells" if len(row.cells) > width else ""
            raise InputError(f"{path}, line {row.line} has {len(row.cells)} cells, but {model} has {width}{hint}")
        yield row
