"""The equalizer: subcarriers and their taps -> symbols at the demapper's scale."""

from functools import cached_property

import numpy as np

from refmodel.cores.common.core import Batch, Block, Case, Route, Settings
from refmodel.cores.common.join import followed
from refmodel.cores.common.parameters import Parameters
from refmodel.cores.common.port import FRAME_FLAGS, IQ, Port, UserField
from refmodel.cores.common.signals import FRAMES
from refmodel.cores.streams import WRONG_TLAST, Beats, Traffic
from refmodel.golden.channel import complex_noise

_TYPICAL_SHAPE = (FRAMES, 300)


class EqualizerCore(Block):
    """Each tap brings the demapper's bank in its tuser, which leaves with the symbol, below the frame flags."""

    name = "equalizer"
    route = Route(second="s_axis_taps")

    @property
    def bank_field(self) -> UserField:
        """The part of tuser that names a symbol's bank."""
        return UserField("bank", choices=self.design.demapper.banks)

    @cached_property
    def ports(self) -> dict[str, Port]:
        equalizer = self.design.equalizer
        return {
            "s_axis": Port(equalizer.input_format, IQ, FRAME_FLAGS),
            "s_axis_taps": Port(equalizer.tap_format, IQ, (self.bank_field,), may_tie_tlast=True),
            "m_axis": Port(equalizer.output_format, IQ, (self.bank_field, *FRAME_FLAGS)),
        }

    @property
    def parameters(self) -> Parameters:
        equalizer = self.design.equalizer
        return {
            "IN_W": equalizer.input_format.width,
            "TAP_W": equalizer.tap_format.width,
            "SHIFT": equalizer.shift,
            "OUT_W": equalizer.output_format.width,
            "BANK_W": self.bank_field.width,
        }

    def model(self, batch: Batch) -> np.ndarray:
        return self.design.equalizer(batch.data, batch.second, batch.monitor)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        taps, out_of_step = followed(inputs["s_axis"], inputs["s_axis_taps"])
        subcarriers = inputs["s_axis"][: len(taps)]
        symbols = self.model(Batch(subcarriers.data, taps.data))

        flags = np.zeros_like(taps.user)
        flags[taps.last] = [np.bitwise_or.reduce(frame.user) for frame in subcarriers.frames()]
        flags[taps.last] |= out_of_step * WRONG_TLAST
        return {"m_axis": Beats(symbols, flags << self.bank_field.width | taps.user, taps.last)}

    def typical(self, rng: np.random.Generator) -> Case:
        """Taps of random gain and phase around the loopback tap, on subcarriers that this tap brings to unit power."""
        equalizer = self.design.equalizer
        loopback = equalizer.loopback * equalizer.tap_format.lsb
        taps = equalizer.tap_format.quantize(loopback * np.exp(complex_noise(rng, _TYPICAL_SHAPE)))
        subcarriers = equalizer.input_format.quantize(complex_noise(rng, _TYPICAL_SHAPE) / loopback)
        banks = rng.integers(0, self.design.demapper.banks, _TYPICAL_SHAPE)
        return Case({"s_axis": Beats.of_frames(subcarriers), "s_axis_taps": Beats.of_frames(taps, banks)})
