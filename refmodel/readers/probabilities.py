"""Finding and checking the probabilities of a Sheet."""

from typing import NamedTuple

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers import contents
from refmodel.readers.cells import numbers_of, require_count
from refmodel.readers.sheet import Sheet, Variable, titles

_FEWEST_DECIMALS = 3
_MOST_DECIMALS = 6


class Probabilities(NamedTuple):
    """How often each row's point is sent."""

    values: np.ndarray
    """Of shape (2^M,). They sum to 1."""
    step: float
    """Their last decimal place as written, like 0.001. It is 0 if the file has none."""


def probability_variable(sheet: Sheet, candidates: list[Variable], count: int) -> Variable | None:
    """The one of these variables that holds the probabilities of `count` points, by its name or else its content."""
    named = [variable for variable in candidates if variable.role == "probability"]
    if len(named) > 1:
        raise InputError(f"{sheet.path}: {named[1].title} gives the probability values a second time: keep one column")
    if named:
        return named[0]

    unknown = [variable for variable in candidates if variable.role is None and variable.count == count]
    unknown = [variable for variable in unknown if not contents.may_be_labels(variable)]
    likely = [variable for variable in unknown if contents.may_be_probabilities(variable)]
    if not likely and not sheet.has_names:
        likely = unknown[:1] if len(unknown) == 1 else []  # nothing else is left for it to be, so name its fault
    require(
        all(variable.columns == likely[0].columns for variable in likely),
        f"{sheet.path}: each of {titles(likely)} could hold the probabilities: name the right one `probability`",
    )
    return likely[0] if likely else None


def probabilities_of(sheet: Sheet, variable: Variable | None, count: int) -> Probabilities:
    """The checked values of that variable. Without one, the points are equally likely."""
    if variable is None:
        return Probabilities(np.full(count, 1 / count), step=0.0)
    require_count(sheet, variable, count)
    width = len(variable.columns)
    require(width == 1, f"{sheet.path}: {variable.title} has {width} columns, but takes one value a point")
    column = variable.columns[0]
    written = numbers_of(sheet, column, "the probability", float)
    for row, (cell, value) in enumerate(zip(column, written, strict=True)):
        what = f"{sheet.path}, {sheet.place(row)}: the probability {cell}"
        require(value >= 0, f"{what} is negative")
        require(value <= 1, f"{what} is above 1: divide each by their sum")
    step = _last_decimal_place(written)
    return Probabilities(_summing_to_one(sheet, written, step), step)


def _last_decimal_place(values: np.ndarray) -> float:
    """The step to which the values seem to be rounded. The tolerance lets them have been stored as float32."""
    for decimals in range(_FEWEST_DECIMALS, _MOST_DECIMALS):
        if np.allclose(values, values.round(decimals), rtol=1e-7, atol=0):
            return 10.0**-decimals
    return 10.0**-_MOST_DECIMALS


def _summing_to_one(sheet: Sheet, probabilities: np.ndarray, step: float) -> np.ndarray:
    """Scale away what rounding to `step` did to the sum, and refuse a sum that is further off."""
    count = len(probabilities)
    total = probabilities.sum()
    error = abs(total - 1)
    largest = int(probabilities.argmax())
    require(
        error <= contents.sum_tolerance(count, step),
        f"{sheet.path}: the probabilities from {sheet.place(0)} to {sheet.place(count - 1)} sum to {total:.6g}, not 1 "
        f"(the largest is {probabilities[largest]:.6g}, in {sheet.place(largest)})",
    )
    if error <= 1e-12:  # those of a constellation.json come back to the last bit
        return probabilities
    if error > 1e-6:
        sheet.warn(f"the probabilities sum to {total:.6g}, and are scaled to sum to 1")
    return probabilities / total
