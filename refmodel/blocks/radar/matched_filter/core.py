"""The radar's matched filter: received and sent subcarriers -> the power in each range bin."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.fft.core import fft_parameters, fft_resources
from refmodel.blocks.radar.profile_field import frame_profiles, profile_bits, profile_fields, profile_user
from refmodel.cores.traffic.signals import echo
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Case, Route, Settings
from refmodel.stream.frame_count import counting
from refmodel.stream.framed import FramedBlock
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port, UserField
from refmodel.stream.resources import Resources


class MatchedFilterCore(FramedBlock):
    """K subcarriers on each input -> N powers. Each has the profile of its frame's first symbol."""

    name = "matched_filter"
    takes_gain = True
    route = Route(second="s_axis_symbols", needs_second=True)

    @property
    def passed_fields(self) -> tuple[UserField, ...]:
        """What goes from the symbols' tuser to the output's, above the flags."""
        return profile_fields(self.design)

    @cached_property
    def ports(self) -> dict[str, Port]:
        block = self.design.matched_filter
        user = (*FRAME_FLAGS, *self.passed_fields)
        return {
            "s_axis": counting(Port(block.input_format, IQ, FRAME_FLAGS, frame=block.grid.used)),
            "s_axis_symbols": counting(Port(block.symbol_format, IQ, user, frame=block.grid.used)),
            "m_axis": Port(block.output_format, ("power",), user, frame=block.ifft.size),
        }

    @property
    def parameters(self) -> Parameters:
        block = self.design.matched_filter
        return self.profile_parameters | {"POWER_SHIFT": block.power_shift, "POWER_W": block.output_format.width}

    @property
    def profile_parameters(self) -> Parameters:
        """Those that it shares with isac_range_profile."""
        block = self.design.matched_filter
        return fft_parameters(self.design, block.ifft) | {
            "SUBCARRIERS": block.grid.used,
            "RX_W": block.input_format.width,
            "TX_W": block.symbol_format.width,
            "PRODUCT_SHIFT": block.product_shift,
            "WINDOWED": int(block.window is not None),
            "PROFILE_W": profile_bits(self.ports["m_axis"]),
        }

    @property
    def resources(self) -> Resources:
        return fft_resources(self.design.matched_filter.ifft, self.design.spec.fpga.family)

    def model(self, batch: Batch) -> np.ndarray:
        return self.design.matched_filter(batch.data, batch.second, batch.monitor)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        results = super().respond(inputs)["m_axis"]
        sink = self.ports["m_axis"]
        profiles = frame_profiles(self.ports["s_axis_symbols"], self._counted(inputs, "s_axis_symbols"))
        of_each_beat = np.repeat(profiles, sink.beats)[: len(results)]
        return {"m_axis": replace(results, user=results.user | profile_user(sink, of_each_beat))}

    def typical(self, rng: np.random.Generator) -> Case:
        samples, symbols, profiles = echo(self.design, rng)
        subcarriers = self.design.front_end(samples)
        user = profile_user(self.ports["s_axis_symbols"], profiles)
        return Case({"s_axis": Beats.of_frames(subcarriers), "s_axis_symbols": Beats.of_frames(symbols, user)})
