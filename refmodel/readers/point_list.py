"""A Sheet as checked points, probabilities and labels. A guess at what a variable holds comes with a warning."""

from dataclasses import dataclass

import numpy as np

from refmodel.constellation import MAX_BITS, MIN_BITS
from refmodel.errors import InputError, require
from refmodel.readers import contents
from refmodel.readers.cells import numbers_of, require_count
from refmodel.readers.column_names import is_row_number
from refmodel.readers.find_labels import (
    FileLabels,
    chosen_labels,
    chosen_variables,
    found_labels,
    with_bit_columns_joined,
)
from refmodel.readers.find_points import point_variables
from refmodel.readers.probabilities import Probabilities, probabilities_of, probability_variable
from refmodel.readers.sheet import MAX_POINTS, MIN_POINTS, Sheet, Variable, titles


@dataclass(frozen=True)
class PointList:
    """A constellation as its file lists it: in the order of the rows, and at the file's scale."""

    points: np.ndarray
    """Complex, of shape (2^M,)."""
    probabilities: Probabilities
    labels: FileLabels | None
    """None if the file has no labels, or if they are not wanted."""
    counters: list[Variable]
    """Unused variables that count the rows under an unknown name. They may be meant as labels."""


def point_list_of(sheet: Sheet, label_rule: str) -> PointList:
    """Read and check the numbers of a sheet. `label_rule` is the spec's `constellation.labels`."""
    sheet = with_bit_columns_joined(sheet)
    chosen = chosen_variables(sheet, label_rule)
    unused = _without(sheet.variables, chosen)

    of_points = point_variables(sheet, unused)
    points = _points(sheet, of_points)
    count = len(points)
    unused = _without(unused, of_points)

    of_probabilities = probability_variable(sheet, unused, count)
    probabilities = probabilities_of(sheet, of_probabilities, count)
    unused = _without(unused, [of_probabilities])

    labels = None
    if chosen:
        labels = chosen_labels(sheet, chosen, count)
    elif label_rule == "auto":
        labels = found_labels(sheet, unused, count)
    of_labels = labels.variables if labels else []
    unused = _without(unused, of_labels)

    _tell_guesses(sheet, of_points, of_probabilities, [] if chosen else of_labels)
    _tell_unused(sheet, unused)
    counters = [variable for variable in unused if variable.count == count and contents.counts_rows(variable)]
    return PointList(points, probabilities, labels, [each for each in counters if not is_row_number(each.field_name)])


def _without(variables: list[Variable], used: list[Variable] | list[Variable | None]) -> list[Variable]:
    return [variable for variable in variables if variable not in used]


def _points(sheet: Sheet, variables: list[Variable]) -> np.ndarray:
    """The points of one or two variables, as `point_variables` gives them."""
    count = variables[0].count
    for variable in variables:
        require_count(sheet, variable, count)
    columns = [column for variable in variables for column in variable.columns]
    require(
        len(columns) <= 2,
        f"{sheet.path}: the points in {titles(variables)} have {len(columns)} dimensions, and a point has only I and Q",
    )
    if len(columns) == 2:
        in_phase = numbers_of(sheet, columns[0], "I", float)
        quadrature = numbers_of(sheet, columns[1], "Q", float)
        points = in_phase + 1j * quadrature
    else:
        points = numbers_of(sheet, columns[0], "the point", complex)

    require(
        count in [1 << bits for bits in range(MIN_BITS, MAX_BITS + 1)],
        f"{sheet.path} has {count} points, from {sheet.place(0)} to {sheet.place(count - 1)}: "
        f"give a power of two from {MIN_POINTS} to {MAX_POINTS}",
    )
    if len(columns) == 1 and not points.imag.any():
        _check_levels(sheet, variables[0], points.real)
    return points


def _check_levels(sheet: Sheet, variable: Variable, levels: np.ndarray) -> None:
    """A real vector is PAM, unless its values repeat, as those of I alone or of I and Q in turn do."""
    if variable.role == "point":
        return
    if len(set(levels.tolist())) < len(levels):
        raise InputError(
            f"{sheet.path}: {variable.title} is real, but its values repeat, so it is no PAM: "
            "give I and Q as two columns, or name the levels `point`"
        )
    sheet.warn(f"the points are real, and are read as {len(levels)}-PAM on the I axis")


def _tell_guesses(sheet: Sheet, points: list[Variable], probabilities: Variable | None, labels: list[Variable]) -> None:
    """Say what each variable was taken for, unless its name says so. Points alone need no word."""
    if len(sheet.variables) == len(points) and not sheet.has_names and not labels:
        return
    meanings = ["I", "Q"] if len(points) == 2 else ["the points"]
    guesses = [f"{each.title} as {meaning}" for each, meaning in zip(points, meanings, strict=True) if not each.role]
    guesses += [f"{variable.title} as the labels" for variable in labels if variable.role != "label"]
    if probabilities is not None and probabilities.role != "probability":
        guesses.append(f"{probabilities.title} as the probabilities")
    if guesses:
        sheet.warn(f"by shape and content, we read {', '.join(guesses)}")


def _tell_unused(sheet: Sheet, unused: list[Variable]) -> None:
    """A column without a name cannot be left out, unless it is labels that are not wanted or a count of the rows."""
    if not sheet.has_names:
        strays = [variable for variable in unused if not variable.fault and not contents.may_be_labels(variable)]
        require(
            not strays,
            f"{sheet.path} has {len(sheet.variables)} unnamed columns, and {titles(strays)} fits nothing: "
            "give I and Q or complex points, and name the columns, like I,Q,probability,label",
        )
    named = [variable for variable in unused if variable.name and variable.role != "label"]
    if named:
        sheet.warn(f"{titles(named)} not used: the known names are I, Q, point, probability and label")
