"""What stands within the brackets of a Python or MATLAB list, split into rows and cells."""

import re
from itertools import islice
from pathlib import Path

from refmodel.errors import require
from refmodel.readers.points.sheet import MAX_COLUMNS, MAX_POINTS

_MAX_CELLS = MAX_POINTS * MAX_COLUMNS
_PRINTED_LINE_CHARACTERS = range(58, 76)
"""The length of a line that NumPy has wrapped, which it does at 75 characters."""
_DIGITS = re.compile(r"\d+")
_SCALAR_TYPE = re.compile(r"\b(?:np|numpy)\.\w+\(([^()]*)\)")  # NumPy 2 shows an item as np.complex128(1+1j)
_INNER_LIST = re.compile(r"\[([^\[\]]*)\]|\(([^(),]*,[^()]*)\)")  # a tuple has a comma, and (1+1j) has none

# NumPy and PyTorch write both parts of every number with a point, and pad the real part with spaces.
_PRINTED_PART = r"\d{1,30}\.\d{0,30} {0,30}(?:e[+-]\d+)?"
_PRINTED_COMPLEX = re.compile(rf"-?{_PRINTED_PART}[+-]{_PRINTED_PART}j")

# In MATLAB `1 - 1i` is one number, and `1 -1i` is two.
_SPACED_OPERATOR = re.compile(r"(?<=[\d.ij]) ([-+*]) ")
_CELL = re.compile(r"""'[^']*'|"[^"]*"|\([^()]*\)|[^\s,]+""")


def rows_of_list(path: Path, inside: str) -> list[list[str]]:
    """The rows of a matrix. A vector gives a row for each of its cells."""
    require("..." not in inside, f"{path} leaves values out, where it has `...`: print the whole list")
    rows = _rows(path, _SCALAR_TYPE.sub(r"\1", inside))
    require(rows, f"{path} has an empty list")
    require(sum(map(len, rows)) <= _MAX_CELLS, f"{path} has a list of over {_MAX_CELLS:,} values")
    return [[cell] for cell in rows[0]] if len(rows) == 1 else rows


def _rows(path: Path, inside: str) -> list[list[str]]:
    if _holds_only(_INNER_LIST, inside):
        return [_cells(inner[1] or inner[2] or "") for inner in islice(_INNER_LIST.finditer(inside), _MAX_CELLS + 1)]
    if _holds_only(_PRINTED_COMPLEX, inside):
        return [_cells(inside)]

    lines = [line.strip() for line in re.split(r"[;\n]", inside, maxsplit=_MAX_CELLS)]
    lines = [line for line in lines if line]
    rows = [_cells(line) for line in lines]
    if ";" in inside or not _is_wrapped(path, inside, rows):
        return rows
    return [[cell for row in rows for cell in row]]


def _is_wrapped(path: Path, inside: str, rows: list[list[str]]) -> bool:
    """Whether the lines are one long vector, as in Python. In MATLAB, each line is a row of a matrix."""
    lines = [line.rstrip() for line in inside.split("\n") if line.strip()]
    ends_in_commas = all(line.endswith(",") for line in lines[:-1])
    is_rectangle = len({len(row) for row in rows}) <= 1
    if ends_in_commas or not is_rectangle:
        return True
    if len(lines[0].strip()) not in _PRINTED_LINE_CHARACTERS:
        return False

    # NumPy sets the numbers below each other, and starts each later line with one space in place of the bracket.
    printed = [f" {lines[0]}", *lines[1:]]
    first_digits_ends = {match.end() if (match := _DIGITS.search(line)) else 0 for line in printed}
    require(
        len(first_digits_ends) == 1,
        f"{path}: the lines of its list may be the rows of a matrix, or one long vector: "
        "end each row with a semicolon, or each line of a vector with a comma",
    )
    return True


def _cells(text: str) -> list[str]:
    if _holds_only(_PRINTED_COMPLEX, text):
        return [number.replace(" ", "") for number in _PRINTED_COMPLEX.findall(text)]
    text = _SPACED_OPERATOR.sub(r"\1", " ".join(text.split()))
    return [cell[0].strip("'\"") for cell in islice(_CELL.finditer(text), _MAX_CELLS + 1)]


def _holds_only(pattern: re.Pattern[str], text: str) -> bool:
    """Whether the text has matches of the pattern, and nothing but separators between them."""
    rest, count = pattern.subn("", text)
    return count > 0 and not rest.strip(", \t\n")
