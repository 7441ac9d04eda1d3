"""A Sheet as checked points, probabilities and labels. A warning tells what each unknown name turned out to hold."""

from typing import NamedTuple

import numpy as np

from refmodel.errors import require
from refmodel.readers.points import probabilities
from refmodel.readers.points.find_labels import (
    FileLabels,
    chosen_labels,
    chosen_variables,
    found_labels,
    with_bits_joined,
)
from refmodel.readers.points.find_points import point_variables, points_of
from refmodel.readers.points.sheet import Sheet
from refmodel.readers.points.variable import Variable, titles
from refmodel.spec.constellation import PROBABILITY_RULES


class FileRules(NamedTuple):
    """The keys of these names in the spec's `constellation`."""

    points: str
    labels: str
    probabilities: str


class PointList(NamedTuple):
    """A constellation as its file lists it: in the order of the rows, and at the file's scale."""

    points: np.ndarray
    """Complex, of shape (2^M,)."""
    probabilities: probabilities.Probabilities
    labels: FileLabels | None
    """None if the file has no labels, or if they are not wanted."""
    counters: list[Variable]
    """Unused variables that count the rows under an unknown name. They may be meant as labels."""


def point_list_of(sheet: Sheet, rules: FileRules) -> PointList:
    """Read and check the numbers of a sheet."""
    point_rule, label_rule, probability_rule = rules
    sheet = with_bits_joined(sheet)
    chosen = chosen_variables(sheet, label_rule)
    is_named = probability_rule not in PROBABILITY_RULES
    of_probabilities = sheet.named(probabilities.KEY, probability_rule) if is_named else None
    unused = [each for each in sheet.variables if each not in (*chosen, of_probabilities)]

    of_points = point_variables(sheet, unused, point_rule)
    points = points_of(sheet, of_points)
    count = len(points)
    parts = ["I", "Q"] if len(of_points) == 2 else ["the points"]
    found = dict(zip(of_points, parts, strict=False)) if point_rule == "auto" else {}
    unused = [each for each in unused if each not in of_points]

    if probability_rule == "auto":
        of_probabilities = probabilities.probability_variable(sheet, unused, count)
    shares = probabilities.probabilities_of(sheet, of_probabilities, count, is_named)
    unused = [each for each in unused if each is not of_probabilities]

    labels = chosen_labels(sheet, chosen, count, label_rule) if chosen else None
    if label_rule == "auto" and (labels := found_labels(sheet, unused, count)):
        found |= dict.fromkeys(labels.variables, "the labels")
    if of_probabilities and not is_named:
        found[of_probabilities] = "the probabilities"
    unused = [each for each in unused if each not in found]
    if probability_rule == "auto" and not of_probabilities:
        passed_over = [each for each in unused if label_rule == "auto" or each.role or not each.may_be_labels]
        probabilities.refuse_unused_weights(sheet, passed_over if sheet.has_names else [], count)

    if point_rule != "auto" and not sheet.places:
        _refuse_anothers_variables(sheet, of_points[0], found, unused)
    _tell_what_was_read(sheet, found, unused if probability_rule == "auto" or sheet.has_names else [])
    counters = [each for each in unused if each.count == count and each.counts_rows]
    return PointList(points, shares, labels, [each for each in counters if not each.is_named_index])


def _refuse_anothers_variables(
    sheet: Sheet, points: Variable, found: dict[Variable, str], unused: list[Variable]
) -> None:
    """The spec chose among several sets of points. Only a struct tells to which of them the rest belongs."""
    others = [each for each in unused if each.role in ("point", "q") or each.is_complex or len(each.columns) == 2]
    struct = points.name.rpartition(".")[0]
    loose = [each for each in found if not struct or each.name.rpartition(".")[0] != struct]
    require(
        not (others and loose),
        f"{sheet.path}: {titles(loose)} may belong to {titles(others)}, and not to {points.title}: set "
        f"`{probabilities.KEY}` to a name or `uniform`, and `constellation.labels` to a name, `rows` or `gray`",
    )


def _tell_what_was_read(sheet: Sheet, found: dict[Variable, str], unused: list[Variable]) -> None:
    """A column without a name cannot be left out, unless it is labels that are not wanted or a count of the rows."""
    strays = [each for each in unused if not each.fault and not each.may_be_labels]
    require(
        sheet.has_names or not strays,
        f"{sheet.path} has {len(sheet.variables)} unnamed columns, and {titles(strays)} fits nothing: "
        "give I and Q or complex points, and name the columns, like I,Q,probability,label. "
        f"`{probabilities.KEY}: uniform` leaves it out",
    )
    is_just_points = not sheet.has_names and not unused and set(found.values()) <= {"I", "Q", "the points"}
    unnamed = [each for each in found if not each.role or (found[each] == "the labels" and each.role != "label")]
    if unnamed and not is_just_points:
        sheet.warn(f"by shape and content, we read {', '.join(f'{each.title} as {found[each]}' for each in unnamed)}")
    if named := [each for each in unused if each.name and each.role not in ("label", "probability")]:
        hint = "" if any(each.role for each in named) else ": the known names are I, Q, point, probability and label"
        sheet.warn(f"{titles(named)} not used{hint}")
