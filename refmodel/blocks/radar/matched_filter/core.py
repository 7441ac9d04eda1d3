"""The radar's matched filter: received and sent subcarriers -> the power in each range bin."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.ofdm.fft.core import fft_parameters, fft_resources
from refmodel.blocks.radar.cfar.model import Cfar
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.blocks.radar.profile_field import frame_profiles, profile_bits, profile_fields, profile_user
from refmodel.spec import Spec
from refmodel.stream.beats import Traffic
from refmodel.stream.context import Context, Settings
from refmodel.stream.frame_count import counting
from refmodel.stream.framed import FramedBlock
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, Port
from refmodel.stream.resources import Resources


class MatchedFilterCore(FramedBlock[MatchedFilter]):
    """K subcarriers on each input -> N powers. Each has the profile of its frame's first symbol."""

    name = "matched_filter"
    takes_gain = True
    needs = ("matched_filter", "cfar")

    def __init__(self, spec: Spec, matched_filter: MatchedFilter, cfar: Cfar | None) -> None:
        """The profile goes from the symbols' tuser to the output's, above the flags, if `cfar` has a use for it."""
        super().__init__(spec, matched_filter)
        self._passed_fields = profile_fields(cfar) if cfar else ()

    @cached_property
    def ports(self) -> dict[str, Port]:
        block = self.model
        user = (*FRAME_FLAGS, *self._passed_fields)
        return {
            "s_axis": counting(Port(block.input_format, IQ, FRAME_FLAGS, frame=block.grid.used)),
            "s_axis_symbols": counting(Port(block.symbol_format, IQ, user, frame=block.grid.used)),
            "m_axis": Port(block.output_format, ("power",), user, frame=block.ifft.size),
        }

    @property
    def parameters(self) -> Parameters:
        block = self.model
        return self.profile_parameters | {"POWER_SHIFT": block.power_shift, "POWER_W": block.output_format.width}

    @property
    def profile_parameters(self) -> Parameters:
        """Those that it shares with isac_range_profile."""
        block = self.model
        return fft_parameters(self.spec, block.ifft) | {
            "SUBCARRIERS": block.grid.used,
            "RX_W": block.input_format.width,
            "TX_W": block.symbol_format.width,
            "PRODUCT_SHIFT": block.product_shift,
            "WINDOWED": int(block.window is not None),
            "PROFILE_W": profile_bits(self.ports["m_axis"]),
        }

    @property
    def resources(self) -> Resources:
        return fft_resources(self.model.ifft, self.spec.fpga.family)

    def process(self, inputs: Streams, context: Context) -> Streams:
        power = self.model(inputs["s_axis"].codes, inputs["s_axis_symbols"].codes, context.monitor)
        profiles = inputs["s_axis_symbols"].of_each_frame("profile")
        return {"m_axis": Frames(power, {"profile": profiles[..., None]})}

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        results = super().respond(inputs)["m_axis"]
        sink = self.ports["m_axis"]
        profiles = frame_profiles(self.ports["s_axis_symbols"], self._counted(inputs, "s_axis_symbols"))
        of_each_beat = np.repeat(profiles, sink.beats)[: len(results)]
        return {"m_axis": replace(results, user=results.user | profile_user(sink, of_each_beat))}
