"""What the models of the node's glue share."""

from collections.abc import Sequence

import numpy as np

from refmodel.blocks.link.matcher.matching import axis_suffixes
from refmodel.cores.node.sizes import NodeSizes
from refmodel.stream.context import Context
from refmodel.stream.frames import Streams
from refmodel.stream.stage import Stage


class Glue(Stage):
    """A stage whose ports have the names of their nets. The node's template wires its RTL."""

    takes: Sequence[str]
    gives: Sequence[str]

    def __init__(self, sizes: NodeSizes) -> None:
        self.sizes = sizes
        self.design = sizes.design

    @property
    def inputs(self) -> list[str]:
        return self._for_each_matcher(self.takes)

    @property
    def outputs(self) -> list[str]:
        return self._for_each_matcher(self.gives)

    @property
    def suffixes(self) -> list[str]:
        """What ends the names of each matcher's nets."""
        return axis_suffixes(self.design.spec, self.design.profiles)

    def _for_each_matcher(self, names: Sequence[str]) -> list[str]:
        """A name that ends in * stands for one net for each matcher."""
        return [name.rstrip("*") + suffix for name in names for suffix in (self.suffixes if "*" in name else [""])]


class Wire(Stage):
    """Glue that changes no code, such as a queue that is never full."""

    inputs = ("source",)
    outputs = ("sink",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        return {"sink": inputs["source"]}


def register_value(context: Context, name: str, turn: int) -> int:
    """That of a register at its `turn`th reading since the start.

    A setting is one value, or a sequence with a value for each reading, of which the last then holds.
    """
    values = np.atleast_1d(context.settings.get(name, 0))
    return int(values[min(turn, len(values) - 1)])


def padded_rows(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Plain data, which differs in length with the profile and may be empty, as (blocks, the most bits)."""
    most = max(map(len, rows))
    return np.array([np.pad(bits, (0, most - len(bits))) for bits in rows])


class Queue:
    """Rows that wait for more, side by side in several arrays."""

    def __init__(self) -> None:
        self._columns: list[np.ndarray] = []
        self.taken = 0
        """The rows that have left since the start."""

    def __len__(self) -> int:
        return len(self._columns[0]) if self._columns else 0

    def put(self, *columns: np.ndarray) -> None:
        """Arrays of one length."""
        waiting = self._columns or [column[:0] for column in columns]
        self._columns = [np.concatenate(pair) for pair in zip(waiting, columns, strict=True)]

    def peek(self, count: int) -> list[np.ndarray]:
        """The first so many rows of each array, or all that there are."""
        return [column[:count] for column in self._columns]

    def take(self, count: int) -> list[np.ndarray]:
        """The same, and they leave."""
        rows = self.peek(count)
        self._columns = [column[count:] for column in self._columns]
        self.taken += len(rows[0])
        return rows
