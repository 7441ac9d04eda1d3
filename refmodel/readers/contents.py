"""What a variable seems to hold, judged by its cells alone. Nothing is refused here: faults are named later."""

import contextlib
import re

from refmodel.errors import InputError
from refmodel.readers.numbers import Number, parse_number
from refmodel.readers.sheet import SheetColumn, Variable

_LEAST_SUM_TOLERANCE = 0.01
_MOST_SUM_TOLERANCE = 0.25
_COARSEST_STEP = 1e-3

_BIT_STRING = re.compile("[01]+")
_AROUND_BITS = re.compile(r"""^\d*'b|[\s_="'\[\]]|,\s|[.,]0*$""")  # as in `3'b011`, `[0, 1, 1]`, `="011"` and `11.0`
_MARKED_RADIX = re.compile(r"""\d*'[bdh][\da-f_]+|[bx]"[\da-f_]+"|b[01]+|[01]+b|[\da-f]+h""", re.IGNORECASE)  # 4'b0101
_HEX = re.compile(r"[\da-f]{1,4}", re.IGNORECASE)


def numbers_in(column: SheetColumn) -> list[Number]:
    """The cells that are numbers."""
    numbers = []
    for cell in column:
        with contextlib.suppress(InputError):
            numbers.append(parse_number(cell.strip(), decimal_comma="," in cell))
    return numbers


def is_numeric(variable: Variable) -> bool:
    """Whether most cells of its first column are numbers."""
    return bool(variable.columns) and 2 * len(numbers_in(variable.columns[0])) > variable.count


def is_complex(variable: Variable) -> bool:
    """Whether it is one column, with an imaginary part somewhere."""
    return len(variable.columns) == 1 and any(number.imag for number in numbers_in(variable.columns[0]))


def is_centred(variable: Variable) -> bool:
    """Whether it has values of both signs or only zeros, as I and Q do and a radius does not."""
    values = [number.real for number in numbers_in(variable.columns[0])]
    return not any(values) or min(values) < 0 < max(values)


def is_bits(variable: Variable) -> bool:
    """Whether it holds both zeros and ones, and nothing else."""
    cells = _different_cells(variable)
    return all(map(bit_in, cells)) and set(map(bit_in, cells)) == {"0", "1"}


def is_bit_strings(variable: Variable) -> bool:
    """Whether it is one column of bit strings, which are not all the same."""
    cells = _different_cells(variable)
    return len(variable.columns) == 1 and len(cells) > 1 and all(map(bit_string_in, cells))


def is_grid_of_labels(variable: Variable, count: int) -> bool:
    """Whether its cells, taken all together, are each label of `count` points once."""
    numbers = [number.real for column in variable.columns for number in numbers_in(column)]
    return sorted(numbers) in (list(range(count)), list(range(1, count + 1)))


def bit_in(cell: str) -> str | None:
    """The digit of a cell that holds one bit, in whatever notation, and otherwise None."""
    word = cell.strip().lower()
    if word == "false" or numbers_in([cell]) == [0]:
        return "0"
    if word == "true" or numbers_in([cell]) == [1]:
        return "1"
    return None


def bit_string_in(cell: str) -> str | None:
    """The bits of a cell that is written as a string of them, and otherwise None."""
    text = _AROUND_BITS.sub("", cell[:100])
    return text if _BIT_STRING.fullmatch(text) else None


def counts_rows(variable: Variable) -> bool:
    """Whether it is 0, 1, 2, ... or 1, 2, 3, ... down the rows."""
    if len(variable.columns) != 1:
        return False
    count = variable.count
    return numbers_in(variable.columns[0]) in (list(range(count)), list(range(1, count + 1)))


def may_be_labels(variable: Variable) -> bool:
    """Whether it looks like a label for each row. Labels with a fault do too, so that they are not passed over."""
    if len(variable.columns) > 1 and is_bits(variable):
        return True
    if len(variable.columns) > 2 and len(_different_cells(variable)) == 2:  # bits as -1 and 1, say
        return True
    return any(_may_be_label_column(column) for column in variable.columns)


def _may_be_label_column(column: SheetColumn) -> bool:
    count = len(column)
    if 2 * len(set(column)) <= count:
        return False
    numbers = numbers_in(column)
    in_range = [number for number in numbers if _is_whole(number) and number.real <= count]
    if len(in_range) == count or 4 * len(set(in_range)) > 3 * count:
        return True
    if all(map(bit_string_in, column)) or all(map(_MARKED_RADIX.fullmatch, column)):
        return True
    return all(_HEX.fullmatch(cell) and int(cell, 16) <= count for cell in column)


def may_be_probabilities(variable: Variable) -> bool:
    """Whether it is one column of shares that sum to 1."""
    if len(variable.columns) != 1:
        return False
    shares = numbers_in(variable.columns[0])
    if len(shares) < variable.count or not all(share.imag == 0 and share.real >= 0 for share in shares):
        return False
    return abs(sum(shares) - 1) <= sum_tolerance(len(shares), _COARSEST_STEP)


def sum_tolerance(count: int, step: float) -> float:
    """By how much so many probabilities, each rounded to `step`, may miss a sum of 1."""
    worst_rounding = count * step / 2
    return min(max(worst_rounding, _LEAST_SUM_TOLERANCE), _MOST_SUM_TOLERANCE)


def _is_whole(number: Number) -> bool:
    """Whether it is one of 0, 1, 2 and so on, of whatever type."""
    return number.imag == 0 and number.real >= 0 and float(number.real).is_integer()


def _different_cells(variable: Variable) -> set[str]:
    return {cell for column in variable.columns for cell in column}
