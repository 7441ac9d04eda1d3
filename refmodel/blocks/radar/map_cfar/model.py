"""The CFAR of a range-Doppler map, whose reference cells form a cross. See docs/blocks/map_cfar.md."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from refmodel.blocks.radar.cfar.model import MAX_FACTOR_FRAC
from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.log_code import MAX_POWER_BITS, log_code
from refmodel.fixed.signals import Signal, take
from refmodel.fixed.trace import Trace, detached

SCALE_BITS = 15
"""So its product with any power fits in int64."""


@dataclass(frozen=True)
class MapCfar:
    """Scales each cell down by the CFAR's factor, and compares that with its reference cells.

    So there is one product for each cell, and an ordered statistic needs no sorting. It uses up the map's border: the
    result is shorter by `column_reach` columns and `row_reach` rows at each end.
    """

    columns: int
    rows: int
    """Both are the input's."""
    window: int
    guard: int
    """The reference cells along the range, half on each side, and the guard cells on each side."""
    doppler_window: int
    doppler_guard: int
    """Likewise along the velocities."""
    variant: Literal["ca", "go", "so", "os"]
    rank: int | None
    """For an ordered statistic: so many reference cells must lie below the scaled cell."""
    input_format: Format
    scale_format: Format
    scale: int
    """One over the factor."""

    def __post_init__(self) -> None:
        require(self.input_format.width <= MAX_POWER_BITS, f"CFAR takes at most {MAX_POWER_BITS} bits of power")
        require(self.columns > 2 * self.column_reach and self.rows > 2 * self.row_reach, "the cross does not fit")
        is_scale = self.scale_format.width == SCALE_BITS and 0 <= self.scale_format.frac <= MAX_FACTOR_FRAC
        require(is_scale, "impossible scale")

    @property
    def column_reach(self) -> int:
        """How far the farthest reference cell is from the cell under test, along the range."""
        return self.guard + self.window // 2

    @property
    def row_reach(self) -> int:
        """Likewise along the velocities."""
        return self.doppler_guard + self.doppler_window // 2

    @property
    def output_format(self) -> Format:
        """The format of a power, which passes through."""
        return self.input_format

    @property
    def output_shape(self) -> tuple[int, int]:
        """The columns and the rows that are tested."""
        return self.columns - 2 * self.column_reach, self.rows - 2 * self.row_reach

    @property
    def level_bits(self) -> int:
        """The width of what the scaled cell is compared with: one cell, or a sum."""
        summed_cells = 1 if self.variant == "os" else self.window + self.doppler_window
        return self.input_format.width + (summed_cells - 1).bit_length()

    def tested(self, cells: np.ndarray, columns_on: int = 0, rows_on: int = 0) -> np.ndarray:
        """A map (..., columns, rows) -> for each tested cell, the one that lies so many columns and rows after it."""
        first_column = self.column_reach + columns_on
        first_row = self.row_reach + rows_on
        columns, rows = self.output_shape
        return cells[..., first_column : first_column + columns, first_row : first_row + rows]

    @property
    def _column_steps(self) -> range:
        """From the cell under test to each reference cell on one side, along the range."""
        return range(self.guard + 1, self.column_reach + 1)

    @property
    def _row_steps(self) -> range:
        """Likewise along the velocities."""
        return range(self.doppler_guard + 1, self.row_reach + 1)

    def _side(self, cells: np.ndarray, sign: int) -> list[np.ndarray]:
        """The reference cells that lead, for the sign 1, or that lag, for -1."""
        by_range = [self.tested(cells, columns_on=sign * step) for step in self._column_steps]
        return by_range + [self.tested(cells, rows_on=sign * step) for step in self._row_steps]

    def bound(self, power: np.ndarray) -> np.ndarray:
        """Tested cells -> each scaled down by the factor. A detection's level lies below that."""
        product = power * self.scale  # exact
        scaled = -(-product >> self.scale_format.frac)  # rounded up, which changes no decision
        return np.minimum(scaled, 1 << self.level_bits)  # no level reaches that

    def datapath(self, cell: np.ndarray) -> Trace:
        """Powers (..., columns, rows) -> `detected`. Every later signal has one value for each tested cell."""
        power = self.tested(cell)
        bound = self.bound(power)
        signals = {"cell": cell, "power": power, "bound": bound}

        if self.rank is not None:
            code = log_code(cell)
            bound_code = log_code(bound)
            below = np.asarray(sum(each < bound_code for each in self._side(code, 1) + self._side(code, -1)))
            return signals | {"bound_code": bound_code, "below": below, "detected": below >= self.rank}

        lead = np.asarray(sum(self._side(cell, 1)))  # exact
        lag = np.asarray(sum(self._side(cell, -1)))
        level = {"ca": np.add, "go": np.maximum, "so": np.minimum}[self.variant](lead, lag)
        return signals | {"lead": lead, "lag": lag, "level": level, "detected": level < bound}

    def __call__(self, power: Signal) -> np.ndarray:
        """Powers (..., columns, rows) -> whether each tested cell is detected. `tested` gives their powers."""
        cell = self._take(power)
        if kernels.enabled():
            from refmodel.blocks.radar.map_cfar import kernel

            bound = self.bound(self.tested(cell))
            return kernel.detect(cell, bound, self._column_steps, self._row_steps, self.variant, self.rank)
        return self.datapath(cell)["detected"]

    def trace(self, power: Signal) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(self._take(power)))

    def _take(self, power: Signal) -> np.ndarray:
        return take(power, self.input_format, "the map's CFAR", (self.columns, self.rows))
