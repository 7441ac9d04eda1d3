"""The transmitter, on both sides of the user's FEC encoder: data -> amplitude bits, and labels -> samples."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.link.matcher.core import MatcherCore
from refmodel.blocks.link.matcher.matching import axis_suffixes
from refmodel.cores.converters import modulation
from refmodel.cores.subsystem import Subsystem
from refmodel.cores.traffic.symbols import sent_labels
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, unwrapped
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.core import Case, Route
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.graph import Wired, wired
from refmodel.stream.stimulus.typical import FRAMES, ofdm_frames


class TransmitterCore(Subsystem):
    """The design's matchers ahead of the FEC, and mapper and modulator behind it."""

    name = "transmitter"
    route = Route(source="s_axis_fec", selected_by="s_axis_fec")

    @cached_property
    def matchers(self) -> dict[str, MatcherCore]:
        """By the suffix of their ports' names."""
        suffixes = enumerate(axis_suffixes(self.spec, self.design.profiles))
        return {suffix: self.design.descriptor(MatcherCore, axis=axis, in_labels=True) for axis, suffix in suffixes}

    @cached_property
    def stages(self) -> dict[str, Wired]:
        block = self.design.descriptor
        stages = {}
        for suffix, matcher in self.matchers.items():
            stages[f"matcher{suffix}"] = wired(matcher, s_axis=f"s_axis_data{suffix}", m_axis=f"m_axis_fec{suffix}")
        stages["mapper"] = wired(block(MapperCore), s_axis="s_axis_fec", m_axis="points")
        # The mapper's tuser is the profile, which the modulator would take for flags.
        return stages | modulation(self.design, points="points", samples="m_axis", takes_flags=False)

    @property
    def input_format(self) -> Format:
        """The format of a label."""
        return self.design.mapper.input_format

    @property
    def output_format(self) -> Format:
        """The format of a sample's I and Q."""
        return self.design.modulator.output_format

    def __call__(self, labels: Signal, profile: Signal = 0, monitor: Monitor | None = None) -> Signal:
        """Labels (..., K), and a profile for all or for each -> samples (..., prefix + N, 2)."""
        samples = self.process(self._streams(labels, profile), Context(monitor))["m_axis"]
        return give(samples.codes, self.output_format, labels)

    def trace(self, labels: Signal, profile: Signal = 0) -> Trace:
        """Every named signal of the same call, block by block."""
        return self.inspect(self._streams(labels, profile), Context())

    def _streams(self, labels: Signal, profile: Signal) -> Streams:
        return {"s_axis_fec": Frames(unwrapped(labels, self.input_format, "the mapper"), {"profile": profile})}

    def typical(self, rng: np.random.Generator) -> Case:
        labels, profiles = sent_labels(self.design, rng, ofdm_frames(self.spec.ofdm))
        inputs = {"s_axis_fec": Beats.of_frames(labels, profiles)}
        for suffix, matcher in self.matchers.items():
            inputs[f"s_axis_data{suffix}"] = matcher.typical(rng, FRAMES).inputs["s_axis"]
        return Case(inputs)
