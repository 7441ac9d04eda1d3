"""A constellation file as variables whose cells are text, so that one set of checks serves every format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from refmodel.constellation import MAX_BITS, MIN_BITS
from refmodel.errors import InputError, require, warn
from refmodel.files.inputs import read_lines
from refmodel.readers.column_names import plain_name
from refmodel.readers.delimited import TextTable
from refmodel.readers.numbers import parse_number
from refmodel.readers.points.variable import Variable, titles

POINT_COUNTS = [1 << bits for bits in range(MIN_BITS, MAX_BITS + 1)]
MAX_POINTS = POINT_COUNTS[-1]
MAX_COLUMNS = 32
_LONG_LINE = 4
"""With fewer lines than this, lines of at least this many values have a value for each point."""
_FIRST_SURROGATE = 0xD800
"""No number or label needs a character from here on, and a damaged array may hold codes that are no character."""


@dataclass(frozen=True)
class Sheet:
    """What a constellation file holds. No cell has been checked."""

    path: Path
    variables: list[Variable]
    places: list[str] = field(default_factory=list)
    """What a message calls each row of a table, like `line 7`. Empty for arrays, which stand in no rows or order."""
    decimal_comma: bool = False
    structure: Any = None
    """The value of `structure` in a JSON file, unchecked."""
    remarks: Variable | None = None
    """The bit strings in the comments at the ends of a text's lines."""
    lone_names: tuple[str, ...] = ()
    """What a spec may call a lone array, whose columns are the variables here. They are in lower case."""

    @property
    def has_names(self) -> bool:
        """False for a table without a header, and for a lone matrix."""
        return any(variable.name and not variable.fault for variable in self.variables)

    def place(self, row: int) -> str:
        """What a message calls a row, counted from 0."""
        return self.places[row] if self.places else f"row {row + 1}"

    def named(self, key: str, name: str) -> Variable:
        """The variable that a key of the spec names, in any letter case if that leaves no doubt."""
        exact = [each for each in self.variables if each.name == name]
        calls = {each: (each.name.lower(), each.field_name.lower(), each.key_value) for each in self.variables}
        matches = exact or [each for each in self.variables if name.lower() in calls[each]]
        matches = matches or [each for each in self.variables if name.lower() == plain_name(each.name)]
        require(matches, f"{key} is {name!r}, but {self.path} has only {titles(self.variables)}")
        require(len(matches) == 1, f"{key} is {name!r}, which in {self.path} fits {titles(matches)}")
        return matches[0]

    def all_named(self, key: str, names: str) -> list[Variable]:
        """Several, with commas between their names, unless one variable has all that for its name."""
        is_one = any(names.lower() == each.name.lower() for each in self.variables)
        variables = [self.named(key, name.strip()) for name in ([names] if is_one else names.split(","))]
        require(len(set(variables)) == len(variables), f"{key} is {names!r}, which names one variable twice")
        return variables

    def require_count(self, variable: Variable, count: int) -> None:
        """Refuse a variable that cannot be read, or that does not have a row for each of `count` points."""
        require(not variable.fault, f"{self.path}: {variable.title} {variable.fault}")
        require(
            variable.count == count, f"{self.path}: {variable.title} has {variable.count} values for {count} points"
        )

    def numbers(self, column: list[str], name: str, kind: type = float) -> np.ndarray:
        """A column of finite numbers, whose `kind` is float or complex. `name` is what messages call one of them."""
        values = []
        for row, cell in enumerate(column):
            where = f"{self.path}, {self.place(row)}"
            try:
                value = parse_number(cell.strip(), self.decimal_comma)
            except InputError as error:
                raise InputError(f"{where}, {name}: {error}") from None
            require(np.isfinite(value), f"{where}: {name} is {cell}, but must be finite, not NaN or infinite")
            require(kind is complex or value.imag == 0, f"{where}: {name} is {cell}, but must be real")
            values.append(value if kind is complex else value.real)
        return np.array(values, kind)

    def warn(self, message: str) -> None:
        """Tell the user of something in this file that was changed or left out."""
        warn(f"{self.path}: {message}")


def unread_variable(name: str, fault: str, shape: tuple[int, ...] | None = None) -> Variable:
    """A variable that the file has, but that cannot be read."""
    return Variable(name, _title(name), fault=fault, shape=shape)


def sheet_of_table(path: Path) -> Sheet:
    """The sheet of a text file. It has a line for each point or, without a header, may have a column for each."""
    table = TextTable(path, read_lines(path))
    most_rows = MAX_POINTS + 1  # one too many still gets the message that counts the points
    rows = list(islice(table.rows(), most_rows + 1))
    require(len(rows) <= most_rows, f"{path}, line {rows[-1].line}: the limit is {MAX_POINTS} points")
    width = len(rows[0].cells)
    require(width <= MAX_POINTS, f"{path}, line {rows[0].line}: the limit is {MAX_POINTS} points")

    if not table.header and (len(rows) == 1 or len(rows) < _LONG_LINE <= width):
        places = [f"column {number}" for number in range(1, width + 1)]
        return Sheet(path, [Variable("", f"line {row.line}", [row.cells]) for row in rows], places, table.decimal_comma)

    require(width <= MAX_COLUMNS, f"{path} has more than the limit of {MAX_COLUMNS} columns")
    first_column = 0
    if table.starts_like_a_data_frame and len(rows) - 1 in POINT_COUNTS:  # as a point, that row would be one too many
        has_index = rows.pop(0).cells[0] == ""
        first_column = int(has_index)
    columns = [[row.cells[number] for row in rows] for number in range(first_column, width)]
    places = [f"line {row.line}" for row in rows]
    return Sheet(path, _variables_of_columns(columns, table.header), places, table.decimal_comma)


def sheet_of_arrays(path: Path, arrays: dict[str, np.ndarray], unread: Sequence[Variable] = ()) -> Sheet:
    """The sheet of a file's arrays, beside any variables that are `unread`. Scalars are left out."""
    variables = [_variable_of_array(name, array) for name, array in arrays.items() if array.size > 1]
    causes = [f": {variable.title} {variable.fault}" for variable in unread[:1]]
    require(variables, f"{path} holds no list of points{''.join(causes)}")

    # A lone matrix is a table without a header, even beside short notes such as the names of its columns.
    weighty = [each for each in variables if each.role or each.fault or each.count >= _LONG_LINE]
    lone = weighty if len(weighty) == 1 and len(weighty[0].columns) > 2 else variables
    if len(lone) == 1 and lone[0].role not in ("label", "probability"):
        require(not lone[0].fault, f"{path}: {lone[0].title} {lone[0].fault}")
        names = (lone[0].name.lower(), lone[0].field_name.lower())
        return Sheet(path, [*_variables_of_columns(lone[0].columns, header=[]), *unread], lone_names=names)
    return Sheet(path, [*variables, *unread])


def _variables_of_columns(columns: list[list[str]], header: list[str]) -> list[Variable]:
    """A variable for each column that has a name or any content."""
    named = enumerate(zip(header or [""] * len(columns), columns, strict=True), 1)
    return [Variable(name, _title(name, f"column {n}"), [cells]) for n, (name, cells) in named if name or any(cells)]


def _variable_of_array(name: str, array: np.ndarray) -> Variable:
    try:
        return Variable(name, _title(name), _columns_of(array))
    except InputError as fault:
        return unread_variable(name, str(fault), array.shape)


def _columns_of(array: np.ndarray) -> list[list[str]]:
    """A vector or a matrix as text. The points run along its longer axis, but down a small or square one."""
    require(array.dtype.kind in "biufcSUO", f"holds {array.dtype}, not numbers")  # numbers, text, JSON's cells
    array = np.atleast_2d(array.squeeze())
    require(array.ndim == 2, f"has shape {array.shape}: give one row for each point")
    height, width = array.shape
    points_run_along_rows = height == 1 or (width > height and width >= _LONG_LINE)
    if not points_run_along_rows:
        array = array.T
    require(array.shape[1] <= MAX_POINTS, f"has {array.shape[1]:,} rows: the limit is {MAX_POINTS} points")
    require(array.shape[0] <= MAX_COLUMNS, f"has more than the limit of {MAX_COLUMNS} columns")
    if array.dtype.kind == "U":
        characters = array.astype(array.dtype.newbyteorder("="), order="C").view(np.uint32)
        require(characters.max() < _FIRST_SURROGATE, "is damaged")
    if array.dtype.kind == "b":
        array = array.astype(int)
    return [
        [cell.decode("latin-1") if isinstance(cell, bytes) else str(cell) for cell in row] for row in array.tolist()
    ]


def _title(name: str, nameless: str = "the array") -> str:
    return repr(name[:40]) if name else nameless
