"""A constellation file as variables whose cells are text, so that one set of checks serves every format."""

import warnings
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from refmodel.constellation import MAX_BITS, MIN_BITS
from refmodel.errors import DesignWarning, InputError, require
from refmodel.readers.column_names import Role, role_of
from refmodel.readers.delimited import TextTable

MIN_POINTS = 1 << MIN_BITS
MAX_POINTS = 1 << MAX_BITS
MAX_COLUMNS = 32
_LONG_LINE = 4
"""With fewer lines than this, lines of at least this many values have a value for each point."""
_MAX_LISTED_NAMES = 12
_FIRST_SURROGATE = 0xD800
"""No number or label needs a character from here on, and a damaged array may hold codes that are no character."""

SheetColumn = list[str]
"""A cell for each point."""


@dataclass(frozen=True, eq=False)
class Variable:
    """A column of a table, or an array of a file. A matrix has several columns."""

    name: str
    """As the file has it, and empty if it has none."""
    title: str
    """What a message calls it, like `'Lbin'` or `column 3`."""
    columns: list[SheetColumn]
    """Empty if there is a `fault`."""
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
    def count(self) -> int:
        """The number of its rows."""
        return len(self.columns[0]) if self.columns else 0


@dataclass(frozen=True)
class Sheet:
    """What a constellation file holds. No cell has been checked."""

    path: Path
    variables: list[Variable]
    places: list[str] = field(default_factory=list)
    """What a message calls each row of a table, like `line 7`. Empty for arrays."""
    decimal_comma: bool = False
    structure: Any = None
    """The value of `structure` in a JSON file, unchecked."""
    remarks: Variable | None = None
    """The bit strings in the comments at the ends of a text's lines."""

    @property
    def is_table(self) -> bool:
        """Whether the variables stand in an order that the user chose. MATLAB, for one, sorts them by name."""
        return bool(self.places)

    @property
    def has_names(self) -> bool:
        """False for a table without a header, and for a lone matrix."""
        return any(variable.name and not variable.fault for variable in self.variables)

    def place(self, row: int) -> str:
        """What a message calls a row, counted from 0."""
        return self.places[row] if self.places else f"row {row + 1}"

    def require_readable(self, variable: Variable) -> None:
        """Refuse the file for the fault of a variable that is needed."""
        require(not variable.fault, f"{self.path}: {variable.title} {variable.fault}")

    def warn(self, message: str) -> None:
        """Tell the user of something in this file that was guessed, changed or left out."""
        warnings.warn(f"{self.path}: {message}", DesignWarning, stacklevel=2)


def titles(variables: list[Variable]) -> str:
    """The variables, listed for a message."""
    return ", ".join(variable.title for variable in variables[:_MAX_LISTED_NAMES])


def unread_variable(name: str, fault: str, shape: tuple[int, ...] | None = None) -> Variable:
    """A variable that the file has, but that cannot be read."""
    return Variable(name, _title(name), [], fault, shape)


def sheet_of_table(path: Path, table: TextTable) -> Sheet:
    """The sheet of a text file. It has a line for each point or, without a header, may have a column for each."""
    most_rows = MAX_POINTS + 1  # one too many still gets the message that counts the points
    rows = list(islice(table.rows, most_rows + 1))
    require(len(rows) <= most_rows, f"{path}, line {rows[-1].line}: the limit is {MAX_POINTS} points")
    width = len(rows[0].cells)
    require(width <= MAX_POINTS, f"{path}, line {rows[0].line}: the limit is {MAX_POINTS} points")

    points_run_along_lines = len(rows) == 1 or len(rows) < _LONG_LINE <= width
    if points_run_along_lines and not table.header:
        places = [f"column {number}" for number in range(1, width + 1)]
        variables = [Variable("", f"line {row.line}", [row.cells]) for row in rows]
        return Sheet(path, variables, places, table.decimal_comma)

    require(width <= MAX_COLUMNS, f"{path} has more than the limit of {MAX_COLUMNS} columns")
    columns = [list(column) for column in zip(*(row.cells for row in rows), strict=True)]
    places = [f"line {row.line}" for row in rows]
    return Sheet(path, _variables_of_columns(columns, table.header), places, table.decimal_comma)


def sheet_of_arrays(path: Path, arrays: dict[str, np.ndarray], unread: list[Variable] | None = None) -> Sheet:
    """The sheet of a file's arrays, beside any variables that are `unread`. Scalars are left out."""
    unread = unread or []
    variables = [_variable_of_array(name, array) for name, array in arrays.items() if array.size > 1]
    if not variables:
        causes = [f": {variable.title} {variable.fault}" for variable in unread[:1]]
        raise InputError(f"{path} holds no list of points{''.join(causes)}")
    sheet = Sheet(path, variables + unread)
    lone = _lone_array(variables)
    if lone is None or lone.role in ("label", "probability"):
        return sheet

    # A lone matrix is a table without a header, whatever its name.
    sheet.require_readable(lone)
    return Sheet(path, _variables_of_columns(lone.columns, header=[]) + unread)


def _lone_array(variables: list[Variable]) -> Variable | None:
    """The only variable, or a table that has nothing beside it but short notes, like the names of its columns."""
    if len(variables) == 1:
        return variables[0]
    weighty = [variable for variable in variables if variable.role or variable.fault or variable.count >= _LONG_LINE]
    is_table = len(weighty) == 1 and len(weighty[0].columns) > 2
    return weighty[0] if is_table else None


def _variables_of_columns(columns: list[SheetColumn], header: list[str]) -> list[Variable]:
    """A variable for each column that has a name or any content."""
    names = header or [""] * len(columns)
    variables = []
    for number, (name, column) in enumerate(zip(names, columns, strict=True), 1):
        if name or any(column):
            variables.append(Variable(name, _title(name) if name else f"column {number}", [column]))
    return variables


def _variable_of_array(name: str, array: np.ndarray) -> Variable:
    try:
        return Variable(name, _title(name), _columns_of(array))
    except InputError as fault:
        return unread_variable(name, str(fault), array.shape)


def _columns_of(array: np.ndarray) -> list[SheetColumn]:
    """A vector or a matrix as text. The points run along its longer axis, but down a small or square one."""
    require(array.dtype.kind in "biufcSUO", f"holds {array.dtype}, not numbers")  # numbers, text, JSON's cells
    array = np.atleast_2d(array.squeeze())
    require(array.ndim == 2, f"has shape {array.shape}: give one row for each point")
    height, width = array.shape
    points_run_along_rows = height == 1 or (width > height and width >= _LONG_LINE)
    if not points_run_along_rows:
        array = array.T
    column_count, point_count = array.shape
    require(point_count <= MAX_POINTS, f"has {point_count:,} rows: the limit is {MAX_POINTS} points")
    require(column_count <= MAX_COLUMNS, f"has more than the limit of {MAX_COLUMNS} columns")
    if array.dtype.kind == "U":
        characters = array.astype(array.dtype.newbyteorder("="), order="C").view(np.uint32)
        require(characters.max() < _FIRST_SURROGATE, "is damaged")
    if array.dtype.kind == "b":
        array = array.astype(int)
    return [list(map(_cell_text, column)) for column in array.tolist()]


def _cell_text(value: Any) -> str:
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def _title(name: str) -> str:
    return repr(name[:40]) if name else "the array"
