"""The radar path: the ADC's samples and the symbols that were sent -> detections."""

from functools import cached_property

import numpy as np

from refmodel.cores.cfar import CfarCore
from refmodel.cores.common.chain import Chain, wired
from refmodel.cores.common.core import Case, Instance, Route
from refmodel.cores.common.long_frames import sample_beats
from refmodel.cores.common.radar_profile import profile_user
from refmodel.cores.common.signals import echo, ofdm_frames
from refmodel.cores.front_end import FrontEndCore
from refmodel.cores.matched_filter import MatchedFilterCore
from refmodel.cores.streams import Beats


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
