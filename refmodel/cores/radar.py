"""The radar on one OFDM symbol: the ADC's samples and the symbols that were sent -> detections."""

from functools import cached_property, partial

import numpy as np

from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.cfar.model import Detections
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.cores.block_set import BlockSet
from refmodel.cores.converters import demodulation
from refmodel.cores.subsystem import Subsystem
from refmodel.cores.traffic.echoes import symbol_echoes
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, unwrapped
from refmodel.fixed.trace import Trace
from refmodel.stream.context import Context
from refmodel.stream.core import Case, Route
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.graph import Wired, wired
from refmodel.stream.stimulus.typical import ofdm_frames, quiet_enough


def detection(design: BlockSet, weights: str, cells: str) -> dict[str, Wired]:
    """The stages from the nets `echo` and `weights` to the detector's cells, for one OFDM symbol at a time."""
    block = design.descriptor
    return {
        "matched_filter": wired(block(MatchedFilterCore), s_axis="echo", s_axis_symbols=weights, m_axis="power"),
        "cfar": wired(block(CfarCore), s_axis="power", m_axis=cells),
    }


class RadarCore(Subsystem):
    """Front end, matched filter and CFAR."""

    name = "radar"
    route = Route(selected_by="s_axis_symbols")

    @cached_property
    def stages(self) -> dict[str, Wired]:
        stages = demodulation(self.design, samples="s_axis", subcarriers="echo")
        return stages | detection(self.design, weights="s_axis_symbols", cells="m_axis")

    @property
    def input_format(self) -> Format:
        """The format of a received sample's I and Q."""
        return self.design.front_end.input_format

    @property
    def output_format(self) -> Format:
        """The format of a range bin's power, and of its threshold."""
        return self.design.cfar.output_format

    def __call__(
        self, samples: Signal, symbols: Signal, monitor: Monitor | None = None, profile: Signal = 0
    ) -> Detections:
        """Samples (..., prefix + N, 2) and the symbols sent (..., K, 2) -> detections (..., N).

        `profile` is the one that the symbols were sent with: one for all frames, or one for each.
        """
        cells = self.process(self.streams(samples, symbols, profile), Context(monitor))["m_axis"]
        return Detections(cells.fields["detected"], give(cells.codes[..., 0], self.output_format, samples))

    def power(self, samples: Signal, symbols: Signal, monitor: Monitor | None = None) -> Signal:
        """The call as far as the CFAR's input: the power in each range bin, (..., N)."""
        nets = self.nets(self.streams(samples, symbols), Context(monitor), wanted=["power"])
        return give(nets["power"].codes, self.output_format, samples)

    def trace(self, samples: Signal, symbols: Signal, profile: Signal = 0) -> Trace:
        """Every named signal of the same call, block by block."""
        return self.inspect(self.streams(samples, symbols, profile), Context())

    def streams(self, samples: Signal, symbols: Signal, profile: Signal = 0) -> Streams:
        """The call's arguments as the graph's inputs."""
        weights = unwrapped(symbols, self.design.matched_filter.symbol_format, "the matched filter's tx")
        return {
            "s_axis": Frames(unwrapped(samples, self.input_format, "the front end")),
            "s_axis_symbols": Frames(weights, {"profile": np.asarray(profile)[..., None]}),
        }

    def echoes(self, rng: np.random.Generator, symbols: int) -> Streams:
        """The graph's inputs for so many OFDM symbols of the spec's scene, at a level at which nothing saturates."""
        received, labels, profiles = symbol_echoes(self.design, rng, symbols)
        weights = self.design.reference(labels, profiles)
        samples = quiet_enough(partial(self.power, symbols=weights), self.input_format, received)
        return self.streams(samples, weights, profiles[:, 0])

    def typical(self, rng: np.random.Generator) -> Case:
        inputs = self.echoes(rng, ofdm_frames(self.spec.ofdm))
        return Case({name: frames.beats(self.ports[name]) for name, frames in inputs.items()})
