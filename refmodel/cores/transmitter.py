"""The transmit path, on both sides of the user's FEC encoder: data -> amplitude bits, and labels -> samples."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.link.matcher.core import MatcherCore
from refmodel.blocks.link.matcher.matching import axis_suffixes
from refmodel.blocks.ofdm.modulator.core import ModulatorCore
from refmodel.cores.traffic.signals import FRAMES, ofdm_frames, sent_labels
from refmodel.stream.beats import Beats
from refmodel.stream.core import Case, Instance, Route
from refmodel.stream.graph import Chain, wired


class TransmitterCore(Chain):
    """The design's matchers ahead of the FEC, and mapper and modulator behind it."""

    name = "transmitter"
    route = Route(source="s_axis_fec", selected_by="s_axis_fec")

    @cached_property
    def matchers(self) -> dict[str, MatcherCore]:
        """By the suffix of their ports' names."""
        suffixes = axis_suffixes(self.design)
        return {suffix: MatcherCore(self.design, axis, in_labels=True) for axis, suffix in enumerate(suffixes)}

    @cached_property
    def instances(self) -> dict[str, Instance]:
        instances = {}
        for suffix, matcher in self.matchers.items():
            instances[f"matcher{suffix}"] = wired(matcher, f"s_axis_data{suffix}", f"m_axis_fec{suffix}")
        instances["mapper"] = wired(MapperCore(self.design), "s_axis_fec", "points")
        # The mapper's tuser is the profile, which the modulator would take for flags.
        instances["modulator"] = wired(ModulatorCore(self.design), "points", "m_axis", takes_user=False)
        return instances

    def typical(self, rng: np.random.Generator) -> Case:
        labels, profiles = sent_labels(self.design, rng, ofdm_frames(self.design))
        inputs = {"s_axis_fec": Beats.of_frames(labels, profiles)}
        for suffix, matcher in self.matchers.items():
            inputs[f"s_axis_data{suffix}"] = matcher.typical(rng, FRAMES).inputs["s_axis"]
        return Case(inputs)
