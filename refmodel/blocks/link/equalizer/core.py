"""The equalizer: subcarriers and their taps -> symbols at the demapper's scale."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.bank_fields import choice_fields
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.equalizer.model import Equalizer
from refmodel.golden.channel import complex_noise
from refmodel.spec import Spec
from refmodel.stream.beats import WRONG_TLAST, Beats, Traffic
from refmodel.stream.block import Block
from refmodel.stream.context import Settings
from refmodel.stream.core import Case
from refmodel.stream.join import followed
from refmodel.stream.parameters import Parameters, multiplier_parameters
from refmodel.stream.port import FRAME_FLAGS, IQ, SNR_FIELD, Port
from refmodel.stream.stimulus.typical import FRAMES, FREE_FRAME_BEATS

_TYPICAL_SHAPE = (FRAMES, FREE_FRAME_BEATS)


class EqualizerCore(Block[Equalizer]):
    """Each tap brings the demapper's bank, and any SNR, in its tuser. They leave with the symbol, below the flags."""

    name = "equalizer"
    takes_gain = True
    needs = ("equalizer", "demapper")

    def __init__(self, spec: Spec, equalizer: Equalizer, demapper: Demapper) -> None:
        super().__init__(spec, equalizer)
        self._demapper = demapper

    @property
    def _passed_bits(self) -> int:
        """The width of the taps' tuser."""
        return self.ports["s_axis_taps"].user_bits

    @cached_property
    def ports(self) -> dict[str, Port]:
        equalizer = self.model
        choice = choice_fields(self._demapper)
        return {
            "s_axis": Port(equalizer.input_format, IQ, FRAME_FLAGS),
            "s_axis_taps": Port(equalizer.tap_format, IQ, choice, may_tie_tlast=True, default=(equalizer.loopback, 0)),
            "m_axis": Port(equalizer.output_format, IQ, (*choice, *FRAME_FLAGS)),
        }

    @property
    def parameters(self) -> Parameters:
        equalizer = self.model
        return multiplier_parameters(self.spec) | {
            "IN_W": equalizer.input_format.width,
            "TAP_W": equalizer.tap_format.width,
            "SHIFT": equalizer.shift,
            "OUT_W": equalizer.output_format.width,
            "CHOICE_W": self._passed_bits,
        }

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        taps, out_of_step = followed(inputs["s_axis"], inputs["s_axis_taps"])
        subcarriers = inputs["s_axis"][: len(taps)]
        symbols = self.model(subcarriers.data, taps.data)

        flags = np.zeros_like(taps.user)
        flags[taps.last] = [np.bitwise_or.reduce(frame.user) for frame in subcarriers.frames()]
        flags[taps.last] |= out_of_step * WRONG_TLAST
        return {"m_axis": Beats(symbols, flags << self._passed_bits | taps.user, taps.last)}

    def typical(self, rng: np.random.Generator) -> Case:
        """Taps of random gain and phase around the loopback tap, on subcarriers that this tap brings to unit power."""
        equalizer = self.model
        loopback = equalizer.loopback * equalizer.tap_format.lsb
        taps = equalizer.tap_format.quantize(loopback * np.exp(complex_noise(rng, _TYPICAL_SHAPE)))
        subcarriers = equalizer.input_format.quantize(complex_noise(rng, _TYPICAL_SHAPE) / loopback)
        port = self.ports["s_axis_taps"]
        choice = {"bank": rng.integers(0, self._demapper.banks, _TYPICAL_SHAPE)}
        if port.carries_snr:
            choice[SNR_FIELD.name] = rng.integers(0, 1 << SNR_FIELD.width, _TYPICAL_SHAPE)
        user = port.pack_user(**choice)
        return Case({"s_axis": Beats.of_frames(subcarriers), "s_axis_taps": Beats.of_frames(taps, user)})
