"""A recording through the radar that lists targets, and what is made of its lists."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.cores.range_doppler_call import Found, RangeDoppler
from refmodel.design import Design
from refmodel.errors import require
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams

CSV_COLUMNS = ("map", "time_s", "range_m", "velocity_mps", "power", "power_db")
_MOST_CIRCLES = 1000


class MapRun:
    """Finds the targets in map after map, and keeps what the summary and the picture need."""

    def __init__(self, design: Design, core: RangeDopplerCore, recording: Path, stride: int | None) -> None:
        """`stride` is that of the file, where it is not the design's."""
        self.core = core
        self._design = design
        self._radar = RangeDoppler(design, core.takes_labels)
        self._recording = recording
        self._spec = core.spec
        self._stride = stride or self._spec.doppler.symbols_apart
        self.symbols = 0
        """The OFDM symbols that have been read."""
        self._maps = 0
        self._targets = 0
        self._overflows = 0
        self._strongest: np.ndarray | None = None
        self._circles: list[tuple[float, float]] = []
        self._took_points = not core.takes_labels
        """True as long as all weights of the first map are points."""

    def lists(self, batches: Iterable[Streams], context: Context) -> Iterator[tuple[Frames, Found]]:
        """For each whole map: its list as the core gives it, and what that means. A recording with none is refused."""
        for batch in batches:
            nets = self._radar.nets(self._used_symbols(batch), context)
            if weights := nets.get("s_axis_symbols"):
                self._took_points &= self._maps > 0 or self._are_points(weights.codes)
            if "m_axis" not in nets:
                continue
            for records, found in zip(nets["m_axis"].cut_at_tlast(), self._radar.found_in(nets), strict=True):
                self._keep(found)
                yield records, found

        hint = ". If it holds only the symbols that are used, pass --stride 1" if self._stride > 1 else ""
        require(
            self._maps,
            f"{self._recording} holds {self.symbols:,} OFDM symbols, but a map of {self._spec.doppler.symbols} at a "
            f"stride of {self._stride} needs {self._symbols_for(1):,}{hint}",
        )

    def _used_symbols(self, batch: Streams) -> Streams:
        """The core filters every symbol and then picks. To pick first gives the same lists with far less work."""
        used = slice(-self.symbols % self._stride, None, self._stride)
        self.symbols += len(batch["s_axis"].codes)
        picked = {name: frames.picked(used) for name, frames in batch.items()}
        return picked if len(picked["s_axis"].codes) else {}

    def _symbols_for(self, maps: int) -> int:
        return (maps * self._spec.doppler.symbols - 1) * self._stride + 1

    def _are_points(self, reference: np.ndarray) -> bool:
        """Whether it is the mapper's output, where the design's filter has other weights."""
        design = self._design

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
        fmt = self._radar.output_format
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
        return png(recording(self._design, self._strongest, self._circles, self._maps))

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
