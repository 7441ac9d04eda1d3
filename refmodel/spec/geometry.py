"""The radar's geometry, which follows from several sections."""

import math
from dataclasses import dataclass

from refmodel.errors import require
from refmodel.spec.cfar import MAX_MAP_WINDOW, PAPERS_WINDOW, CfarSpec
from refmodel.spec.doppler import DopplerSpec
from refmodel.spec.ofdm import (
    USED_SHARE,
    OfdmSpec,
)
from refmodel.spec.radar import RadarSpec
from refmodel.spec.scene import SceneSpec

MAX_MAP_CELLS = 1 << 18
"""Of a range-Doppler map: its symbols times its range bins."""
MOST_MASKED_M = 30
"""The stretch of range that a strong echo may mask, behind the default window of a CFAR that sums its cells."""
_ORDERED_WINDOW = 32
"""An ordered statistic then overlooks 8 cells, which is an echo's main lobe behind any `radar.window`."""
_SIDELOBE_BINS = 6
"""So far from a strong echo, its sidelobes still mask like the echo itself."""
_CELLS_A_NAT = 1.15
"""With this times ln(1 / P_FA) independent cells, the threshold is 2 dB above that of an infinite window."""
_MAP_WINDOW = 24
_MAP_DOPPLER_WINDOW = 16
_MAP_DOPPLER_GUARD = 2


@dataclass(frozen=True)
class RadarGeometry:
    """The cells that the radar searches, and the ranges and velocities that they stand for."""

    ofdm: OfdmSpec
    doppler: DopplerSpec
    cfar: CfarSpec
    scene: SceneSpec

    @property
    def searched_bins(self) -> range:
        """The range bins in which targets are listed."""
        ofdm = self.ofdm
        first = self.doppler.first_bin
        usual_count = max(ofdm.prefix, ofdm.fft_size // 4) if self.doppler.has_map else ofdm.fft_size
        count = self.doppler.range_bins or min(usual_count, ofdm.fft_size - first)
        return range(first, first + count)

    @property
    def map_symbol_s(self) -> float:
        """From one symbol of a map to the next."""
        return self.doppler.symbols_apart * self.ofdm.symbol_s

    @property
    def bin_mps(self) -> float:
        """The velocity that one row of a map stands for."""
        return self.scene.wavelength_m / (2 * self.doppler.symbols * self.map_symbol_s)

    @property
    def unambiguous_mps(self) -> float:
        """The greatest speed that a map tells from a lower one."""
        return self.bin_mps * self.doppler.symbols / 2

    @property
    def doppler_guard(self) -> int:
        """A map's guard cells on each side along the velocities."""
        if self.cfar.doppler_guard is not None:
            return self.cfar.doppler_guard
        fewest_reference_cells = (self.cfar.doppler_window or 2) // 2
        return max(min(_MAP_DOPPLER_GUARD, self.doppler.most_reach - fewest_reference_cells), 0)

    @property
    def doppler_window(self) -> int:
        """A map's reference cells along the velocities, half on each side."""
        room = 2 * (self.doppler.most_reach - self.doppler_guard)
        return self.cfar.doppler_window or max(min(_MAP_DOPPLER_WINDOW, room), 2)

    def usual_cfar_window(self, radar: RadarSpec) -> int:
        """A sum takes as many cells as mask no more than MOST_MASKED_M, but not so few that it costs over 2 dB."""
        cfar = self.cfar
        if self.doppler.has_map:  # each reference cell along the range costs a map's core a memory
            return _MAP_WINDOW
        # Fewer subcarriers in the same FFT widen each echo, and make neighbouring cells more alike.
        widening = max(USED_SHARE * self.ofdm.fft_size / self.ofdm.grid.used, 1)
        if cfar.variant == "os":
            a_side = round(widening * _ORDERED_WINDOW / 2)
        elif cfar.guard == 0:  # an echo between two bins is its own reference cell, which only many others outweigh
            a_side = PAPERS_WINDOW // 2
        else:
            most = math.floor(MOST_MASKED_M / 2 / self.ofdm.bin_m) - cfar.guard - round(widening * _SIDELOBE_BINS)
            fewest = round(widening * math.ceil(_CELLS_A_NAT * math.log(1 / cfar.pfa) / 2))
            a_side = max(most, fewest if radar.window == "none" else 2 * fewest)  # a window widens them too
        return min(2 * a_side, PAPERS_WINDOW)

    def check(self) -> None:
        """Refuse a map that does not fit its limits, and a reflector beyond the unambiguous range."""
        self._check_map()
        self._check_ranges()

    def _check_map(self) -> None:
        doppler = self.doppler
        bins = self.searched_bins
        require(
            len(bins) > 0 and bins.stop <= self.ofdm.fft_size,
            f"doppler.first_bin and doppler.range_bins reach bin {max(bins.start, bins.stop - 1)}, "
            f"but the last of ofdm.fft_size is {self.ofdm.fft_size - 1}",
        )
        if not doppler.has_map:
            return
        require(
            doppler.symbols * len(bins) <= MAX_MAP_CELLS,
            f"a map of {doppler.symbols} symbols and {len(bins)} range bins has more than {MAX_MAP_CELLS} cells: "
            f"set doppler.range_bins to {MAX_MAP_CELLS // doppler.symbols} or fewer, or lower doppler.symbols",
        )
        require(
            self.cfar.window <= MAX_MAP_WINDOW,
            f"cfar.window is {self.cfar.window}, but a map takes at most {MAX_MAP_WINDOW} cells along the range",
        )
        reach = self.doppler_guard + self.doppler_window // 2
        require(
            reach <= doppler.most_reach,
            f"cfar.doppler_window and cfar.doppler_guard reach {reach} cells to each side, "
            f"but doppler.symbols {doppler.symbols} has room for {doppler.most_reach}",
        )

    def _check_ranges(self) -> None:
        unambiguous_m = (self.ofdm.fft_size - 1) * self.ofdm.bin_m
        for reflector in (self.scene.target, *self.scene.clutter):
            require(
                reflector.range_m <= unambiguous_m,
                f"scene: {reflector.range_m:g} m is beyond the unambiguous range of {unambiguous_m:.0f} m",
            )
