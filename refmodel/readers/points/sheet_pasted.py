"""A constellation pasted from Python or MATLAB as a Sheet: one list, several with names, or a dictionary.

Nothing is evaluated. Around a list there may stand a call like `np.array(...)`, a positive factor and a transpose.
"""

import math
import re
from pathlib import Path

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.numbers import is_number, parse_number
from refmodel.readers.points.list_cells import rows_of_list
from refmodel.readers.points.sheet import MAX_COLUMNS, Sheet, sheet_of_arrays
from refmodel.readers.points.sheet_json import array_of_rows

_MAX_AROUND_CHARACTERS = 300

_REMARK = re.compile(r"(?:#|(?<![\d.])%|```).*")  # not the % of `70%`
_PROMPT = re.compile(r"^[ \t]*(?:>>>?|Out ?\[\d+\]:|In ?\[\d+\]:)", re.MULTILINE)
_CONTINUATION = re.compile(r"\.\.\.[ \t]*(?:[A-Za-z].{0,200})?\n")  # MATLAB lets a remark follow
_LIST = re.compile(r"\[((?:[^\[\]]++|\[[^\[\]]*+\])*+)\]")  # of values, or of lists of them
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

_LABEL = r"""\([01, ]{1,60}\)|'[01]{1,12}'|"[01]{1,12}"|0b[01]{1,12}|\d{1,4}"""
_DICTIONARY_START = re.compile(rf"(?:\w+\s*=\s*)?\{{(?=\s*(?:{_LABEL})\s*:\s*[-+(.\d])")
_ENTRY = re.compile(rf"(?P<label>{_LABEL})\s*:(?P<point>[^,:{{}}]{{1,100}})(?:,|(?=\}}))")


def is_dictionary(text: str) -> bool:
    """Whether a text starts like `{(0, 1): -1+1j` or `{"01": -1+1j`."""
    return bool(_DICTIONARY_START.match(_REMARK.sub("", text).lstrip()))


def sheet_of_dictionary(path: Path, text: str) -> Sheet:
    """The sheet of a text for which `is_dictionary` holds."""
    entries = _REMARK.sub("", text).partition("{")[2]
    rest = _ENTRY.sub("", entries).strip()
    require(rest == "}", f"{path}: {rest[:40]!r} is not LABEL: POINT, or the end of the dictionary")
    pairs = np.array([(re.sub(r"""[(), '"]""", "", label), point) for label, point in _ENTRY.findall(entries)], object)
    return sheet_of_arrays(path, dict(zip(("label", "point"), pairs.T, strict=False)))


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
    before, *pieces = _LIST.split(_code_of(text))
    is_closed = not re.search(r"[\[\]]", "".join([before, *pieces[1::2]]))
    require(is_closed, f"{path} has a list that is not closed, or is nested too deeply")
    require(len(pieces) <= 2 * MAX_COLUMNS, f"{path} has more than the limit of {MAX_COLUMNS} lists")
    arrays: dict[str, np.ndarray] = {}
    for inside, following in zip(pieces[::2], pieces[1::2], strict=True):
        opening = _BEFORE.search(before.lstrip()[-_MAX_AROUND_CHARACTERS:])
        closing = _AFTER.match(following[:_MAX_AROUND_CHARACTERS])
        if not opening or not closing:
            raise _not_evaluated(path, following.partition("\n")[0] if opening else before.rpartition("\n")[2])
        _require_harmless(path, before.removesuffix(opening[0]))
        name = opening["name"] or ""
        require(name not in arrays, f"{path} gives {name or 'a list without a name'} twice: keep one, or name each")
        array = array_of_rows(path, name, rows_of_list(path, inside))
        is_conjugated = closing["transpose"] == "'" and any(cell.rstrip(")")[-1:] in ("i", "j") for cell in array.flat)
        require(not is_conjugated, f"{path}: in MATLAB, ' after a complex list also conjugates it: write .' instead")
        arrays[name] = _scaled(array, _product(path, opening["factor"] or "") * _product(path, closing["factor"]))
        before = following[closing.end() :]
    _require_harmless(path, before)
    return sheet_of_arrays(path, arrays)


def _code_of(text: str) -> str:
    """The text without remarks and prompts, and with continued lines joined."""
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
    scaled = [str(parse_number(cell) * factor) if factor != 1 and is_number(cell) else cell for cell in array.flat]
    return np.array(scaled, dtype=object).reshape(array.shape)
