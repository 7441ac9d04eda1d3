"""The demapper: symbols -> LLRs. What depends on the method is in hardware.py."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.bank_fields import bank_field, choice_fields
from refmodel.blocks.link.demapper.constants import demapper_constants
from refmodel.blocks.link.demapper.hardware import demapper_resources, method_parameters
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.fixed.trace import Trace
from refmodel.spec import Spec
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.block import Block
from refmodel.stream.context import Context, Settings
from refmodel.stream.core import Route
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import ROM_FOLDER, Constant, Parameters, listed
from refmodel.stream.port import FRAME_FLAGS, IQ, SNR_FIELD, Port, UserField
from refmodel.stream.resources import Resources

_LLR_SATURATED = UserField("llr_saturated")


class DemapperCore(Block[Demapper]):
    """tuser chooses each symbol's bank, and may give its SNR. On the output it tells whether an LLR saturated."""

    name = "demapper"
    takes_gain = True
    route = Route(selected_by="s_axis")
    corners_in_vectors = True
    can_exhaust = True

    def __init__(self, spec: Spec, demapper: Demapper, passes_flags: bool = False) -> None:
        """With `passes_flags`, the frame flags lie above those fields on both sides."""
        super().__init__(spec, demapper)
        self.flags = FRAME_FLAGS if passes_flags else ()

    @cached_property
    def ports(self) -> dict[str, Port]:
        demapper = self.model
        llr_names = tuple(f"llr{bit + 1}" for bit in range(demapper.bits))
        return {
            "s_axis": Port(demapper.input_format, IQ, (*choice_fields(demapper), *self.flags)),
            "m_axis": Port(demapper.output_format, llr_names, (_LLR_SATURATED, *self.flags), is_lane_per_bit=True),
        }

    @property
    def module(self) -> str:
        return f"isac_demapper_{self.model.method}"

    @property
    def parameters(self) -> Parameters:
        demapper = self.model
        shared: Parameters = {
            "BITS": demapper.bits,
            "IN_W": demapper.input_format.width,
            "KNOT_W": demapper.knot_format.width,
            "LLR_W": demapper.output_format.width,
            "SHIFT": demapper.shift,
            "LANE_SOURCES": listed(demapper.order),
            "LANE_NEGATED": listed(demapper.negate),
            "BANKS": demapper.banks,
            "BANK_W": bank_field(demapper).width,
            "SNR_W": SNR_FIELD.width if demapper.snr_bins else 0,
            "RUNGS": demapper.snr_bins.count if demapper.snr_bins else 1,
            "FLAGS_W": len(self.flags),
        }
        return ROM_FOLDER | shared | method_parameters(demapper)

    @property
    def resources(self) -> Resources:
        return demapper_resources(self.model)

    @property
    def constants(self) -> list[Constant]:
        return demapper_constants(self.spec, self.model)

    def process(self, inputs: Streams, context: Context) -> Streams:
        symbols = inputs["s_axis"]
        llrs = self.model(symbols.codes, symbols.get("bank"), context.monitor, symbols.fields.get(SNR_FIELD.name))
        return {"m_axis": Frames(llrs)}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        symbols = inputs["s_axis"]
        return self.model.trace(symbols.codes, symbols.get("bank"), symbols.fields.get(SNR_FIELD.name))

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        symbols = inputs["s_axis"]
        fields = self.ports["s_axis"].unpack_user(symbols.user)
        banks = np.minimum(fields.pop("bank"), self.model.banks - 1)
        snr = fields.pop(SNR_FIELD.name, None)
        llrs = self.model(symbols.data, banks, snr=snr)
        saturated = self.model.saturates(symbols.data, banks, snr)
        user = self.ports["m_axis"].pack_user(llr_saturated=saturated, **fields)
        return {"m_axis": Beats(llrs, user, symbols.last)}
