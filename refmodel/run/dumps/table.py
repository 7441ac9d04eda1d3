"""A text file as every reader gives it: named columns, and rows of cells that are still text."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from refmodel.run.dumps.radix import Radix
from refmodel.stream.port import Port

_INDICES = re.compile(
    r"(?P<name>.+?)\s*[\[(](?P<left>-?\d{1,9})(?:\s*(?::|\.\.|downto|to)\s*(?P<right>-?\d{1,9}))?[\])]", re.ASCII
)


class DumpColumn(NamedTuple):
    """A signal as the file has it: a whole bus, a part of one, or a bit."""

    number: int
    """Where its cell is in a row. Two names for one net have the same number."""
    name: str
    """With its scopes, and without its indices."""
    indices: tuple[int, int] | None = None
    """Of its highest and its lowest bit, if the name has them."""
    width: int | None = None
    radix: Radix | None = None
    odd_radix: str = ""
    """The name of a radix that the file states, if it is none that can be read."""


class DumpRow(NamedTuple):
    """The values of the signals at one moment."""

    place: int
    """Its line or its time, for messages."""
    cells: Sequence[str] | Mapping[int, str]
    """By the number of the column."""
    time: float = 0
    """Only in a table of changes."""


@dataclass(frozen=True)
class DumpTable:
    """A file whose header has been read."""

    path: Path
    columns: Sequence[DumpColumn]
    rows: Callable[[Collection[int]], Iterator[DumpRow]]
    """It is called once, with the numbers of the columns that need to be filled."""
    roles: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The signals that the kind of file settles, as an option would name them."""
    holds_changes: bool = False
    """True if a row comes whenever a signal changes, as from a simulator. Otherwise each row is one clock."""
    period: float | None = None
    """The time of one clock, if changes have no clock beside them, and the kind of file settles it."""
    lists_bits_in_order: bool = False
    """True if a bus that comes bit by bit is known to have its highest bit first, whatever the indices."""
    is_plain: bool = False
    """True for a table of numbers, which are decimal unless it shows otherwise, and may be floats."""
    decimal_comma: bool = False
    unit: str = "line"
    """What the places count."""
    left_out: Counter[str] = field(default_factory=Counter)
    """How many rows were no beats, by the reason. It is complete once the last row has been read."""

    def where(self, place: int) -> str:
        return f"{self.path}, {self.unit} {place}"


def split_indices(label: str) -> tuple[str, tuple[int, int] | None]:
    """`d[7:0]`, `d[7..0]` or `d(7 downto 0)` -> `d`, (7, 0). For `d[3]` both indices are 3."""
    match = _INDICES.fullmatch(label) if label.endswith(("]", ")")) else None
    return (match["name"], (int(match["left"]), int(match["right"] or match["left"]))) if match else (label, None)


def width_of(indices: tuple[int, int]) -> int:
    """How many bits lie from one index to the other."""
    return abs(indices[0] - indices[1]) + 1


def column_of(number: int, label: str, radix: Radix | None = None, bare_width: int | None = None) -> DumpColumn:
    """The column under a label like `u0/d[7:0]`. `bare_width` is its width if the label has no indices."""
    name, indices = split_indices(label)
    return DumpColumn(number, name, indices, width_of(indices) if indices else bare_width, radix)


def numbered_columns(numbers: Iterable[int], radix: Radix | None) -> list[DumpColumn]:
    """Columns that have no names."""
    return [DumpColumn(number, f"column {number + 1}", radix=radix) for number in numbers]


def roles_in_order(columns: Sequence[DumpColumn], port: Port) -> dict[str, tuple[str, ...]]:
    """The columns as a port's: all of tdata or else its lanes, lane 0 first, and then any marks."""
    names = [column.name for column in columns]
    marks = {mark: (name,) for mark, name in zip(port.marks, names[port.lanes :], strict=False)}
    return {"tdata": tuple(reversed(names[: port.lanes])), **marks}
