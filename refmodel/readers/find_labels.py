"""Finding which variable of a Sheet holds the labels. What could be a labelling is never passed over in silence."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers import contents
from refmodel.readers.cells import WrittenLabels, labels_of, require_count
from refmodel.readers.column_names import is_row_number
from refmodel.readers.sheet import Sheet, Variable, titles
from refmodel.spec import LABEL_RULES

_TO_LEAVE_OUT = "set `constellation.labels` to the name of the labels, or to `rows` or `gray`"


class FileLabels(NamedTuple):
    """The labels that a file gives its points."""

    variables: list[Variable]
    """Those that hold them. Several hold the same labels, as bits and as integers, say."""
    values: np.ndarray


def with_bit_columns_joined(sheet: Sheet) -> Sheet:
    """The sheet with one variable in place of a column for each bit of the labels. It has the first one's name."""
    vectors = [each for each in sheet.variables if len(each.columns) == 1 and each.role in (None, "label")]
    bit_columns = [vector for vector in vectors if contents.is_bits(vector)]
    others = [variable for variable in sheet.variables if variable not in bit_columns]
    if len(bit_columns) < 2 or not others:
        return sheet
    if not sheet.has_names and all(contents.may_be_labels(other) for other in others):
        return sheet  # nothing else could be the points
    if "lsb" in bit_columns[0].name.lower() or "msb" in bit_columns[-1].name.lower():
        bit_columns.reverse()
    first, last = bit_columns[0], bit_columns[-1]
    too_few_bits = 1 << len(bit_columns) < first.count
    if too_few_bits or any(column.count != first.count for column in bit_columns):
        return sheet
    title = f"{first.title} to {last.title}"
    if _are_numbered_in_order(bit_columns):
        joined = Variable(first.name, title, [each.columns[0] for each in bit_columns])
    else:
        fault = "are numbered out of order: put the bits in order, the most significant first"
        joined = Variable(first.name, title, [], fault, shape=(first.count,))
    return replace(sheet, variables=[*others, joined])


def _are_numbered_in_order(variables: list[Variable]) -> bool:
    """Whether any numbers in their names rise or fall, as in `b0, b1, b2` and `b2, b1, b0`."""
    numbers = [[int(number) for number in re.findall(r"\d{1,4}", variable.name)] for variable in variables]
    stems = {re.sub(r"\d", "", variable.name) for variable in variables}
    return len(stems) > 1 or numbers in (sorted(numbers), sorted(numbers, reverse=True))


def chosen_variables(sheet: Sheet, rule: str) -> list[Variable]:
    """What `constellation.labels` names: one variable, or several with commas. None for one of its three words."""
    if rule == "auto":
        return []
    exact = [variable for variable in sheet.variables if variable.name == rule]
    similar = [variable for variable in sheet.variables if rule.casefold() in _ways_to_call(variable)]
    matches = exact or similar
    if not matches and rule in LABEL_RULES:
        return []
    if not matches and "," in rule:
        return [part for name in rule.split(",") for part in chosen_variables(sheet, name.strip())]
    require(matches, f"constellation.labels is {rule!r}, but {sheet.path} has only {titles(sheet.variables)}")
    require(len(matches) == 1, f"constellation.labels is {rule!r}, which in {sheet.path} fits {titles(matches)}")
    return matches


def _ways_to_call(variable: Variable) -> list[str]:
    if not variable.name:
        return [variable.title.partition(" to ")[0]]  # like `column 3`
    return [variable.name.casefold(), variable.field_name.casefold()]


def chosen_labels(sheet: Sheet, variables: list[Variable], count: int) -> FileLabels:
    """The labels of `count` points in the variables that the user chose."""
    whole = variables[0] if len(variables) == 1 else _side_by_side(sheet, variables)
    return _taken(sheet, [whole], labels_of(sheet, whole, count))


def found_labels(sheet: Sheet, candidates: list[Variable], count: int) -> FileLabels | None:
    """The labels of `count` points among these variables, or None. All that could be labels must agree."""
    labellings = _labellings(sheet, candidates, count)
    if not labellings and sheet.remarks and sheet.remarks.count == count:
        labellings = [sheet.remarks]
    if not labellings:
        _refuse_hidden_labels(sheet, candidates, count)
        _refuse_split_labels(sheet, candidates, count)
        return None
    written = [_checked(sheet, variable, count) for variable in labellings]
    if not all(np.array_equal(each.values, written[0].values) for each in written):
        example = labellings[0].name or _ways_to_call(labellings[0])[0]
        raise InputError(
            f"{sheet.path}: each of {titles(labellings)} could hold the labels, and they differ: "
            f"name the right one, like `constellation.labels: {example[:40]}`"
        )
    return _taken(sheet, labellings, written[0])


def _labellings(sheet: Sheet, candidates: list[Variable], count: int) -> list[Variable]:
    """The variables that have the best claim to be the labels."""
    named = [variable for variable in candidates if variable.role == "label"]
    unknown = [variable for variable in candidates if variable.role != "label" and variable.count == count]
    likely = [variable for variable in unknown if contents.may_be_labels(variable)]
    shuffled = [variable for variable in likely if not contents.counts_rows(variable)]
    unexplained = [each for each in shuffled if not (sheet.has_names and is_row_number(each.field_name))]

    if named:  # then only a whole labelling is a rival, and not whatever resembles one
        return named + [variable for variable in unexplained if _is_labelling(sheet, variable, count)]
    if unexplained:
        return unexplained
    if shuffled:  # the numbers of the rows, after someone has sorted them
        return shuffled
    # A count is a labelling where it has no name, or one like `symbol`. Otherwise it is just the order of the rows.
    return [counter for counter in likely if not sheet.has_names or counter.name.lower().startswith("symbol")]


def _is_labelling(sheet: Sheet, variable: Variable, count: int) -> bool:
    try:
        labels_of(sheet, variable, count)
    except InputError:
        return False
    return True


def _checked(sheet: Sheet, variable: Variable, count: int) -> WrittenLabels:
    try:
        return labels_of(sheet, variable, count)
    except InputError as error:
        if variable.role == "label":
            raise
        raise InputError(f"{error}. If {variable.title} holds no labels, {_TO_LEAVE_OUT}") from None


def _refuse_hidden_labels(sheet: Sheet, candidates: list[Variable], count: int) -> None:
    """Refuse a variable that may hold the labels in a form that is not read."""
    bits = count.bit_length() - 1
    for variable in candidates:
        if variable.fault and (variable.shape is None or count in variable.shape):
            fault = variable.fault
        elif variable.count == count * bits and contents.is_bits(variable):
            fault = f"has {variable.count} bits in a row: give one row for each point"
        elif len(variable.columns) > 1 and contents.is_grid_of_labels(variable, count):
            fault = "is a grid with a label in each cell: give one row for each point"
        else:
            continue
        raise InputError(f"{sheet.path}: {variable.title} {fault}. If it holds no labels, {_TO_LEAVE_OUT}")


def _refuse_split_labels(sheet: Sheet, candidates: list[Variable], count: int) -> None:
    """The standards list the bits of I and those of Q in two columns. Only the user knows which come first."""
    parts = [variable for variable in candidates if variable.count == count and contents.is_bit_strings(variable)]
    if len(parts) > 1 and _is_labelling(sheet, _side_by_side(sheet, parts), count):
        names = ",".join(part.name or part.title for part in parts)[:80]
        raise InputError(
            f"{sheet.path}: {titles(parts)} could hold the labels together: name them in their order, like "
            f"`constellation.labels: {names}`, or set that key to `rows` or `gray`"
        )


def _side_by_side(sheet: Sheet, parts: list[Variable]) -> Variable:
    """Columns of bit strings as one. A spreadsheet may have dropped the leading zeros of each."""
    columns = []
    for part in parts:
        require_count(sheet, part, parts[0].count)
        require(contents.is_bit_strings(part), f"{sheet.path}: {part.title} must be a column of bit strings")
        strings = [contents.bit_string_in(cell) or "" for cell in part.columns[0]]
        width = max(map(len, strings))
        columns.append([string.zfill(width) for string in strings])
    title = " and ".join(part.title for part in parts)
    return Variable("", title, [["".join(cells) for cells in zip(*columns, strict=True)]])


def _taken(sheet: Sheet, variables: list[Variable], written: WrittenLabels) -> FileLabels:
    count = len(written.values)
    if written.from_one:
        sheet.warn(f"the labels run from 1 to {count}, and are read as 0 to {count - 1}")
    return FileLabels(variables, written.values)
