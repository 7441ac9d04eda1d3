"""A dump as every reader gives it: named columns, and rows of cells that are still text."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from refmodel.cores.common.port import Port
from refmodel.run.dumps.radix import Radix

_INDICES = re.compile(
    r"""(?P<name>.+?) \s* [\[(]
        (?P<left>-?\d{1,9}) (?: \s* (?: : | \.\. | downto | to ) \s* (?P<right>-?\d{1,9}) )?
        [\])]""",
    re.VERBOSE | re.ASCII,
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
    """A dump whose header has been read."""

    path: Path
    columns: Sequence[DumpColumn]
    rows: Callable[[Collection[int]], Iterator[DumpRow]]
    """Reads the file from its start, each time it is called. Only the columns of these numbers need to be filled."""
    holds_changes: bool = False
    """True if a row comes whenever a signal changes, as from a simulator. Otherwise each row is one clock."""
    unit: str = "line"
    """What the places count."""
    data_names: tuple[str, ...] = ()
    """The signals of tdata, the highest first, if the kind of file settles them."""
    usually_decimal: bool = False
    """True for a table of numbers, which may be no dump at all."""
    left_out: list[str] = field(default_factory=list)
    """What the reader itself has passed over, in words. It is complete once the last row has been read."""

    def where(self, place: int) -> str:
        return f"{self.path}, {self.unit} {place}"


def split_indices(label: str) -> tuple[str, tuple[int, int] | None]:
    """`d[7:0]`, `d[7..0]` or `d(7 downto 0)` -> `d`, (7, 0). For `d[3]` both indices are 3."""
    match = _INDICES.fullmatch(label) if label.endswith(("]", ")")) else None
    if not match:
        return label, None
    return match["name"], (int(match["left"]), int(match["right"] or match["left"]))


def width_of(indices: tuple[int, int]) -> int:
    """How many bits lie from one index to the other."""
    return abs(indices[0] - indices[1]) + 1


def column_of(number: int, label: str, bare_width: int | None = None) -> DumpColumn:
    """The column under a label like `u0/d[7:0]`. `bare_width` is its width if the label has no indices."""
    name, indices = split_indices(label)
    return DumpColumn(number, name, indices, width_of(indices) if indices else bare_width)


def numbered_table(
    path: Path, rows: Callable[[Collection[int]], Iterator[DumpRow]], width: int, port: Port
) -> DumpTable:
    """A table of `width` columns without names. They are tdata if there is one, or one for each of the port's."""
    names = [f"column.{number + 1}" for number in range(width)]
    data_names = names if width in (1, port.lanes) else []
    if width == port.column_count:
        data_names = names[: port.lanes]
        names[port.lanes :] = port.marks
    columns = [DumpColumn(number, name) for number, name in enumerate(names)]
    return DumpTable(path, columns, rows, data_names=tuple(reversed(data_names)))
