"""The radar that ends in a list: the ADC's samples and the labels that were sent -> targets."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.blocks.radar.doppler.stride import StrideCore
from refmodel.blocks.radar.map_cfar.core import MapCfarCore
from refmodel.blocks.radar.matched_filter.range_profile import RangeProfileCore
from refmodel.blocks.radar.reference.core import ReferenceCore
from refmodel.blocks.radar.target_list.core import TargetListCore
from refmodel.cores.block_set import BlockSet
from refmodel.cores.converters import demodulation
from refmodel.cores.radar import detection
from refmodel.cores.subsystem import Subsystem
from refmodel.cores.traffic.echoes import MAPS, Echoes, map_echoes
from refmodel.fixed.monitor import Monitor
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.core import Case, Core, Route
from refmodel.stream.frames import Frames
from refmodel.stream.graph import Wired, wired
from refmodel.stream.long_frames import sample_beats
from refmodel.stream.port import Port
from refmodel.stream.stimulus.typical import quiet_enough

_MOST_TESTBENCH_SAMPLES = 1 << 24
"""The testbench holds about 300 bytes for each."""


class RangeDopplerCore(Subsystem):
    """Front end, reference and filter; for a map the Doppler filter; then a CFAR and the list."""

    name = "range_doppler"
    keeps_count = False
    testbench_module = "hdl_tb.radar.list_suite"

    def __init__(self, design: BlockSet, takes_labels: bool = True, stride: int | None = None) -> None:
        """Its wrapper has the defaults. Without `takes_labels` it has no reference, and takes the weights."""
        super().__init__(design)
        self.takes_labels = takes_labels
        self.route = Route(selected_by="s_axis_labels" if takes_labels else "s_axis_symbols")
        self._stride = stride or self.spec.doppler.stride

    @property
    def why_no_testbench(self) -> str | None:
        samples = self._symbols_in(MAPS) * self.ports["s_axis"].beats
        if samples <= _MOST_TESTBENCH_SAMPLES:
            return None
        return (
            f"its {MAPS} maps span {samples:,} samples, and a testbench takes {_MOST_TESTBENCH_SAMPLES:,}; "
            "build with a lower doppler.stride to simulate the whole radar"
        )

    @property
    def by_default(self) -> bool:
        return not self.spec.has_the_papers_radar

    @property
    def has_vectors(self) -> bool:
        """One map is millions of samples, as a rule. Its blocks have vectors."""
        return False

    @cached_property
    def stages(self) -> dict[str, Wired]:
        stages = {"reference": self.reference(labels="s_axis_labels")} if self.takes_labels else {}
        stages |= demodulation(self.design, samples="s_axis", subcarriers="echo")
        return stages | self.listing(weights="weights" if self.takes_labels else "s_axis_symbols", records="m_axis")

    def reference(self, labels: str) -> Wired:
        """The stage from this net to the net `weights`."""
        block = self.design.descriptor(ReferenceCore, passes_profile=self.design.doppler is None)
        return wired(block, s_axis=labels, m_axis="weights")

    def listing(self, weights: str, records: str) -> dict[str, Wired]:
        """The stages from the nets `echo` and `weights` to the net `records`."""
        block = self.design.descriptor
        if self.design.doppler is None:
            stages = detection(self.design, weights, cells="cells")
        else:
            stages = {
                "range_profile": wired(
                    block(RangeProfileCore), s_axis="echo", s_axis_symbols=weights, m_axis="profile"
                ),
                "stride": wired(block(StrideCore, stride=self._stride), s_axis="profile", m_axis="profiles"),
                "doppler": wired(block(DopplerCore), s_axis="profiles", m_axis="power"),
                "map_cfar": wired(block(MapCfarCore), s_axis="power", m_axis="cells"),
            }
        return stages | {"target_list": wired(block(TargetListCore), s_axis="cells", m_axis=records)}

    @cached_property
    def ports(self) -> dict[str, Port]:
        ports = dict(super().ports)
        carrier_hz = self.spec.scene.carrier_ghz * 1e9 if self.design.doppler else None
        samples = replace(ports.pop("s_axis"), carrier_hz=carrier_hz)
        records = self.blocks["target_list"].ports["m_axis"]  # unlike a graph's other ports, it has no fixed length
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
        if design.descriptor(DopplerCore).clocks_a_map > map_clocks:
            cure = f"{narrow}, or raise doppler.stride"
            return f"the map with its border has more cells than its symbols have samples: {cure}"
        return None

    def with_input(self, port: str) -> Core:
        return RangeDopplerCore(self.design, takes_labels=False) if port == "s_axis_symbols" else self

    def echoes(self, rng: np.random.Generator, first_profile: int = 0) -> Echoes:
        """The symbols that one map uses, as codes, at a level at which nothing saturates."""
        echoes = map_echoes(self.design, rng, first_profile)
        labels = Frames(echoes.labels, {"profile": echoes.profiles})
        without_gaps = RangeDopplerCore(self.design, stride=1)

        def as_far_as_the_powers(samples: np.ndarray, monitor: Monitor) -> None:
            without_gaps.nets({"s_axis": Frames(samples), "s_axis_labels": labels}, Context(monitor), wanted=["power"])

        samples = quiet_enough(as_far_as_the_powers, self.design.front_end.input_format, echoes.samples)
        return echoes._replace(samples=samples)

    def typical(self, rng: np.random.Generator, maps: int = MAPS) -> Case:
        """It ends with the last symbol that is used. The others are copies of wrong ones, which must not count."""
        doppler = self.spec.doppler
        echoes = [self.echoes(rng, first_profile=number + 1) for number in range(maps)]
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
        doppler = self.spec.doppler
        return (maps * doppler.symbols - 1) * doppler.symbols_apart + 1
