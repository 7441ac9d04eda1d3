"""The text of a variable as checked labels. A message names the row and the cell at fault."""

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.numbers import is_number
from refmodel.readers.points.sheet import Sheet
from refmodel.readers.points.variable import Variable


def labels_of(sheet: Sheet, variable: Variable, count: int, is_silent: bool = False) -> np.ndarray:
    """Each of 0 to count - 1 once. A file gives rows of bits, bit strings, or integers from 0 or from 1."""
    sheet.require_count(variable, count)
    if not variable.is_vector:
        variable = _as_bit_strings(sheet, variable)
    cells = variable.columns[0]
    # Few integers are written with only 0 and 1. So these are bits, even if a spreadsheet dropped the leading zeros.
    holds_bits = variable.bit_strings.count(None) < count / 2
    for row, (cell, bits) in enumerate(zip(cells, variable.bit_strings, strict=True)):
        what = f"{sheet.path}, {sheet.place(row)}: the label {cell[:40]!r}"
        require(bits or not holds_bits, f"{what} is not a bit string")
        require(holds_bits or is_number(cell), f"{what} is not written like 5, 0x5 or 0101")
    if holds_bits:
        labels = [int(bits or "", 2) for bits in variable.bit_strings]
    else:
        labels = sheet.numbers(cells, "the label").tolist()
    first = int(not holds_bits and sorted(labels) == list(range(1, count + 1)))

    places: dict[float, str] = {}
    for row, (cell, label) in enumerate(zip(cells, labels, strict=True)):
        what = f"{sheet.path}, {sheet.place(row)}: the label {cell[:40]}"
        is_label = 0 <= label - first < count and label == int(label)
        require(
            is_label, f"{what} is not an integer from 0 to {count - 1}, or a string of {count.bit_length() - 1} bits"
        )
        require(label not in places, f"{what} is repeated from {places.get(label)}")
        places[label] = sheet.place(row)
    if first and not is_silent:
        sheet.warn(f"the labels run from 1 to {count}, and are read as 0 to {count - 1}")
    return np.array(labels, np.int64) - first


def side_by_side(sheet: Sheet, parts: list[Variable]) -> Variable:
    """Columns of bit strings as one. A spreadsheet may have dropped the leading zeros of each."""
    columns = []
    for part in parts:
        sheet.require_count(part, parts[0].count)
        require(part.is_bit_strings, f"{sheet.path}: {part.title} must be a column of bit strings")
        strings = list(filter(None, part.bit_strings))
        width = max(map(len, strings))
        columns.append([string.zfill(width) for string in strings])
    title = " and ".join(part.title for part in parts)
    return Variable("", title, [["".join(cells) for cells in zip(*columns, strict=True)]])


def _as_bit_strings(sheet: Sheet, matrix: Variable) -> Variable:
    """Its first column is bit 1."""
    for row, column in np.argwhere(~np.isin(matrix.numbers.T, (0, 1)))[:1]:
        cell = matrix.columns[column][row]
        raise InputError(f"{sheet.path}, {sheet.place(row)}: a label's bit is {cell[:40]!r}, not 0 or 1")
    return Variable("", matrix.title, [["".join(map(str, row)) for row in matrix.numbers.real.T.astype(int)]])
