"""The demapper: symbols -> LLRs. What depends on the method is in demapper_methods.py."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.bank_fields import bank_field, choice_fields, choice_on
from refmodel.blocks.link.demapper.hardware import demapper_resources, method_parameters
from refmodel.cores.traffic.signals import noisy_symbols
from refmodel.design import Design
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Block, Case, Route, Settings
from refmodel.stream.parameters import ROM_FOLDER, Parameters, listed
from refmodel.stream.port import FRAME_FLAGS, IQ, SNR_FIELD, Port, UserField
from refmodel.stream.resources import Resources

_TYPICAL_SHAPE = (10, 400)
"""Frames and their length. That many symbols measure a loss of GMI to a few thousandths of a bit."""
_LLR_SATURATED = UserField("llr_saturated")


class DemapperCore(Block):
    """tuser chooses each symbol's bank, and may give its SNR. On the output it tells whether an LLR saturated."""

    name = "demapper"
    takes_gain = True
    route = Route(selected_by="s_axis")
    corners_in_vectors = True
    can_exhaust = True

    def __init__(self, design: Design, passes_flags: bool = False) -> None:
        """With `passes_flags`, the frame flags lie above those fields on both sides."""
        super().__init__(design)
        self.flags = FRAME_FLAGS if passes_flags else ()

    @cached_property
    def ports(self) -> dict[str, Port]:
        demapper = self.design.demapper
        llr_names = tuple(f"llr{bit + 1}" for bit in range(demapper.bits))
        return {
            "s_axis": Port(demapper.input_format, IQ, (*choice_fields(self.design), *self.flags)),
            "m_axis": Port(demapper.output_format, llr_names, (_LLR_SATURATED, *self.flags), is_lane_per_bit=True),
        }

    @property
    def module(self) -> str:
        return f"isac_demapper_{self.design.demapper.method}"

    @property
    def parameters(self) -> Parameters:
        demapper = self.design.demapper
        shared: Parameters = {
            "BITS": demapper.bits,
            "IN_W": demapper.input_format.width,
            "KNOT_W": demapper.knot_format.width,
            "LLR_W": demapper.output_format.width,
            "SHIFT": demapper.shift,
            "LANE_SOURCES": listed(demapper.order),
            "LANE_NEGATED": listed(demapper.negate),
            "BANKS": demapper.banks,
            "BANK_W": bank_field(self.design).width,
            "SNR_W": SNR_FIELD.width if demapper.ladder else 0,
            "RUNGS": demapper.ladder.rungs if demapper.ladder else 1,
            "FLAGS_W": len(self.flags),
        }
        return ROM_FOLDER | shared | method_parameters(demapper)

    @property
    def resources(self) -> Resources:
        return demapper_resources(self.design.demapper)

    def model(self, batch: Batch) -> np.ndarray:
        return self.design.demapper(batch.data, batch.select, batch.monitor, batch.snr)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        symbols = inputs["s_axis"]
        fields = self.ports["s_axis"].unpack_user(symbols.user)
        banks = np.minimum(fields.pop("bank"), self.design.demapper.banks - 1)
        snr = fields.pop(SNR_FIELD.name, None)
        llrs = self.model(Batch(symbols.data, select=banks, snr=snr))
        saturated = self.design.demapper.saturates(symbols.data, banks, snr)
        user = self.ports["m_axis"].pack_user(llr_saturated=saturated, **fields)
        return {"m_axis": Beats(llrs, user, symbols.last)}

    def typical(self, rng: np.random.Generator) -> Case:
        truth = noisy_symbols(self.design, rng, _TYPICAL_SHAPE)
        codes = self.design.demapper.input_format.quantize(truth.received)
        choice = choice_on(self.ports["s_axis"], truth.banks, truth.snr_db)
        return Case({"s_axis": Beats.of_frames(codes, choice)}, truth)
