"""A constellation pasted from Python or MATLAB as a Sheet: one list, or several that are assigned to names.

Nothing is evaluated. Around a list there may stand a call like `np.array(...)`, a positive factor and a transpose.
"""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.list_cells import rows_of_list
from refmodel.readers.numbers import is_number, parse_number
from refmodel.readers.sheet import MAX_COLUMNS, Sheet, sheet_of_arrays
from refmodel.readers.sheet_json import array_of_rows

_MAX_DEPTH = 2
_MAX_AROUND_CHARACTERS = 300

_REMARK = re.compile(r"(?:#|(?<![\d.])%|```).*")  # not the % of `70%`
_PROMPT = re.compile(r"^[ \t]*(?:>>>?|Out ?\[\d+\]:|In ?\[\d+\]:)", re.MULTILINE)
_CONTINUATION = re.compile(r"\.\.\.[ \t]*(?:[A-Za-z].{0,200})?\n")  # MATLAB lets a remark follow
_BRACKET = re.compile(r"[\[\]]")
_LIST_START = re.compile(r"^[ \t]*\[|[=(*-][ \t\n]{0,20}\[", re.MULTILINE)
_TABLE_ROW = re.compile(r"^[ \t,;|\"]*[-+(]?\.?\d", re.MULTILINE)

_FACTOR = r"(?:(?:\w+\.)?sqrt\(\s*[\d.]+\s*\)|(?>\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)"
_TIMES = r"\s*\.?[*/]\s*"
_PRODUCT = rf"{_FACTOR}(?:{_TIMES}{_FACTOR})*"
_CALL = r"(?:\w+\.)*(?:array|asarray|tensor|Tensor|constant)\(\s*"
_ARGUMENT = r"\s*,\s*(?:\w+=)?(?:\([\d, ]*\)|[\w.:'\"<>]+)"  # like `, dtype=complex64` or `, shape=(16,)`
_BEFORE = re.compile(
    rf"""(?:^|[\n;]) \s*
    (?: (?P<name>[A-Za-z_][\w.]*) \s*=\s* | <tf\.Tensor:[^\n]*numpy=\s* )?
    (?: (?P<factor>{_PRODUCT}|\(\s*{_PRODUCT}\s*\)) \s*\.?\*\s* )?
    (?:{_CALL})? \Z""",
    re.VERBOSE,
)
_AFTER = re.compile(
    rf"""(?: (?:{_ARGUMENT})* \s*\)>? )?
    (?P<transpose>\.?')?
    (?P<factor>(?:{_TIMES}{_FACTOR})*)
    [ \t]* (?:;|\n|\Z)""",
    re.VERBOSE,
)
_WORDS = r"[^\W\d](?:[^=(]| \()*"  # a title or an import, but no assignment and no call
_HARMLESS_STATEMENT = re.compile(rf"{_WORDS}|[\w.]+\s*=\s*[-+]?[\d.]+|")
_TERM = re.compile(rf"(?P<operator>[*/]?)[\s(]*(?P<factor>{_FACTOR})")

_COLUMNS_HEADING = re.compile(r"^[ \t]*Columns? \d+(?: (?:through|and) \d+)?:?[ \t]*$", re.MULTILINE)
_ASSIGNMENT = re.compile(r"\s*(?:\w+\s*=)?\s*")


class _PastedList(NamedTuple):
    """A list in the text, with what stands between it and its neighbours."""

    before: str
    inside: str
    """Without the outer brackets."""
    after: str


def is_pasted(text: str) -> bool:
    """Whether the text is lists, and no table that has brackets in a title or a cell."""
    code = _code_of(text)
    if not _LIST_START.search(code[:4096]):
        return False
    head, _, rest = code.partition("[")
    tail = rest.rpartition("]")[2] if "]" in rest else ""
    first_list, _, after_first = rest.partition("]")
    starts_a_row = "\n" not in first_list and re.match(r"[ \t\"]*[,;\t|]?[ \t\"(]*[-+]?\.?\d", after_first)
    has_rows_outside = _TABLE_ROW.search(head.rpartition("\n")[0]) or _TABLE_ROW.search(tail.partition("\n")[2])
    return not starts_a_row and not has_rows_outside


def sheet_of_pasted(path: Path, text: str) -> Sheet:
    """The sheet of a text for which `is_pasted` holds."""
    arrays: dict[str, np.ndarray] = {}
    for pasted in _lists(path, _code_of(text)):
        name, array = _named_array(path, pasted)
        require(name not in arrays, f"{path} gives {name or 'a list without a name'} twice: keep one, or name each")
        require(len(arrays) < MAX_COLUMNS, f"{path} has more than the limit of {MAX_COLUMNS} lists")
        arrays[name] = array
    return sheet_of_arrays(path, arrays)


def _code_of(text: str) -> str:
    """The text without remarks and prompts, and with continued lines joined."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _PROMPT.sub("", _REMARK.sub("", text))
    return _as_list_if_displayed(_CONTINUATION.sub(" ", text))


def _as_list_if_displayed(text: str) -> str:
    """A wide matrix as MATLAB and Octave display it, under `Columns 1 through 4` and so on, in brackets."""
    heading, *blocks = _COLUMNS_HEADING.split(text)
    if not blocks or not _ASSIGNMENT.fullmatch(heading.strip().rpartition("\n")[2]):
        return text
    lines_of_blocks = [block.strip().split("\n") for block in blocks]
    if len({len(lines) for lines in lines_of_blocks}) > 1:
        return text
    rows = ["  ".join(pieces) for pieces in zip(*lines_of_blocks, strict=True)]
    return f"[{';'.join(rows)}]"


def _lists(path: Path, code: str) -> Iterator[_PastedList]:
    """Each outermost list. What follows one is cut at the end of its statement, and the rest precedes the next."""
    depth = 0
    statement_start = 0
    list_start = 0
    for bracket in _BRACKET.finditer(code):
        depth += 1 if bracket[0] == "[" else -1
        require(depth <= _MAX_DEPTH, f"{path} is nested too deeply")
        require(depth >= 0, f"{path} has a ] that closes no list")
        if bracket[0] == "[" and depth == 1:
            list_start = bracket.start()
        if depth > 0:
            continue
        following = code[bracket.end() : bracket.end() + _MAX_AROUND_CHARACTERS]
        after = _AFTER.match(following)
        if after is None:
            raise _not_evaluated(path, following.partition("\n")[0])
        yield _PastedList(code[statement_start:list_start], code[list_start + 1 : bracket.start()], after[0])
        statement_start = bracket.end() + after.end()
    require(depth == 0, f"{path} has a list that is not closed with ]")
    _require_harmless(path, code[statement_start:])


def _named_array(path: Path, pasted: _PastedList) -> tuple[str, np.ndarray]:
    """The name that a list is assigned to, if any, and its cells as text."""
    own_text = pasted.before.lstrip()[-_MAX_AROUND_CHARACTERS:]
    before = _BEFORE.search(own_text)
    after = _AFTER.match(pasted.after)
    if before is None or after is None:
        raise _not_evaluated(path, own_text.rpartition("\n")[2])
    _require_harmless(path, pasted.before.removesuffix(before[0]))

    name = before["name"] or ""
    array = array_of_rows(path, name, rows_of_list(path, pasted.inside))
    is_complex = any(cell.rstrip(")").endswith(("i", "j")) for cell in array.flat)
    require(
        not (after["transpose"] == "'" and is_complex),
        f"{path}: in MATLAB, ' after a complex list also conjugates it: write .' or leave it out",
    )
    factor = _product(path, before["factor"] or "") * _product(path, after["factor"])
    return name, array if factor == 1 else _scaled(array, factor)


def _require_harmless(path: Path, code: str) -> None:
    """Refuse a statement that may change a list, like `x = x * 1j`."""
    for statement in re.split(r"[\n;]", code):
        if not _HARMLESS_STATEMENT.fullmatch(statement.strip()[:_MAX_AROUND_CHARACTERS]):
            raise _not_evaluated(path, statement)


def _not_evaluated(path: Path, code: str) -> InputError:
    return InputError(f"{path}: code like {code.strip()[:40]!r} is not evaluated: paste the numbers that it gives")


def _product(path: Path, text: str) -> float:
    """The value of positive factors like `1/sqrt(10)` or `* 0.5`, and 1 for none."""
    product = 1.0
    for term in _TERM.finditer(text):
        root, _, number = term["factor"].removesuffix(")").rpartition("(")
        value = float(number) if is_number(number) else 0.0
        require(0 < value < math.inf, f"{path}: the factor {term['factor']!r} must be a positive number")
        value = math.sqrt(value) if root else value
        product = product / value if term["operator"] == "/" else product * value
    return product


def _scaled(array: np.ndarray, factor: float) -> np.ndarray:
    """Cells that are no numbers stay as they are, to be named later."""
    scaled = [str(parse_number(cell) * factor) if is_number(cell) else cell for cell in array.flat]
    return np.array(scaled, dtype=object).reshape(array.shape)
