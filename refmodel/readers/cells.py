"""The text of a variable as checked numbers or labels. A message names the row and the cell at fault."""

from typing import NamedTuple

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.contents import bit_in, bit_string_in
from refmodel.readers.numbers import is_number, parse_number
from refmodel.readers.sheet import Sheet, SheetColumn, Variable


class WrittenLabels(NamedTuple):
    """The labels that a variable holds."""

    values: np.ndarray
    """Each of 0 to 2^M - 1 once."""
    from_one: bool
    """Whether the file counts them from 1."""


def numbers_of(sheet: Sheet, column: SheetColumn, name: str, kind: type) -> np.ndarray:
    """A column of finite numbers, whose `kind` is float or complex. `name` is what messages call one of them."""
    values = []
    for row, cell in enumerate(column):
        where = f"{sheet.path}, {sheet.place(row)}"
        try:
            value = parse_number(cell.strip(), sheet.decimal_comma)
        except InputError as error:
            raise InputError(f"{where}, {name}: {error}") from None
        require(np.isfinite(value), f"{where}: {name} is {cell}, but must be finite, not NaN or infinite")
        if kind is float:
            require(value.imag == 0, f"{where}: {name} is {cell}, but must be real")
            value = value.real
        values.append(value)
    return np.array(values, kind)


def require_count(sheet: Sheet, variable: Variable, count: int) -> None:
    """Refuse a variable that does not have a row for each of `count` points."""
    sheet.require_readable(variable)
    require(variable.count == count, f"{sheet.path}: {variable.title} has {variable.count} values for {count} points")


def labels_of(sheet: Sheet, variable: Variable, count: int) -> WrittenLabels:
    """The labels of `count` points. A file gives rows of bits, bit strings, or integers from 0 or from 1."""
    require_count(sheet, variable, count)
    column = variable.columns[0] if len(variable.columns) == 1 else _joined_bits(sheet, variable)
    from_one = False
    labels = _bit_string_labels(sheet, column)
    if labels is None:
        for row, cell in enumerate(column):
            forms = "write it like 5, 0x5 or 0101"
            require(
                not cell or is_number(cell), f"{sheet.path}, {sheet.place(row)}: the label is {cell[:40]!r}: {forms}"
            )
        labels = numbers_of(sheet, column, "the label", float).tolist()
        from_one = sorted(labels) == list(range(1, count + 1))
        labels = [label - from_one for label in labels]

    bits = count.bit_length() - 1
    first_places: dict[float, str] = {}
    for row, (cell, label) in enumerate(zip(column, labels, strict=True)):
        what = f"{sheet.path}, {sheet.place(row)}: the label {cell[:40]}"
        is_label = 0 <= label < count and label == int(label)
        require(is_label, f"{what} is not an integer from 0 to {count - 1}, or a string of {bits} bits")
        require(label not in first_places, f"{what} is repeated from {first_places.get(label)}")
        first_places[label] = sheet.place(row)
    return WrittenLabels(np.array(labels, np.int64), from_one)


def _joined_bits(sheet: Sheet, variable: Variable) -> SheetColumn:
    """The bit string of each row of a matrix, whose first column is bit 1."""
    strings = []
    for row, cells in enumerate(zip(*variable.columns, strict=True)):
        digits = []
        for cell in cells:
            digit = bit_in(cell)
            if digit is None:
                raise InputError(f"{sheet.path}, {sheet.place(row)}: a label's bit is {cell[:40]!r}, not 0 or 1")
            digits.append(digit)
        strings.append("".join(digits))
    return strings


def _bit_string_labels(sheet: Sheet, column: SheetColumn) -> list[int] | None:
    """The labels if they are written as bit strings, and None if they are integers.

    Few integers are written with only 0 and 1. So a column in which most are holds bit strings, even where a
    spreadsheet has dropped the leading zeros.
    """
    strings = [bit_string_in(cell) for cell in column]
    if strings.count(None) >= len(column) / 2:
        return None
    labels = []
    for row, (cell, string) in enumerate(zip(column, strings, strict=True)):
        if string is None:
            raise InputError(f"{sheet.path}, {sheet.place(row)}: the label {cell[:40]!r} is not a bit string")
        labels.append(int(string, 2))
    return labels
