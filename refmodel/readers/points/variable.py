"""A column or an array of a constellation file, and what its cells show it to be. Faults are named later."""

import contextlib
import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from refmodel.errors import InputError
from refmodel.readers.column_names import ROW_NUMBERS, Role, is_one_of, role_of
from refmodel.readers.numbers import parse_number

_TRUTH_VALUES = {"false": "0", "true": "1"}
_AROUND_BITS = re.compile(r"""^\d*'b|[\s_="'\[\]]|,\s|[.,]0*$""")  # as in `3'b011`, `[0, 1, 1]`, `="011"` and `11.0`
_MARKED_RADIX = re.compile(r"""\d*'[bdh][\da-f_]+|[bx]"[\da-f_]+"|b[01]+|[01]+b|[\da-f]+h""", re.IGNORECASE)  # 4'b0101
_HEX = re.compile(r"[\da-f]{1,4}", re.IGNORECASE)
_MAX_LISTED_NAMES = 12


@dataclass(frozen=True, eq=False)
class Variable:
    """A column of a table, or an array of a file. A matrix has several columns."""

    name: str
    """As the file has it, and empty if it has none."""
    title: str
    """What a message calls it, like `'Lbin'` or `column 3`."""
    columns: list[list[str]] = field(default_factory=list)
    """Each with a cell for each point. There are none if there is a `fault`."""
    fault: str = ""
    """Why it cannot be read, as the rest of a sentence about it. That only matters if it is needed."""
    shape: tuple[int, ...] | None = None
    """Of a variable with a fault, if the file tells it."""

    @property
    def role(self) -> Role | None:
        """What its name says that it holds."""
        return role_of(self.field_name)

    @property
    def field_name(self) -> str:
        """Its name without that of the struct that holds it."""
        return self.name if role_of(self.name) else self.name.rpartition(".")[2]

    @property
    def key_value(self) -> str:
        """What a key of the spec calls it."""
        return self.name[:40] or self.title.partition(" to ")[0]

    @property
    def count(self) -> int:
        """The number of its rows."""
        return len(self.columns[0]) if self.columns else 0

    @property
    def is_vector(self) -> bool:
        return len(self.columns) == 1

    @cached_property
    def numbers(self) -> np.ndarray:
        """Complex, of shape (columns, rows). NaN stands for a cell that is no finite number."""
        numbers = np.array([[_number_in(cell) for cell in column] for column in self.columns], complex, ndmin=2)
        return np.where(np.isfinite(numbers), numbers, np.nan)

    @cached_property
    def bit_strings(self) -> list[str | None]:
        """The bits of each cell of its first column, or None for a cell that is not written as a string of them."""
        texts = [_AROUND_BITS.sub("", cell[:100]) for cell in self.columns[0]]
        return [text if text and not text.strip("01") else None for text in texts]

    @property
    def is_complex(self) -> bool:
        return self.is_vector and bool(self.numbers.imag.any())

    @property
    def is_bits(self) -> bool:
        """Whether it holds both zeros and ones, and nothing else."""
        return set(self.numbers.flat) == {0, 1}

    @property
    def is_bit_strings(self) -> bool:
        """Whether it is one column of bit strings, which are not all the same."""
        return self.is_vector and all(self.bit_strings) and len(set(self.bit_strings)) > 1

    @property
    def may_be_weights(self) -> bool:
        """Whether it is one column of real numbers from 0 up."""
        return self.is_vector and not self.is_complex and bool((self.numbers.real >= 0).all())

    @property
    def counts_rows(self) -> bool:
        """Whether it is 0, 1, 2, ... or 1, 2, 3, ... down the rows."""
        return self.is_vector and is_count(self.numbers[0])

    @property
    def is_named_index(self) -> bool:
        """Whether people number their rows under this name. pandas does so under none."""
        return not self.name or is_one_of(self.field_name, ROW_NUMBERS)

    @cached_property
    def may_be_labels(self) -> bool:
        """Whether it looks like a label for each row. Labels with a fault do too, so that they are not passed over."""
        if len(self.columns) > 1 and self.is_bits:
            return True
        if len(self.columns) > 2 and len(set().union(*self.columns)) == 2:  # bits as -1 and 1, say
            return True
        if self.is_bit_strings and 2 * len(set(self.bit_strings)) > self.count:
            return True
        return any(map(_may_be_label_column, self.columns, self.numbers))


def titles(variables: list[Variable]) -> str:
    """The variables, listed for a message."""
    return ", ".join(variable.title for variable in variables[:_MAX_LISTED_NAMES])


def is_count(numbers: np.ndarray) -> bool:
    """Whether they rise by one, from 0 or from 1."""
    return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _number_in(cell: str) -> complex:
    with contextlib.suppress(InputError):
        return parse_number(_TRUTH_VALUES.get(cell.lower(), cell.strip()), decimal_comma="," in cell)
    return np.nan


def _may_be_label_column(column: list[str], numbers: np.ndarray) -> bool:
    count = len(column)
    if 2 * len(set(column)) <= count:
        return False
    in_range = numbers[np.isin(numbers, np.arange(count + 1))]
    if len(in_range) == count or 4 * len(set(in_range)) > 3 * count:
        return True
    is_hex = all(_HEX.fullmatch(cell) and int(cell, 16) <= count for cell in column)
    return is_hex or all(map(_MARKED_RADIX.fullmatch, column))
