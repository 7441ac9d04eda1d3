"""Finding which variable of a Sheet holds the labels. What could be a labelling is never passed over in silence."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.column_names import is_one_of, plain_name
from refmodel.readers.points.label_cells import labels_of, side_by_side
from refmodel.readers.points.sheet import Sheet
from refmodel.readers.points.variable import Variable, is_count, titles
from refmodel.spec.constellation import LABEL_RULES

_KEY = "constellation.labels"
_TO_LEAVE_OUT = f"set `{_KEY}` to the name of the labels, or to `rows` or `gray`"
_INDEXED_POINTS = re.compile(r"points\[(?P<name>.+)\]", re.IGNORECASE)
_GNU_RADIO_MAP = re.compile(r".*(?:sym_map|pre_diff_code)", re.IGNORECASE)
_LABEL_NAME = re.compile(r"l\d*|l(?:ab|bl|dec|int)\w*|\w*label\w*")


class FileLabels(NamedTuple):
    """The labels that a file gives its points."""

    variables: list[Variable]
    """Those that hold them. Several hold the same labels, as bits and as integers, say."""
    values: np.ndarray


def with_bits_joined(sheet: Sheet) -> Sheet:
    """The sheet with one variable in place of a column for each bit of the labels. It has the first one's name."""
    bits = [each for each in sheet.variables if each.is_vector and each.role in (None, "label") and each.is_bits]
    others = [each for each in sheet.variables if each not in bits]
    has_other_points = others and (sheet.has_names or not all(each.may_be_labels for each in others))
    if len(bits) < 2 or not has_other_points or any(not each.count == bits[0].count <= 1 << len(bits) for each in bits):
        return sheet
    if "lsb" in bits[0].name.lower() or "msb" in bits[-1].name.lower():
        bits.reverse()
    joined = Variable(bits[0].name, f"{bits[0].title} to {bits[-1].title}", [each.columns[0] for each in bits])
    numbers = [[int(number) for number in re.findall(r"\d{1,4}", each.name)] for each in bits]
    has_one_stem = len({re.sub(r"\d", "", each.name) for each in bits}) == 1
    if has_one_stem and numbers not in (sorted(numbers), sorted(numbers, reverse=True)):
        fault = "are numbered out of order: put the bits in order, the most significant first"
        joined = replace(joined, columns=[], fault=fault, shape=(joined.count,))
    return replace(sheet, variables=[*others, joined])


def chosen_variables(sheet: Sheet, rule: str) -> list[Variable]:
    """What `constellation.labels` names: one variable, or several with commas. None for one of its three words."""
    names_a_variable = rule != "auto" and any(rule == each.name.lower() for each in sheet.variables)
    if rule in LABEL_RULES and not names_a_variable:
        return []
    indexed = _INDEXED_POINTS.fullmatch(rule)
    return sheet.all_named(_KEY, indexed["name"] if indexed else rule)


def chosen_labels(sheet: Sheet, variables: list[Variable], count: int, rule: str) -> FileLabels:
    """The labels of `count` points in the variables that the `rule` names."""
    whole = variables[0] if len(variables) == 1 else side_by_side(sheet, variables)
    labels = labels_of(sheet, whole, count)
    lists_points = _INDEXED_POINTS.fullmatch(rule) or _GNU_RADIO_MAP.fullmatch(whole.name)
    return FileLabels([whole], labels.argsort() if lists_points else labels)


def found_labels(sheet: Sheet, candidates: list[Variable], count: int) -> FileLabels | None:
    """The labels of `count` points among these variables, or None. All that could be labels must agree."""
    labellings = _labellings(sheet, candidates, count)
    if not labellings and sheet.remarks and sheet.remarks.count == count:
        labellings = [sheet.remarks]
    if not labellings:
        _refuse_hidden_labels(sheet, candidates, count)
        return None
    first, *others = [_checked(sheet, variable, count) for variable in labellings]
    require(
        all(np.array_equal(each, first) for each in others),
        f"{sheet.path}: each of {titles(labellings)} could hold the labels, and they differ: "
        f"name the right one, like `{_KEY}: {labellings[0].key_value}`",
    )
    if all(_may_list_points(sheet, each) for each in labellings) and (first != first.argsort()).any():
        name = labellings[0].key_value
        raise InputError(
            f"{sheet.path}: {labellings[0].title} may give the label of each point, or the point of each label: "
            f"set `{_KEY}` to `{name}` for the first, and to `points[{name}]` for the second"
        )
    return FileLabels(labellings, first)


def _may_list_points(sheet: Sheet, variable: Variable) -> bool:
    """Whether its k-th integer may be the point of the label k. Rows, bits and a telling name leave no such doubt."""
    is_told = _LABEL_NAME.fullmatch(plain_name(variable.field_name)) or _GNU_RADIO_MAP.fullmatch(variable.name)
    is_integers = variable.is_vector and not variable.is_bit_strings
    is_in_rows = not sheet.has_names or (sheet.places and not is_one_of(variable.name, "map symmap perm order lut"))
    return is_integers and not (is_in_rows or is_told or variable.role == "label")


def _labellings(sheet: Sheet, candidates: list[Variable], count: int) -> list[Variable]:
    """The variables that have the best claim to be the labels."""
    named = [each for each in candidates if each.role == "label"]
    unknown = [each for each in candidates if each.role not in ("label", "probability")]
    likely = [each for each in unknown if each.count == count and each.may_be_labels]
    shuffled = [each for each in likely if not each.counts_rows]
    unexplained = [each for each in shuffled if not (sheet.has_names and each.is_named_index)]
    if named:  # then only a whole labelling competes, and not whatever resembles one
        return named + [each for each in unexplained if _is_labelling(sheet, each, count)]
    # A count is a labelling where it has no name, or one like `symbol`. Otherwise it is just the order of the rows.
    counts = [each for each in likely if not sheet.has_names or each.name.lower().startswith("symbol")]
    return unexplained or shuffled or counts


def _is_labelling(sheet: Sheet, variable: Variable, count: int) -> bool:
    try:
        labels_of(sheet, variable, count, is_silent=True)
    except InputError:
        return False
    return True


def _checked(sheet: Sheet, variable: Variable, count: int) -> np.ndarray:
    try:
        return chosen_labels(sheet, [variable], count, "auto").values
    except InputError as error:
        advice = "" if variable.role == "label" else f". If {variable.title} holds no labels, {_TO_LEAVE_OUT}"
        raise InputError(f"{error}{advice}") from None


def _refuse_hidden_labels(sheet: Sheet, candidates: list[Variable], count: int) -> None:
    """Refuse variables that may hold the labels in a form that is not read."""
    for variable in candidates:
        if variable.fault and (variable.shape is None or count in variable.shape):
            fault = variable.fault
        elif variable.count == count * (count.bit_length() - 1) and variable.is_bits:
            fault = f"has {variable.count} bits in a row: give one row for each point"
        elif len(variable.columns) > 1 and variable.numbers.size == count and is_count(np.sort(variable.numbers.flat)):
            fault = "is a grid with a label in each cell: give one row for each point"
        else:
            continue
        raise InputError(f"{sheet.path}: {variable.title} {fault}. If it holds no labels, {_TO_LEAVE_OUT}")

    # The standards list the bits of I and those of Q in two columns. Only the user knows which come first.
    parts = [each for each in candidates if each.count == count and each.is_bit_strings]
    require(
        len(parts) < 2 or not _is_labelling(sheet, side_by_side(sheet, parts), count),
        f"{sheet.path}: {titles(parts)} could hold the labels together: name them in their order, like "
        f"`{_KEY}: {','.join(part.key_value for part in parts)}`, or set that key to `rows` or `gray`",
    )
