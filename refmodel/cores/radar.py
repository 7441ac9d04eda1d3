"""The radar path: the ADC's samples and the symbols that were sent -> detections."""

from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.blocks.radar.profile_field import profile_user
from refmodel.cores.traffic.signals import echo, ofdm_frames
from refmodel.stream.beats import Beats
from refmodel.stream.core import Case, Instance, Route
from refmodel.stream.graph import Chain, wired
from refmodel.stream.long_frames import sample_beats


class RadarCore(Chain):
    """Front end, matched filter and CFAR."""

    name = "radar"
    route = Route(second="s_axis_symbols", needs_second=True, selected_by="s_axis_symbols")

    @cached_property
    def instances(self) -> dict[str, Instance]:
        return {
            "front_end": wired(FrontEndCore(self.design), "s_axis", "echo"),
            "matched_filter": wired(MatchedFilterCore(self.design), "echo", "power", second="s_axis_symbols"),
            "cfar": wired(CfarCore(self.design), "power", "m_axis"),
        }

    def typical(self, rng: np.random.Generator) -> Case:
        samples, symbols, profiles = echo(self.design, rng, ofdm_frames(self.design))
        sent = Beats.of_frames(symbols, profile_user(self.ports["s_axis_symbols"], profiles))
        return Case({"s_axis": sample_beats(self.ports["s_axis"], samples), "s_axis_symbols": sent})
