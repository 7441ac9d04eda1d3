"""The signals of a dump: its columns, with the parts of each bus joined, and how they are found by name."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from refmodel.errors import require
from refmodel.run.dumps.table import DumpColumn, split_indices, width_of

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
    shift: int | None = None
    """For a slice: how many bits of the columns lie below it."""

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

    @property
    def net(self) -> tuple[int, ...]:
        """The same for all names of one net."""
        return tuple(column.number for column in self.columns)

    def __str__(self) -> str:
        if self.indices is None:
            return self.name
        high, low = self.indices
        return f"{self.name}[{high}]" if high == low else f"{self.name}[{high}:{low}]"


def signals_of(columns: Sequence[DumpColumn]) -> list[DumpSignal]:
    """A signal for each name. A bus that the file has only in bits or in parts is put together."""
    by_name: dict[str, list[DumpColumn]] = defaultdict(list)
    for column in columns:
        by_name[column.name].append(column)
    return [signal for parts in by_name.values() for signal in _joined(parts)]


def _joined(columns: list[DumpColumn]) -> list[DumpSignal]:
    """Columns of one name as one signal, if they make up a bus. Otherwise each is a signal."""
    apart = [DumpSignal(column.name, (column,), column.indices, column.width) for column in columns]
    spans = {column: column.indices for column in columns if column.indices}
    if len(columns) == 1 or len(spans) < len(columns):
        return apart

    high = max(max(span) for span in spans.values())
    low = min(min(span) for span in spans.values())
    width = width_of((high, low))
    whole = [signal for signal in apart if signal.width == width]
    if whole:
        return whole

    parts = sorted(spans, key=lambda column: max(spans[column]), reverse=True)
    next_index = high
    for part in parts:
        if max(spans[part]) != next_index:
            return apart
        next_index = min(spans[part]) - 1
    return [DumpSignal(columns[0].name, tuple(parts), (high, low), width)]


def named(signals: Sequence[DumpSignal], label: str) -> list[DumpSignal]:
    """The signals that a user's name may mean: their whole name, or its last parts, with or without a slice."""
    found = _ending_in(signals, label)
    name, indices = split_indices(label)
    if found or indices is None:
        return found
    buses = _ending_in(signals, name)
    slices = [_sliced(bus, indices) for bus in buses if _has_bits(bus, indices)]
    require(slices or not buses, f"{label} is no slice of {', '.join(str(bus) for bus in buses[:8])}")
    return slices


def outermost(signals: Sequence[DumpSignal]) -> DumpSignal | None:
    """The signal whose scope holds all the others, as a core holds its blocks. None if two stand side by side."""
    if not signals:
        return None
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
    """The best matches: the whole name, else its last parts, else those in any letter case."""
    path = _path_of(name)
    lower_path = _path_of(name.lower())
    whole = [signal for signal in signals if signal.path == path]
    by_end = [signal for signal in signals if signal.path[-len(path) :] == path]
    return (
        whole or by_end or [signal for signal in signals if _path_of(signal.name.lower())[-len(path) :] == lower_path]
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
    return replace(bus, indices=wanted, width=width_of(wanted), shift=abs(wanted[1] - low))
