"""The points of a Sheet. They are found by their names, or else by their content, if only one reading fits."""

import re
from collections.abc import Callable

import numpy as np

from refmodel.errors import require
from refmodel.readers.column_names import ANGLES, SIZES, is_one_of, plain_name
from refmodel.readers.points.probabilities import may_be_probabilities
from refmodel.readers.points.sheet import POINT_COUNTS, Sheet
from refmodel.readers.points.variable import Variable, titles

_KEY = "constellation.points"
_HOW_TO_NAME = f"name the points `I` and `Q`, or `point` if they are one column; or name them, I first, in `{_KEY}`"
_AXIS_WORDS = (("i", "q"), ("r", "i"), ("re", "im"), ("x", "y"))
_SAYS_I = re.compile(r"^re|\b(?:i|re)\b|real|in ?phase")
_SAYS_Q = re.compile(r"^im|\b(?:q|im)\b|imag|quadrature")
_BETWEEN_WORDS = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)")
_LAST_NUMBER = re.compile(r"\d{1,9}(?=\D*$)")
_FEWEST_TELLING_LABELS = 4
"""Two small whole numbers may be anything, so they do not tell how many points there are."""


def point_variables(sheet: Sheet, candidates: list[Variable], rule: str) -> list[Variable]:
    """The points among these variables: one complex or real column, a matrix of I and Q, or I and then Q."""
    is_chosen = rule.lower() not in ("auto", *sheet.lone_names)
    found = sheet.all_named(_KEY, rule) if is_chosen else _by_name(sheet, candidates)
    if not found:
        unclaimed = [each for each in candidates if each.role not in ("label", "probability") and not each.fault]
        found = _by_content(sheet, unclaimed) if sheet.has_names else _by_place(unclaimed)
    angles = list(filter(_is_named_angle, found or candidates))
    problem = f"{titles(angles)} holds angles, which are not read: turn radii and angles into I and Q"
    require(not angles, f"{sheet.path}: {problem}, and name the points so")
    require(found, f"{sheet.path} has {titles(sheet.variables)}: {_HOW_TO_NAME}")
    return found


def points_of(sheet: Sheet, variables: list[Variable]) -> np.ndarray:
    """The checked points in the variables that `point_variables` gives."""
    count = variables[0].count
    for variable in variables:
        sheet.require_count(variable, count)
    columns = [column for variable in variables for column in variable.columns]
    problem = f"the points in {titles(variables)} have {len(columns)} dimensions, and a point has only I and Q"
    require(len(columns) <= 2, f"{sheet.path}: {problem}")
    if len(columns) == 2:
        points = sheet.numbers(columns[0], "I") + 1j * sheet.numbers(columns[1], "Q")
    else:
        points = sheet.numbers(columns[0], "the point", complex)
    require(
        count in POINT_COUNTS,
        f"{sheet.path} has {count} points, from {sheet.place(0)} to {sheet.place(count - 1)}: "
        f"give a power of two from {POINT_COUNTS[0]} to {POINT_COUNTS[-1]}",
    )
    if len(columns) == 1 and not points.imag.any() and variables[0].role != "point":
        require(
            len(set(points)) == count,  # those of I alone, or of I and Q in turn, repeat
            f"{sheet.path}: {variables[0].title} is real, but its values repeat, so it is no PAM: "
            "give I and Q as two columns, or name the levels `point`",
        )
        sheet.warn(f"the points are real, and are read as {count}-PAM on the I axis")
    return points


def _by_name(sheet: Sheet, candidates: list[Variable]) -> list[Variable]:
    """The points if their names are known, and otherwise nothing."""

    def only(what: str, fits: Callable[[Variable], bool]) -> list[Variable]:
        found = list(filter(fits, candidates))
        problem = f"{titles(found[1:])} gives the {what} a second time"
        require(len(found) < 2, f"{sheet.path}: {problem}: keep one column, or name the right ones in `{_KEY}`")
        return found

    quadrature = only("q values", lambda each: each.role == "q")

    def is_whole_point(variable: Variable) -> bool:
        # `x` may be I or the whole point. Beside a Q, real numbers under a name like `point` are no points.
        is_in_the_plane = not variable.is_vector or variable.is_complex
        return (variable.role == "point" and not quadrature) or (variable.role in ("point", "i") and is_in_the_plane)

    if whole := only("point values", is_whole_point):
        return whole
    in_phase = only("i values", lambda each: each.role == "i")
    return in_phase + quadrature if in_phase and quadrature else []


def _by_place(columns: list[Variable]) -> list[Variable]:
    """Columns without names: a complex one, or the first two that are neither labels nor probabilities."""
    coordinates = list(filter(_may_be_coordinates, columns)) or columns
    complex_columns = [column for column in coordinates if column.is_complex]
    is_no_pam = len(coordinates) == 1 and len(set(coordinates[0].columns[0])) < coordinates[0].count
    return complex_columns[:1] or (columns if len(columns) == 2 and is_no_pam else coordinates[:2])


def _by_content(sheet: Sheet, candidates: list[Variable]) -> list[Variable]:
    """Variables with unknown names. Nothing is found if there is more than one way to read them."""
    if any(map(_is_named_angle, candidates)):
        return []
    numeric = [each for each in candidates if np.isnan(each.numbers[0]).mean() < 0.5]
    coordinates = [each for each in numeric if each.role or _may_be_coordinates(each)]
    labels = [each for each in sheet.variables if each.may_be_labels and not each.counts_rows]
    label_counts = {each.count for each in labels if each.count >= _FEWEST_TELLING_LABELS}
    coordinates = [each for each in coordinates if each.count in label_counts] or coordinates

    if in_the_plane := [each for each in coordinates if not each.is_vector or each.is_complex]:
        require(
            all(_differ_only_in_scale(in_the_plane[0], other) for other in in_the_plane[1:]),
            f"{sheet.path}: each of {titles(in_the_plane)} could hold the points: set `{_KEY}` to the right one",
        )
        return in_the_plane[:1]
    if len(coordinates) == 1:
        return coordinates
    axes = [each for each in coordinates if _is_centred(each) and not is_one_of(each.field_name, SIZES)]
    named = [each for each in candidates if _axes_named(each) and not each.may_be_labels]
    if len(axes) < 2 and sorted(map(_axes_named, named)) == ["i", "q"]:  # off centre, or with damaged cells
        axes = named
    if len(axes) != 2 or axes[0].count != axes[1].count:
        return []
    return _with_i_first(sheet, axes)


def _with_i_first(sheet: Sheet, axes: list[Variable]) -> list[Variable]:
    """The two axes in the order that their names tell. Nothing if they tell none."""
    swapped = axes[::-1]
    for pair in (axes, swapped):
        if _are_named_i_and_q(*pair):
            return pair
    if _are_counted(sheet, *axes):
        return axes
    is_table = bool(sheet.places)  # whose order is the user's, so that `ch1,ch0` fits either way
    return swapped if not is_table and _are_counted(sheet, *swapped) else []


def _may_be_coordinates(variable: Variable) -> bool:
    return not variable.may_be_labels and not may_be_probabilities(variable)


def _is_centred(variable: Variable) -> bool:
    """Whether it has values of both signs or only zeros, as I and Q do and a radius does not."""
    values = np.nan_to_num(variable.numbers.real)
    return not values.any() or values.min() < 0 < values.max()


def _differ_only_in_scale(*pair: Variable) -> bool:
    """Whether two variables hold the same points, as `X` and `Xnorm` may."""
    first, second = (
        np.vstack([each.numbers.real, each.numbers.imag]) if each.is_vector else each.numbers.real for each in pair
    )
    if first.shape != second.shape:
        return False
    with np.errstate(all="ignore"):
        return bool(np.linalg.norm(first / np.linalg.norm(first) - second / np.linalg.norm(second)) < 1e-6)


def _words_in_name(variable: Variable) -> str:
    """`symRe_1` -> `sym re 1`."""
    return _BETWEEN_WORDS.sub(" ", variable.field_name[:100]).lower()


def _axes_named(variable: Variable) -> str:
    """`i`, `q`, both or neither."""
    return "".join(axis for axis, says in (("i", _SAYS_I), ("q", _SAYS_Q)) if says.search(_words_in_name(variable)))


def _is_named_angle(variable: Variable) -> bool:
    has_word = any(is_one_of(word, ANGLES) for word in _words_in_name(variable).split())
    return has_word and not _axes_named(variable) and variable.is_vector and not variable.is_complex


def _are_named_i_and_q(first: Variable, second: Variable) -> bool:
    """Whether one has the name of its axis, or each has a word for it, as `Xre` and `Xim` do."""
    name = plain_name(first.field_name)
    renamed = [name[: at.start()] + q + name[at.end() :] for i, q in _AXIS_WORDS for at in re.finditer(i, name)]
    have_words = (_axes_named(first), _axes_named(second)) == ("i", "q") or plain_name(second.field_name) in renamed
    return first.role == "i" or second.role == "q" or have_words


def _are_counted(sheet: Sheet, first: Variable, second: Variable) -> bool:
    """Whether the names say only which comes first, like `Var2` and `Var3`, or a table's `a` and `b`."""
    name = first.field_name[:100]
    if not name:
        return not second.field_name
    if _axes_named(first):  # `Q1` and `Q2` are both Q
        return False
    if sheet.places and len(name) == 1:
        return second.field_name == chr(ord(name) + 1)
    following = _LAST_NUMBER.sub(lambda number: f"{int(number[0]) + 1:0{len(number[0])}}", name)
    return second.field_name == following and following != name
