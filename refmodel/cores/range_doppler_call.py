"""The radar that ends in a list, as a call on arrays that answers in metres and m/s."""

from typing import NamedTuple

import numpy as np

from refmodel.blocks.radar.target_list.core import TargetListCore
from refmodel.blocks.radar.target_list.model import PLACE_FRAC, Records
from refmodel.cores.block_set import BlockSet
from refmodel.cores.radar import RadarCore
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, take
from refmodel.fixed.trace import Trace
from refmodel.stream.context import Context
from refmodel.stream.frames import Streams


class Target(NamedTuple):
    """One record of the list."""

    range_m: float
    velocity_mps: float
    """A positive one recedes."""
    power: int
    """The code in its strongest cell."""


class Found(NamedTuple):
    """What the radar makes of one map."""

    power: Signal
    """(M, range bins): a row for each of `velocities_mps`, and a column for each of `ranges_m`."""
    detections: list[Target]
    """One for each target, nearest first."""
    overflowed: bool
    """True if there were more targets than the list holds."""
    detected: np.ndarray
    """(M, range bins): the CFAR's decision in each cell."""
    records: Records
    """The list as the core gives it."""


class RangeDoppler(RangeDopplerCore):
    """Finds targets in the echoes of M OFDM symbols. With one symbol there is no Doppler filter, and no velocity.

    It takes only the symbols that its maps use, and so has a stride of 1.
    """

    has_wrapper = False

    def __init__(self, design: BlockSet, takes_labels: bool = False) -> None:
        super().__init__(design, takes_labels, stride=1)
        self._list = design.descriptor(TargetListCore)

    @property
    def input_format(self) -> Format:
        """The format of a received sample's I and Q."""
        return self.design.front_end.input_format

    @property
    def output_format(self) -> Format:
        """The format of a cell's power."""
        return self._list.model.input_format

    @property
    def symbols(self) -> int:
        """M."""
        return self.spec.doppler.symbols

    @property
    def bin_m(self) -> float:
        """The range that one column of the map stands for."""
        return self.spec.ofdm.bin_m

    @property
    def bin_mps(self) -> float:
        """The velocity that one row stands for."""
        return self.spec.geometry.bin_mps

    @property
    def ranges_m(self) -> np.ndarray:
        """The range of each column of the map."""
        return np.array(self.spec.geometry.searched_bins) * self.bin_m

    @property
    def velocities_mps(self) -> np.ndarray:
        """The velocity of each row, lowest first."""
        return (np.arange(self.symbols) - self.symbols // 2) * self.bin_mps

    def __call__(
        self, samples: Signal, reference: Signal, monitor: Monitor | None = None, profile: Signal = 0
    ) -> Found:
        """The M symbols that are used, (M, prefix + N, 2), and the reference for each, (M, K, 2).

        Without a map, `profile` chooses the CFAR's factor. A map has one for all profiles.
        """
        (found,) = self.found_in(self.nets(self._streams(samples, reference, profile), Context(monitor)))
        return found._replace(power=give(found.power, self.output_format, samples))

    def trace(self, samples: Signal, reference: Signal, profile: Signal = 0) -> Trace:
        """Every named signal of the same call, block by block."""
        return self.inspect(self._streams(samples, reference, profile), Context())

    def found_in(self, nets: Streams) -> list[Found]:
        """One for each map that a piece of the graph's nets completes."""
        if "m_axis" not in nets:
            return []
        found = []
        for (power, detected), beats in zip(
            self._list.maps_of(nets["cells"]), nets["m_axis"].cut_at_tlast(), strict=True
        ):
            records = Records(beats.codes[:-1], found=int(beats.codes[-1, 2]))
            overflowed = records.found > len(records.codes)
            targets = self._targets(records.codes)
            found.append(Found(self._searched(power), targets, overflowed, self._searched(detected), records))
        return found

    def _streams(self, samples: Signal, reference: Signal, profile: Signal) -> Streams:
        frame = self.spec.ofdm.prefix + self.spec.ofdm.fft_size
        used = self.spec.grid.used
        sample = take(samples, self.input_format, "range_doppler's samples", (frame, 2))
        weights = take(reference, self.design.matched_filter.symbol_format, "range_doppler's reference", (used, 2))
        require(
            sample.shape[:-2] == (self.symbols,) and weights.shape[:-2] in ((self.symbols,), (1,), ()),
            f"range_doppler takes the {self.symbols} symbols of one map, as ({self.symbols}, {frame}, 2) and "
            f"({self.symbols}, {used}, 2), not {sample.shape} and {weights.shape}",
        )
        return RadarCore(self.design).streams(sample, weights, profile)

    def _targets(self, records: np.ndarray) -> list[Target]:
        """Records as the core gives them (records, 3) -> in metres and m/s."""
        step = 2.0**-PLACE_FRAC
        bin_m, bin_mps = self.bin_m, self.bin_mps
        return [
            Target(distance * step * bin_m, velocity * step * bin_mps, power)
            for distance, velocity, power in records.tolist()
        ]

    def _searched(self, cells: np.ndarray) -> np.ndarray:
        """What the list takes, (columns, rows) -> (M, range bins), without the border."""
        target_list = self._list.model
        first_column = target_list.first_bin - target_list.origin
        first_row = int(target_list.has_map)
        columns = slice(first_column, first_column + target_list.range_bins)
        return np.ascontiguousarray(cells[columns, first_row : first_row + self.symbols].T)
