"""The whole radar path that ends in a list of targets. See docs/radar.md."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.radar.cfar.model import Cfar
from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.blocks.radar.map_cfar.model import MapCfar
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.blocks.radar.target_list.model import PLACE_FRAC, Records, TargetList
from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, take
from refmodel.fixed.trace import Trace, within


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


@dataclass(frozen=True)
class RangeDoppler:
    """Finds targets in the echoes of M OFDM symbols. With one symbol there is no Doppler filter, and no velocity."""

    front_end: FrontEnd
    matched_filter: MatchedFilter
    cfar: Cfar
    """For one symbol."""
    doppler: Doppler | None
    map_cfar: MapCfar | None
    """Both are for a map."""
    target_list: TargetList
    bin_m: float
    bin_mps: float

    @property
    def input_format(self) -> Format:
        """The format of a received sample's I and Q."""
        return self.front_end.input_format

    @property
    def output_format(self) -> Format:
        """The format of a cell's power."""
        return self.target_list.input_format

    @property
    def symbols(self) -> int:
        """M."""
        return self.target_list.symbols

    @property
    def ranges_m(self) -> np.ndarray:
        """The range of each column of the map."""
        return (self.target_list.first_bin + np.arange(self.target_list.range_bins)) * self.bin_m

    @property
    def velocities_mps(self) -> np.ndarray:
        """The velocity of each row, lowest first."""
        return (np.arange(self.symbols) - self.symbols // 2) * self.bin_mps

    def targets(self, records: np.ndarray) -> list[Target]:
        """Records as the core gives them (records, 3) -> in metres and m/s."""
        step = 2.0**-PLACE_FRAC
        return [
            Target(distance * step * self.bin_m, velocity * step * self.bin_mps, power)
            for distance, velocity, power in records.tolist()
        ]

    def span(self, profiles: np.ndarray) -> np.ndarray:
        """Whole range profiles (..., N, 2) -> the bins that the Doppler filter takes, (..., C, 2)."""
        assert self.doppler is not None
        bins = self.doppler.first_bin + np.arange(self.doppler.columns)
        return profiles.take(bins, axis=-2, mode="wrap")

    def __call__(
        self, samples: Signal, reference: Signal, monitor: Monitor | None = None, profile: Signal = 0
    ) -> Found:
        """The M symbols that are used, (M, prefix + N, 2), and the reference for each, (M, K, 2).

        Without a map, `profile` chooses the CFAR's factor. A map has one for all profiles.
        """
        subcarriers, weights = self._take(samples, reference, monitor)
        if self.doppler is None or self.map_cfar is None:
            power = self.matched_filter(subcarriers, weights, monitor).T
            detected = self.cfar(power.T, monitor=monitor, profile=profile).detected.T
        else:
            profiles = self.span(self.matched_filter.profile(subcarriers, weights, monitor))
            with_border = self.doppler(profiles, monitor)
            power = self.map_cfar.tested(with_border)
            detected = self.map_cfar(with_border)

        records = self.target_list(power, detected)
        return Found(
            power=give(self._searched(power), self.output_format, samples),
            detections=self.targets(records.codes),
            overflowed=records.found > len(records.codes),
            detected=self._searched(detected),
            records=records,
        )

    def trace(self, samples: Signal, reference: Signal, profile: Signal = 0) -> Trace:
        """Every named signal of the same call, block by block."""
        subcarriers, weights = self._take(samples, reference, monitor=None)
        matched_filter = self.matched_filter.trace(subcarriers, weights)
        signals = within("front_end", self.front_end.trace(samples)) | within("matched_filter", matched_filter)
        if self.doppler is None or self.map_cfar is None:
            cfar = self.cfar.trace(matched_filter["power"], profile=profile)
            signals |= within("cfar", cfar)
            return signals | within("target_list", self.target_list.trace(cfar["power"].T, cfar["detected"].T))
        doppler = self.doppler.trace(self.span(matched_filter["ifft.bin"]))
        cfar = self.map_cfar.trace(doppler["power"])
        signals |= within("doppler", doppler) | within("map_cfar", cfar)
        return signals | within("target_list", self.target_list.trace(cfar["power"], cfar["detected"]))

    def _take(self, samples: Signal, reference: Signal, monitor: Monitor | None) -> tuple[np.ndarray, np.ndarray]:
        """The received subcarriers and the weights, each (M, K, 2)."""
        frame = self.front_end.prefix + self.front_end.fft.size
        block = self.matched_filter
        sample = take(samples, self.input_format, "range_doppler's samples", (frame, 2))
        weights = take(reference, block.symbol_format, "range_doppler's reference", (block.grid.used, 2))
        require(
            sample.shape[:-2] == (self.symbols,) and weights.shape[:-2] in ((self.symbols,), (1,), ()),
            f"range_doppler takes the {self.symbols} symbols of one map, as ({self.symbols}, {frame}, 2) and "
            f"({self.symbols}, {block.grid.used}, 2), not {sample.shape} and {weights.shape}",
        )
        return self.front_end(sample, monitor), weights

    def _searched(self, cells: np.ndarray) -> np.ndarray:
        """What the list takes, (columns, rows) -> (M, range bins), without the border."""
        first_column = self.target_list.first_bin - self.target_list.origin
        first_row = int(self.target_list.has_map)
        columns = slice(first_column, first_column + self.target_list.range_bins)
        return np.ascontiguousarray(cells[columns, first_row : first_row + self.symbols].T)
