"""The channel inverter: channel estimates and a noise level -> the equalizer's taps, each with its SNR."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.link.bank_fields import bank_field
from refmodel.blocks.link.channel_inverter.model import ChannelInverter
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.fixed.signals import Signal
from refmodel.fixed.trace import Trace
from refmodel.spec import Spec
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.block import Block
from refmodel.stream.context import Context, Settings
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import ROM_FOLDER, Parameters, multiplier_parameters
from refmodel.stream.port import IQ, SNR_FIELD, Port


class ChannelInverterCore(Block[ChannelInverter]):
    """Each estimate brings the demapper's bank in its tuser, which leaves with the tap, below the SNR."""

    name = "channel_inverter"
    corners_in_vectors = True
    needs = ("channel_inverter", "demapper")
    if_absent = "this design takes no channel estimates: build it with demapper.snr_range_db, like [-6, 24]"
    settings_go_with = "s_axis"

    def __init__(self, spec: Spec, inverter: ChannelInverter, demapper: Demapper) -> None:
        super().__init__(spec, inverter)
        self._bank = bank_field(demapper)

    @cached_property
    def ports(self) -> dict[str, Port]:
        bank = self._bank
        return {
            "s_axis": Port(self.model.input_format, IQ, (bank,)),
            "m_axis": Port(self.model.output_format, IQ, (bank, replace(SNR_FIELD, is_result=True))),
        }

    @property
    def settings(self) -> dict[str, int]:
        return {"noise": self.model.noise_format.width}

    @property
    def parameters(self) -> Parameters:
        inverter = self.model
        shared = ROM_FOLDER | multiplier_parameters(self.spec)
        return shared | {
            "IN_W": inverter.input_format.width,
            "NOISE_W": inverter.noise_format.width,
            "TAP_W": inverter.output_format.width,
            "LEAST_LENGTH": inverter.least_length,
            "LIFT": inverter.lift,
            "SHIFT": inverter.shift,
            "BANK_W": self._bank.width,
            "NOISE": f"{inverter.noise_format.width}'d{inverter.noise}",
        }

    def process(self, inputs: Streams, context: Context) -> Streams:
        estimates = inputs["s_axis"]
        taps, snr = self.model(estimates.codes, _noise(estimates, context), context.monitor)
        return {"m_axis": Frames(taps, {"bank": estimates.get("bank"), SNR_FIELD.name: snr})}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        return self.model.trace(inputs["s_axis"].codes, _noise(inputs["s_axis"], context))

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """Each power of two and its neighbours, on I and on Q: there the length changes, and a tap is largest."""
        fmt = self.model.input_format
        sizes = ((1 << np.arange(fmt.width - 1))[:, None] + [-1, 0, 1]).ravel()
        on_i = np.stack([sizes, np.zeros_like(sizes)], axis=-1)
        estimates = np.concatenate([on_i, -on_i[:, ::-1]])
        return {"s_axis": Beats.of_frames(estimates[None])}

    @property
    def settings_to_try(self) -> list[Settings]:
        """The least noise and the most, and one on each side of the design's own."""
        own = self.model.noise
        most = self.model.noise_format.max
        return [{"noise": noise} for noise in (1, own // 77 + 1, min(5 * own, most), most)]


def _noise(estimates: Frames, context: Context) -> Signal:
    """The level on the configuration port. Within a graph, the estimates may bring one for each beat."""
    return estimates.fields.get("noise", context.settings.get("noise", 0))
