"""A recording through a path that lists targets: whole maps from its batches, and what is made of their lists."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from refmodel.blocks.radar.profile_field import selected_profiles
from refmodel.cores.listing import ListingPath
from refmodel.cores.range_doppler_call import Found
from refmodel.errors import require
from refmodel.stream.core import Batch

CSV_COLUMNS = ("map", "time_s", "range_m", "velocity_mps", "power", "power_db")
_MOST_CIRCLES = 1000


class MapRun:
    """Finds the targets in map after map, and keeps what the summary and the picture need."""

    def __init__(self, path: ListingPath, recording: Path, stride: int | None) -> None:
        """`stride` is that of the file, where it is not the design's."""
        self._path = path
        self._recording = recording
        self._spec = path.design.spec
        self._stride = stride or self._spec.doppler.symbols_apart
        self.symbols = 0
        """The OFDM symbols that have been read."""
        self._maps = 0
        self._targets = 0
        self._overflows = 0
        self._strongest: np.ndarray | None = None
        self._circles: list[tuple[float, float]] = []
        self._took_points = False

    def lists(self, batches: Iterable[Batch]) -> Iterator[Found]:
        """One for each whole map. A recording that holds none is refused."""
        map_symbols = self._spec.doppler.symbols
        samples: list[np.ndarray] = []
        references: list[np.ndarray] = []
        profiles: list[int] = []
        for batch in batches:
            used = slice(-self.symbols % self._stride, None, self._stride)
            self.symbols += len(batch.data)
            reference = self._path.reference(batch)[used]
            samples.extend(batch.data[used].copy())  # a view would keep the symbols between alive
            references.extend(reference.copy())
            profiles.extend(np.broadcast_to(selected_profiles(batch.select), len(batch.data))[used])
            while len(samples) >= map_symbols:
                one_map = (np.array(samples[:map_symbols]), np.array(references[:map_symbols]))
                profile = profiles[0]
                del samples[:map_symbols], references[:map_symbols], profiles[:map_symbols]
                self._took_points |= self._maps == 0 and self._are_points(one_map[1])
                found = self._path.radar(*one_map, batch.monitor, profile)
                self._keep(found)
                yield found

        hint = ". If it holds only the symbols that are used, pass --stride 1" if self._stride > 1 else ""
        require(
            self._maps,
            f"{self._recording} holds {self.symbols:,} OFDM symbols, but a map of {map_symbols} at a stride of "
            f"{self._stride} needs {self._symbols_for(1):,}{hint}",
        )

    def _symbols_for(self, maps: int) -> int:
        return (maps * self._spec.doppler.symbols - 1) * self._stride + 1

    def _are_points(self, reference: np.ndarray) -> bool:
        """Whether it is the mapper's output, where the design's filter has other weights."""
        design = self._path.design

        def all_from(rom: np.ndarray) -> bool:
            return bool(np.isin(reference @ [1, 1j], rom @ [1, 1j]).all())

        return all_from(design.mapper.points.codes) and not all_from(design.reference.points.codes)

    def _keep(self, found: Found) -> None:
        self._maps += 1
        self._targets += len(found.detections)
        self._overflows += found.overflowed
        self._strongest = found.power if self._strongest is None else np.maximum(self._strongest, found.power)
        if len(self._circles) < _MOST_CIRCLES:
            self._circles += [(each.range_m, each.velocity_mps) for each in found.detections]

    def rows(self, found: Found) -> list[list[str]]:
        """The cells under CSV_COLUMNS for the list that came last. Its time is that of the middle of its map."""
        number = self._maps - 1
        map_symbols = self._spec.doppler.symbols
        time_s = (number * map_symbols + (map_symbols - 1) / 2) * self._spec.map_symbol_s
        fmt = self._path.radar.output_format
        rows = []
        for target in found.detections:
            power_db = 10 * np.log10(target.power * fmt.lsb)
            place = [f"{target.range_m:z.3f}", f"{target.velocity_mps:z.3f}"]
            rows.append([str(number), f"{time_s:.6f}", *place, str(target.power), f"{power_db:z.2f}"])
        return rows

    def picture(self) -> bytes:
        """The strongest power that each cell had in any map, with the targets circled, as a PNG file."""
        from refmodel.report.canvas import png  # matplotlib takes long to import
        from refmodel.report.map_plots import recording

        assert self._strongest is not None
        return png(recording(self._path.design, self._strongest, self._circles, self._maps))

    @property
    def amount(self) -> str:
        """What came out, for the summary."""
        targets = "target" if self._targets == 1 else "targets"
        maps = "map" if self._maps == 1 else "maps"
        return f"{self._targets:,} {targets} in {self._maps:,} {maps}"

    @property
    def notes(self) -> list[str]:
        """What else the user should know."""
        notes = []
        left_over = self.symbols - self._maps * self._spec.doppler.symbols * self._stride
        if left_over > 0:
            notes.append(f"the last {left_over:,} OFDM symbols do not fill a map, and are left out")
        if self._overflows:
            notes.append(
                f"the list overflowed in {self._overflows:,} of the maps, and holds only their nearest "
                f"{self._spec.radar.max_targets} targets: raise radar.max_targets, or lower cfar.pfa"
            )
        if self._took_points:
            notes.append(
                f"--symbols holds the points that were sent, so the filter was the matched one. For the design's "
                f"{self._spec.radar.filter} filter, pass --labels, or the weights that `refmodel run reference` gives"
            )
        return notes
