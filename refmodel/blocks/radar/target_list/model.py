"""The list of targets: one record for each group of detections, with its place between the bins.

See docs/blocks/target_list.md.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import BIT, Format
from refmodel.fixed.log_code import CODE_FRAC, log_code
from refmodel.fixed.signals import Signal, take
from refmodel.fixed.trace import Trace, detached

PLACE_FRAC = 8
"""The fractional bits of a record's range and velocity, which count bins."""
_HALF_A_BIN = 1 << (PLACE_FRAC - 1)
_DEEPEST_DROP = 5 << CODE_FRAC
"""15 dB. A neighbour that is weaker still lies near a null, where its logarithm says little."""
_LEAST_RECORD_BITS = 24
"""For the farthest range bin, with its sign."""


class Records(NamedTuple):
    """The list of one map."""

    codes: np.ndarray
    """(records, 3): range, velocity and power, nearest first."""
    found: int
    """How many targets there were. The list has overflowed if that is more than it holds."""


@dataclass(frozen=True)
class TargetList:
    """Lists each detected cell that none of its neighbours exceeds. It has no table, and follows from the spec."""

    symbols: int
    """M. A map comes with a border of `spread` columns and one row. One symbol comes as its N range bins."""
    size: int
    """N."""
    first_bin: int
    range_bins: int
    """The range bins that are searched."""
    spread: int
    """So many range bins on each side of a peak belong to it."""
    skips_rest: bool
    """True where the row at rest is empty. It is then left out, and the rows beside it are neighbours."""
    max_targets: int
    input_format: Format

    @property
    def has_map(self) -> bool:
        """False for one symbol."""
        return self.symbols > 1

    @property
    def input_shape(self) -> tuple[int, int]:
        """The columns and the rows that come in."""
        return (self.range_bins + 2 * self.spread, self.symbols + 2) if self.has_map else (self.size, 1)

    @property
    def origin(self) -> int:
        """The range bin of the first of those columns."""
        return self.first_bin - self.spread if self.has_map else 0

    @property
    def listed_columns(self) -> range:
        """Those that can hold a target. The last of one symbol cannot: they hold the sidelobes of range bin 0."""
        first = self.first_bin - self.origin
        return range(first, min(first + self.range_bins, self.input_shape[0] - self.spread))

    @property
    def output_format(self) -> Format:
        """The word that holds each of a record's three numbers."""
        return Format(True, max(self.input_format.width + 1, _LEAST_RECORD_BITS), 0)

    def datapath(self, cell: np.ndarray, detected: np.ndarray) -> Trace:
        """Powers and decisions, each (columns, rows) -> `record`. Every later signal has one value for each target."""
        column_count, row_count = self.input_shape
        row_border = int(self.has_map)
        velocity_of_row = np.arange(row_count) - self.symbols // 2 - row_border
        is_kept = (velocity_of_row != 0) | (not self.skips_rest)
        powers = cell[:, is_kept]

        is_listed = np.isin(np.arange(column_count), self.listed_columns)[:, None] & (detected[:, is_kept] != 0)
        column, row = np.nonzero(is_listed[:, row_border : powers.shape[1] - row_border])
        row += row_border
        is_peak = self._exceeds_its_neighbours(powers, column, row)
        column = column[is_peak]
        row = row[is_peak]

        power = powers[column, row]
        nearer = powers[abs(column - 1), row]  # column 0 has only its farther neighbour
        range_share = _share(nearer, power, powers[column + 1, row])
        velocity_share = _share(powers[column, row - row_border], power, powers[column, row + row_border])

        distance = ((column + self.origin) << PLACE_FRAC) + range_share - _HALF_A_BIN
        unwrapped = (velocity_of_row[is_kept][row] << PLACE_FRAC) + velocity_share - _HALF_A_BIN
        period = self.symbols << PLACE_FRAC
        velocity = (unwrapped + period // 2) % period - period // 2
        return {
            "cell": cell,
            "range_share": range_share,
            "velocity_share": velocity_share,
            "record": np.stack([distance, velocity, power], axis=-1),
        }

    def _exceeds_its_neighbours(self, powers: np.ndarray, column: np.ndarray, row: np.ndarray) -> np.ndarray:
        """For each of these cells. Of two equal neighbours, the one that comes first wins."""
        steps = {(columns_on, 0) for columns_on in range(-self.spread, self.spread + 1)}
        if self.has_map:
            steps |= {(columns_on, rows_on) for columns_on in (-1, 0, 1) for rows_on in (-1, 1)}

        power = powers[column, row]
        is_peak = np.ones(len(power), bool)
        for columns_on, rows_on in steps:
            neighbour = powers[column + columns_on, row + rows_on]
            if (columns_on, rows_on) < (0, 0):
                is_peak &= (power > neighbour) | (column + columns_on < 0)
            else:
                is_peak &= power >= neighbour
        return is_peak

    def __call__(self, power: Signal, detected: Signal) -> Records:
        """The powers and the decisions of one map, each (columns, rows) -> its list."""
        record = self.datapath(*self._take(power, detected))["record"]
        return Records(record[: self.max_targets], len(record))

    def trace(self, power: Signal, detected: Signal) -> Trace:
        """Every named signal of the same call, for every target that is found."""
        return detached(self.datapath(*self._take(power, detected)))

    def _take(self, power: Signal, detected: Signal) -> tuple[np.ndarray, np.ndarray]:
        cell = take(power, self.input_format, "the list of targets", self.input_shape)
        decision = take(detected, BIT, "the decisions", self.input_shape)
        require(cell.ndim == decision.ndim == 2, f"the list takes one map at a time, of shape {self.input_shape}")
        return cell, decision


def _share(before: np.ndarray, peak: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Where in its bin a parabola through the three logarithms has its top: from 0 up to 1, rounded down."""
    drop_before = np.minimum(log_code(peak) - log_code(before), _DEEPEST_DROP) + 1  # the 1 keeps a tie in the middle
    drop_after = np.minimum(log_code(peak) - log_code(after), _DEEPEST_DROP) + 1
    return (drop_before << PLACE_FRAC) // (drop_before + drop_after)
