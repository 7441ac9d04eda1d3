"""A piecewise-linear function of an unsigned input, from a ROM of knots."""

from dataclasses import dataclass, replace

import numpy as np

from refmodel.errors import require
from refmodel.fixed.kernel import kernel, round_half_up
from refmodel.fixed.table import Table


@dataclass(frozen=True)
class Spacing:
    """Knots over inputs 0 .. 2^width - 1: `fine` segments of 2^(step - zoom) codes, then segments of 2^step."""

    width: int
    step: int
    zoom: int = 0
    fine: int = 0
    dropped: int = 0
    """Low bits of the position within a segment that the interpolation ignores, to narrow its multiplier."""

    def __post_init__(self) -> None:
        require(
            0 <= self.zoom <= self.step <= self.width <= 28 and 0 <= self.dropped < self.step,
            f"impossible knots: {self}",
        )

    @property
    def offset(self) -> int:
        return (self.fine << self.step) - (self.fine << (self.step - self.zoom))

    def position(self, x: np.ndarray) -> np.ndarray:
        """The input on a scale where every segment is 2^step long."""
        return np.minimum(x << self.zoom, x + self.offset)

    def keeping(self, bits: int) -> "Spacing":
        return replace(self, dropped=max(self.step - bits, 0))

    @property
    def knots(self) -> int:
        return (int(self.position(np.array((1 << self.width) - 1))) >> self.step) + 2

    @property
    def inputs(self) -> np.ndarray:
        """The input code at each knot."""
        position = np.arange(self.knots) << self.step
        return np.maximum(position >> self.zoom, position - self.offset)


@dataclass(frozen=True)
class Pwl:
    spacing: Spacing
    table: Table
    """The knots of bank 0, then those of bank 1, and so on."""

    def __post_init__(self) -> None:
        require(self.table.depth % self.spacing.knots == 0, f"table {self.table.name} is incomplete")

    @property
    def banks(self) -> int:
        return self.table.depth // self.spacing.knots

    @property
    def layout(self) -> tuple[int, ...]:
        return self.spacing.step, self.spacing.zoom, self.spacing.offset, self.spacing.knots, self.spacing.dropped

    def __call__(self, x: np.ndarray, bank: np.ndarray) -> np.ndarray:
        """Two flat arrays -> codes of the table's format."""
        y = np.empty_like(x)
        interpolate(self.table.codes, self.layout, x, np.ascontiguousarray(bank), y)
        return y


@kernel
def interpolate(knots: np.ndarray, layout: tuple, x: np.ndarray, bank: np.ndarray, y: np.ndarray) -> None:
    step, zoom, offset, count, dropped = layout[0], layout[1], layout[2], layout[3], layout[4]
    for t in range(len(y)):
        position = min(x[t] << zoom, x[t] + offset)
        address = bank[t] * count + (position >> step)
        fraction = (position & ((1 << step) - 1)) >> dropped
        left, right = knots[np.uint64(address)], knots[np.uint64(address + 1)]  # unsigned: no test for negative
        y[t] = left + round_half_up((right - left) * fraction, step - dropped)
