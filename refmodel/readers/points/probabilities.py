"""Finding and checking the probabilities of a Sheet. What could weigh the points is never passed over."""

import re
from typing import NamedTuple

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.column_names import ANGLES, SIZES, WEIGHTS, is_one_of, plain_name
from refmodel.readers.numbers import may_group_thousands
from refmodel.readers.points.sheet import Sheet
from refmodel.readers.points.variable import Variable, titles

KEY = "constellation.probabilities"
_FEWEST_DECIMALS = 3
_MOST_DECIMALS = 6
_SUM_TOLERANCES = (0.01, 0.25)
"""The least and the most."""
_PERCENT = re.compile("%|percent|pct", re.IGNORECASE)
_FRACTION = re.compile(r"\d{1,9} ?/ ?\d{1,9}")
_WEIGHING_NAME = re.compile("prob(?!e)|logit|share|pmf", re.IGNORECASE)
_NO_WEIGHTS = re.compile("|".join(f"{ANGLES} {SIZES} snr esn0 ebn0 mi gmi ber ser quadrant hex .*bit.*".split()))


class Probabilities(NamedTuple):
    """How often each row's point is sent."""

    values: np.ndarray
    """Of shape (2^M,). They sum to 1."""
    step: float
    """Their last decimal place as written, like 0.001. It is 0 if the file has none."""


def may_be_probabilities(variable: Variable) -> bool:
    """Whether it is one column of shares that sum to 1."""
    tolerance = _sum_tolerance(variable.count, 10.0**-_FEWEST_DECIMALS)
    return variable.may_be_weights and abs(sum(variable.numbers.real.ravel().tolist()) - 1) <= tolerance


def probability_variable(sheet: Sheet, candidates: list[Variable], count: int) -> Variable | None:
    """The one of these variables that holds the probabilities of `count` points, by its name or else its content."""
    named = [each for each in candidates if each.role == "probability" and not _is_in_doubt(each)]
    unknown = [each for each in candidates if each.role is None and each.count == count and not each.may_be_labels]
    plain = [each for each in named if not is_one_of(each.field_name, WEIGHTS)]  # beside them, counts add nothing
    likely = plain or named or list(filter(may_be_probabilities, unknown))
    if not likely and not sheet.has_names and len(unknown) == 1:
        return unknown[0]  # nothing else is left for it to be, so name its fault
    require(
        all(variable.columns == likely[0].columns for variable in likely),
        f"{sheet.path}: each of {titles(likely)} could hold the probabilities: set `{KEY}` to the right one's name",
    )
    return likely[0] if likely else None


def refuse_unused_weights(sheet: Sheet, unused: list[Variable], count: int) -> None:
    """The points are about to be equally likely. Refuse a variable that may say otherwise."""
    for variable in unused:
        name = plain_name(variable.field_name).removesuffix("db")
        is_explained = variable.role or variable.counts_rows or _NO_WEIGHTS.fullmatch(name)
        is_index = variable.may_be_labels and variable.is_named_index
        is_named_so = variable.role == "probability" or _WEIGHING_NAME.search(variable.name)
        if is_named_so or (_may_weigh(variable, count) and not is_explained and not is_index):
            raise InputError(
                f"{sheet.path}: {variable.title} may tell how often each point is sent: set `{KEY}` to "
                f"`{variable.key_value}` if it does, and to `uniform` if it does not. Write logarithms and fractions "
                "as plain shares first"
            )


def _is_in_doubt(variable: Variable) -> bool:
    """Under a name of probabilities, it is in dB, or may just count the rows."""
    return "db" in variable.name.lower() or variable.counts_rows


def _may_weigh(variable: Variable, count: int) -> bool:
    """Whether it has unequal numbers of one sign, as shares and their logarithms are. Some cells may be damaged."""
    if not variable.is_vector or variable.count != count or variable.is_complex:
        return False
    if any(map(_FRACTION.fullmatch, variable.columns[0])):
        return len(set(variable.columns[0])) > 1
    numbers = variable.numbers.real[np.isfinite(variable.numbers)]
    is_padded_bits = variable.is_bit_strings and len(set(map(len, variable.columns[0]))) == 1
    has_one_sign = (numbers >= 0).all() or (numbers <= 0).all()
    return 2 * len(numbers) > count and len(set(numbers)) > 1 and has_one_sign and not is_padded_bits


def probabilities_of(sheet: Sheet, variable: Variable | None, count: int, is_chosen: bool) -> Probabilities:
    """The checked values of that variable, or equal ones. Counts, and one that the user chose, may have any sum."""
    if variable is None:
        return Probabilities(np.full(count, 1 / count), step=0.0)
    sheet.require_count(variable, count)
    width = len(variable.columns)
    require(width == 1, f"{sheet.path}: {variable.title} has {width} columns, but takes one value a point")
    cells = variable.columns[0]
    shares = sheet.numbers(cells, "the probability")
    problem = "its points may mark thousands: take them out"
    require(not may_group_thousands(cells), f"{sheet.path}: {variable.title} is not clear, since {problem}")
    least, most = int(shares.argmin()), int(shares.argmax())
    require(shares[least] >= 0, f"{sheet.path}, {sheet.place(least)}: the probability {cells[least]} is negative")

    total = sum(shares.tolist())
    if _PERCENT.search(variable.field_name) and total > 2 and not is_chosen:
        shares, total = shares / 100, total / 100
    elif (is_chosen or is_one_of(variable.field_name, WEIGHTS)) and 0 < total < np.inf:
        shares, total = (shares, total) if may_be_probabilities(variable) else (shares / total, 1)
    step = _last_decimal_place(shares.clip(max=1))
    require(
        abs(total - 1) <= _sum_tolerance(count, step),
        f"{sheet.path}: the probabilities from {sheet.place(0)} to {sheet.place(count - 1)} sum to {total:.6g}, not 1 "
        f"(the largest is {cells[most]}, in {sheet.place(most)}). If they are counts, name them `count`",
    )
    if abs(total - 1) > 1e-6:
        sheet.warn(f"the probabilities sum to {total:.6g}, and are scaled to sum to 1")
    is_exact = abs(total - 1) <= 1e-12  # those of a constellation.json come back to the last bit
    return Probabilities(shares if is_exact else shares / total, step)


def _sum_tolerance(count: int, step: float) -> float:
    """By how much so many probabilities, each rounded to `step`, may miss a sum of 1."""
    return float(np.clip(count * step / 2, *_SUM_TOLERANCES))


def _last_decimal_place(values: np.ndarray) -> float:
    """The step to which the values seem to be rounded. The tolerance lets them have been stored as float32."""
    for decimals in range(_FEWEST_DECIMALS, _MOST_DECIMALS):
        if np.allclose(values, values.round(decimals), rtol=1e-7, atol=0):
            return 10.0**-decimals
    return 10.0**-_MOST_DECIMALS
