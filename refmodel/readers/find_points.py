"""Finding which variables of a Sheet hold the points: by their names, or else by their shape and content."""

import re
from collections.abc import Callable

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers import contents
from refmodel.readers.column_names import Role, is_angle, plain_name
from refmodel.readers.sheet import Sheet, Variable, titles

_HOW_TO_NAME = "name the points `I` and `Q`, or `point` if they are one column; `probability` and `label` are optional"
_AXIS_WORDS = (("i", "q"), ("r", "i"), ("re", "im"), ("real", "imag"), ("x", "y"), ("1", "2"))
_FEWEST_TELLING_LABELS = 4
"""Two small whole numbers may be anything, so they do not tell how many points there are."""


def point_variables(sheet: Sheet, candidates: list[Variable]) -> list[Variable]:
    """The points among these variables: one complex or real column, a matrix of I and Q, or I and then Q."""
    named = _by_name(sheet, candidates)
    if named:
        return named
    unclaimed = [each for each in candidates if each.role not in ("label", "probability") and not each.fault]
    found = _by_content(sheet, unclaimed) if sheet.has_names else _by_position(unclaimed)
    require(found, f"{sheet.path} has {titles(sheet.variables)}: {_HOW_TO_NAME}")
    return found


def _by_name(sheet: Sheet, candidates: list[Variable]) -> list[Variable]:
    """The points if their names are known, and otherwise nothing."""
    with_q = any(variable.role == "q" for variable in candidates)

    def is_whole_point(variable: Variable) -> bool:
        # `x` may be I or the whole point. Beside a Q, real numbers under a name like `point` are no points.
        if variable.role == "point" and not with_q:
            return True
        is_vector = len(variable.columns) == 1
        return variable.role in ("point", "i") and (not is_vector or contents.is_complex(variable))

    whole = _only(sheet, candidates, "point", is_whole_point)
    if whole:
        return whole
    in_phase = _only(sheet, candidates, "i", lambda variable: variable.role == "i")
    quadrature = _only(sheet, candidates, "q", lambda variable: variable.role == "q")
    return in_phase + quadrature if in_phase and quadrature else []


def _only(sheet: Sheet, candidates: list[Variable], role: Role, fits: Callable[[Variable], bool]) -> list[Variable]:
    """The one variable that fits, or none."""
    found = [variable for variable in candidates if fits(variable)]
    if len(found) > 1:
        raise InputError(f"{sheet.path}: {found[1].title} gives the {role} values a second time: keep one column")
    return found


def _by_position(columns: list[Variable]) -> list[Variable]:
    """Columns without names: a complex one, or the first two that are neither labels nor probabilities."""
    coordinates = [column for column in columns if _may_be_coordinates(column)] or columns
    complex_columns = [column for column in coordinates if contents.is_complex(column)]
    if complex_columns:
        return complex_columns[:1]
    is_no_pam = len(coordinates) == 1 and len(set(coordinates[0].columns[0])) < coordinates[0].count
    return columns if len(columns) == 2 and is_no_pam else coordinates[:2]


def _by_content(sheet: Sheet, candidates: list[Variable]) -> list[Variable]:
    """Variables with unknown names. Nothing is found if there is more than one way to read them."""
    if any(is_angle(variable.field_name) for variable in candidates):
        return []
    numeric = [variable for variable in candidates if contents.is_numeric(variable)]
    coordinates = [variable for variable in numeric if variable.role or _may_be_coordinates(variable)]
    label_counts = _label_counts(sheet)
    coordinates = [variable for variable in coordinates if variable.count in label_counts] or coordinates

    in_the_plane = [variable for variable in coordinates if len(variable.columns) > 1 or contents.is_complex(variable)]
    if in_the_plane:
        first, *others = in_the_plane
        require(
            all(_differ_only_in_scale(first, other) for other in others),
            f"{sheet.path}: each of {titles(in_the_plane)} could hold the points: name the right one `points`",
        )
        return [first]
    if len(coordinates) == 1:
        return coordinates
    axes = [variable for variable in coordinates if contents.is_centred(variable)]
    if len(axes) == 2 and axes[0].count == axes[1].count:
        return _i_and_q(sheet, *axes)
    return []


def _may_be_coordinates(variable: Variable) -> bool:
    return not contents.may_be_labels(variable) and not contents.may_be_probabilities(variable)


def _label_counts(sheet: Sheet) -> set[int]:
    """The lengths of what looks like labels. Points of another length are less likely the ones that are meant."""
    labels = [each for each in sheet.variables if contents.may_be_labels(each) and not contents.counts_rows(each)]
    return {variable.count for variable in labels if variable.count >= _FEWEST_TELLING_LABELS}


def _differ_only_in_scale(first: Variable, second: Variable) -> bool:
    """Whether two variables hold the same points, as `X` and `Xnorm` may."""
    first_values = _coordinates(first)
    second_values = _coordinates(second)
    if first_values.shape != second_values.shape:
        return False
    with np.errstate(all="ignore"):
        first_scaled = first_values / np.linalg.norm(first_values)
        second_scaled = second_values / np.linalg.norm(second_values)
        return bool(np.linalg.norm(first_scaled - second_scaled) < 1e-6)


def _coordinates(variable: Variable) -> np.ndarray:
    """Every I, and then every Q."""
    values = np.array([number for column in variable.columns for number in contents.numbers_in(column)], complex)
    return values.real if len(variable.columns) > 1 else np.concatenate([values.real, values.imag])


def _i_and_q(sheet: Sheet, first: Variable, second: Variable) -> list[Variable]:
    """The two axes in their order, by their names or else by their place in a table."""
    if _are_named_i_and_q(first, second):
        return [first, second]
    if _are_named_i_and_q(second, first):
        return [second, first]
    return [first, second] if sheet.is_table else []


def _are_named_i_and_q(first: Variable, second: Variable) -> bool:
    """Whether one has the name of its axis, or their names differ only in a word for it, as `Xre` and `Xim` do."""
    if first.role == "i" or second.role == "q":
        return True
    name = plain_name(first.field_name)
    for i_word, q_word in _AXIS_WORDS:
        for word in re.finditer(i_word, name):
            if name[: word.start()] + q_word + name[word.end() :] == plain_name(second.field_name):
                return True
    return False
