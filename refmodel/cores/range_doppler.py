"""The radar path that ends in a list: the ADC's samples and the labels that were sent -> targets."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.blocks.radar.doppler.stride import StrideCore
from refmodel.blocks.radar.map_cfar.core import MapCfarCore
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.blocks.radar.matched_filter.range_profile import RangeProfileCore
from refmodel.blocks.radar.reference.core import ReferenceCore
from refmodel.blocks.radar.target_list.core import TargetListCore
from refmodel.cores.listing import ListingPath
from refmodel.cores.range_doppler_call import RangeDoppler
from refmodel.cores.traffic.map_signals import MAPS, map_echo
from refmodel.stream.beats import Beats
from refmodel.stream.core import Batch, Case, Core, Instance, Route
from refmodel.stream.graph import wired
from refmodel.stream.long_frames import sample_beats
from refmodel.stream.port import Port

_MOST_BENCH_SAMPLES = 1 << 24
"""The bench holds about 300 bytes for each."""


class RangeDopplerCore(ListingPath):
    """Front end, reference and filter; for a map the Doppler filter; then a CFAR and the list."""

    name = "range_doppler"
    route = Route(second="s_axis_labels", needs_second=True, selected_by="s_axis_labels")
    bench_module = "hdl_tb.radar.list_suite"

    @property
    def why_no_bench(self) -> str | None:
        samples = self._symbols_in(MAPS) * self.ports["s_axis"].beats
        if samples <= _MOST_BENCH_SAMPLES:
            return None
        return (
            f"its {MAPS} maps span {samples:,} samples, and a bench takes {_MOST_BENCH_SAMPLES:,}; "
            "build with a lower doppler.stride to simulate the whole path"
        )

    @property
    def by_default(self) -> bool:
        return not self.design.spec.has_the_papers_radar

    @property
    def has_vectors(self) -> bool:
        """One map is millions of samples, as a rule. Its blocks have vectors."""
        return False

    @property
    def radar(self) -> RangeDoppler:
        return self.design.range_doppler

    @cached_property
    def instances(self) -> dict[str, Instance]:
        reference = ReferenceCore(self.design, passes_profile=self.design.doppler is None)
        return {"reference": wired(reference, "s_axis_labels", "weights")} | self._from("weights")

    def _from(self, weights: str) -> dict[str, Instance]:
        """The blocks that follow the reference, which comes on the net `weights`."""
        front_end = {"front_end": wired(FrontEndCore(self.design), "s_axis", "echo")}
        return front_end | self.behind_the_front_end(weights, "m_axis")

    def behind_the_front_end(self, weights: str, records: str) -> dict[str, Instance]:
        """The blocks from the nets `echo` and `weights` to the net `records`."""
        design = self.design
        instances = {}
        if design.doppler is None:
            instances["matched_filter"] = wired(MatchedFilterCore(design), "echo", "power", second=weights)
            instances["cfar"] = wired(CfarCore(design), "power", "cells")
        else:
            instances["range_profile"] = wired(RangeProfileCore(design), "echo", "profile", second=weights)
            instances["stride"] = wired(StrideCore(design), "profile", "profiles")
            instances["doppler"] = wired(DopplerCore(design), "profiles", "power")
            instances["map_cfar"] = wired(MapCfarCore(design), "power", "cells")
        return instances | {"target_list": wired(TargetListCore(design), "cells", records)}

    @cached_property
    def ports(self) -> dict[str, Port]:
        ports = dict(super().ports)
        carrier_hz = self.design.spec.scene.carrier_ghz * 1e9 if self.design.doppler else None
        samples = replace(ports.pop("s_axis"), carrier_hz=carrier_hz)
        records = TargetListCore(self.design).ports["m_axis"]  # unlike a path's other ports, it has no fixed length
        return {"s_axis": samples} | ports | {"m_axis": records}

    @property
    def why_too_slow(self) -> str | None:
        """With its cure. None if it takes a sample in every clock, for ever, while its output is ready."""
        design = self.design
        if design.doppler is None:
            return None
        symbol_clocks = self.ports["s_axis"].beats
        map_clocks = design.doppler.symbols * design.spec.doppler.stride * symbol_clocks
        narrow = "narrow doppler.range_bins or cfar.window"
        if design.doppler.columns > symbol_clocks:
            return f"the map with its border has more range bins than one symbol has samples: {narrow}"
        if DopplerCore(design).clocks_a_map > map_clocks:
            cure = f"{narrow}, or raise doppler.stride"
            return f"the map with its border has more cells than its symbols have samples: {cure}"
        return None

    def fed_by(self, second: str) -> Core:
        return _OnWeights(self.design) if second == _OnWeights.route.second else self

    def reference(self, batch: Batch) -> np.ndarray:
        return self.design.reference(batch.second, batch.select)

    def model(self, batch: Batch) -> np.ndarray:
        """Consecutive OFDM symbols -> the lists of all the whole maps in them, (beats, 4)."""
        return super().model(Batch(batch.data, self.reference(batch), batch.select, batch.monitor))

    def typical(self, rng: np.random.Generator, maps: int = MAPS) -> Case:
        """It ends with the last symbol that is used. The others are copies of wrong ones, which must not count."""
        doppler = self.design.spec.doppler
        echoes = [map_echo(self.design, rng, first_profile=number + 1) for number in range(maps)]
        samples, labels, profiles = (np.concatenate(part) for part in zip(*echoes, strict=True))
        sources = rng.integers(0, len(samples), self._symbols_in(maps))
        sources[:: doppler.symbols_apart] = np.arange(len(samples))
        return Case(
            {
                "s_axis": sample_beats(self.ports["s_axis"], samples[sources]),
                "s_axis_labels": Beats.of_frames(labels[sources], profiles[sources]),
            }
        )

    def _symbols_in(self, maps: int) -> int:
        """The OFDM symbols from the first that so many maps use to the last."""
        doppler = self.design.spec.doppler
        return (maps * doppler.symbols - 1) * doppler.symbols_apart + 1


class _OnWeights(RangeDopplerCore):
    """The same path without its reference, for `refmodel run --symbols`."""

    route = Route(second="s_axis_symbols", needs_second=True, selected_by="s_axis_symbols")
    has_wrapper = False

    @cached_property
    def instances(self) -> dict[str, Instance]:
        return self._from("s_axis_symbols")

    def reference(self, batch: Batch) -> np.ndarray:
        assert batch.second is not None
        return batch.second
