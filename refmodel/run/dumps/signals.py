"""The signals of a dump: its columns, with the parts of each bus joined, and how they are found by name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from refmodel.errors import require
from refmodel.run.dumps.table import DumpColumn, DumpTable, split_indices, width_of

_SEPARATOR = re.compile(r"[/.|]")
_TOOL_SUFFIX = re.compile(r"(?:_\d+|_[io]buf|~reg\d+)+$")  # what Vivado and Quartus add to a net's name


@dataclass(frozen=True)
class DumpSignal:
    """Some columns side by side, or a slice of them."""

    name: str
    columns: tuple[DumpColumn, ...]
    """The highest first."""
    indices: tuple[int, int] | None
    """Of its highest and its lowest bit."""
    width: int | None
    is_slice: bool = False
    shift: int = 0
    """How many bits of the columns lie below it."""

    @cached_property
    def path(self) -> tuple[str, ...]:
        """Its scopes and then its own name."""
        return _path_of(self.name)

    @property
    def scope(self) -> tuple[str, ...]:
        return self.path[:-1]

    @property
    def leaf(self) -> str:
        """Its own name, in lower case."""
        return self.path[-1].lower()

    @cached_property
    def stem(self) -> str:
        """The leaf without what tools add. A member of an interface, like `m_axis.tdata`, becomes `m_axis_tdata`."""
        stem = _TOOL_SUFFIX.sub("", self.leaf)
        if self.scope and stem in ("tdata", "tvalid", "tready", "tuser", "tlast"):
            return f"{self.scope[-1].lower()}_{stem}"
        return stem

    @cached_property
    def net(self) -> tuple[int, ...]:
        """The same for all names of one net."""
        return tuple(column.number for column in self.columns)

    def __str__(self) -> str:
        if self.indices is None:
            return self.name
        high, low = self.indices
        return f"{self.name}[{high}]" if high == low else f"{self.name}[{high}:{low}]"


def signals_of(table: DumpTable) -> list[DumpSignal]:
    """A signal for each name. A bus that the file has only in bits or in parts is put together."""
    by_name: dict[str, list[DumpColumn]] = defaultdict(list)
    for column in dict.fromkeys(table.columns):  # a waveform may declare a scope twice
        by_name[column.name].append(column)
    return [signal for parts in by_name.values() for signal in _joined(parts, table.lists_bits_in_order)]


def _joined(columns: list[DumpColumn], are_in_order: bool) -> list[DumpSignal]:
    """Columns of one name as one signal, if they make up a bus. Otherwise each is a signal.

    Bits that are listed from the lowest index up may be a bus [7:0] or a bus [0:7]. Then both are signals.
    """
    apart = [DumpSignal(column.name, (column,), column.indices, column.width) for column in columns]
    spans = {column: column.indices for column in columns if column.indices}
    if len(columns) == 1 or len(spans) < len(columns):
        return apart
    high, low = max(map(max, spans.values())), min(map(min, spans.values()))
    width = width_of((high, low))
    if whole := [signal for signal in apart if signal.width == width]:
        return whole
    parts = tuple(sorted(spans, key=lambda column: max(spans[column]), reverse=True))
    if any(min(spans[upper]) != max(spans[lower]) + 1 for upper, lower in pairwise(parts)):
        return apart

    falling = DumpSignal(columns[0].name, parts, (high, low), width)
    rising = DumpSignal(columns[0].name, parts[::-1], (low, high), width)
    if len(parts) == width and tuple(columns) == rising.columns:
        return [rising] if are_in_order else [falling, rising]
    return [rising] if any(left < right for left, right in spans.values()) else [falling]


def named(signals: Sequence[DumpSignal], label: str) -> list[DumpSignal]:
    """The signals that a user's name may mean: their name, its last parts or a column's number, and any slice."""
    found = _ending_in(signals, label)
    name, indices = split_indices(label)
    if found or indices is None:
        return found
    buses = _ending_in(signals, name)
    slices = [_sliced(bus, indices) for bus in buses if _has_bits(bus, indices)]
    require(slices or not buses, f"{label} is no slice of {', '.join(str(bus) for bus in buses[:8])}")
    is_one_bit_of_one_name = indices[0] == indices[1] and len({bus.name for bus in buses}) == 1
    return slices[:1] if is_one_bit_of_one_name else slices


def outermost(signals: Sequence[DumpSignal]) -> DumpSignal | None:
    """The signal whose scope holds all the others, as a core holds its blocks. None if two stand side by side."""
    first = min(signals, key=lambda signal: len(signal.scope))
    own_scopes = {signal.scope for signal in signals if signal.net == first.net}
    for signal in signals:
        is_inside = any(signal.scope[:depth] in own_scopes for depth in range(len(signal.scope)))
        if signal.net != first.net and not is_inside:
            return None
    return first


def _path_of(name: str) -> tuple[str, ...]:
    return tuple(part for part in _SEPARATOR.split(name) if part) or (name,)


def _ending_in(signals: Sequence[DumpSignal], name: str) -> list[DumpSignal]:
    """The best matches: the whole name, else its last parts, else those in any letter case, else a number."""
    path = _path_of(name)
    lower_path = _path_of(name.lower())
    return (
        [signal for signal in signals if signal.path == path]
        or [signal for signal in signals if signal.path[-len(path) :] == path]
        or [signal for signal in signals if _path_of(signal.name.lower())[-len(path) :] == lower_path]
        or [signal for signal in signals if [str(number + 1) for number in signal.net] == [name]]
    )


def _declared(bus: DumpSignal, wanted: tuple[int, int]) -> tuple[int, int]:
    """A bus's indices. One of unknown width has all the bits that are asked for."""
    return bus.indices or (bus.width - 1 if bus.width else max(wanted), 0)


def _has_bits(bus: DumpSignal, wanted: tuple[int, int]) -> bool:
    high, low = _declared(bus, wanted)
    runs_the_same_way = (high - low) * (wanted[0] - wanted[1]) >= 0
    return runs_the_same_way and min(high, low) <= min(wanted) and max(wanted) <= max(high, low)


def _sliced(bus: DumpSignal, wanted: tuple[int, int]) -> DumpSignal:
    _, low = _declared(bus, wanted)
    return replace(bus, indices=wanted, width=width_of(wanted), is_slice=True, shift=abs(wanted[1] - low))
