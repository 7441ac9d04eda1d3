"""The channel inverter: channel estimates and a noise level -> the equalizer's taps, each with its SNR."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.link.bank_fields import bank_field
from refmodel.blocks.link.channel_inverter.model import ChannelInverter
from refmodel.cores.traffic.signals import FRAMES
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Block, Case, Settings
from refmodel.stream.parameters import ROM_FOLDER, Parameters, multiplier_parameters
from refmodel.stream.port import IQ, SNR_FIELD, Port

_TYPICAL_SHAPE = (FRAMES, 300)
_TYPICAL_GAINS_DB = (-40, 12)
_SHARE_OF_ZEROS = 0.02


class ChannelInverterCore(Block):
    """Each estimate brings the demapper's bank in its tuser, which leaves with the tap, below the SNR."""

    name = "channel_inverter"
    corners_in_vectors = True
    is_optional = True
    settings_go_with = "s_axis"

    @property
    def why_no_model(self) -> str | None:
        if self.design.channel_inverter is None:
            return "this design takes no channel estimates: build it with demapper.snr_range_db, like [-6, 24]"
        return None

    @property
    def why_no_rtl(self) -> str | None:
        return self.why_no_model

    @property
    def inverter(self) -> ChannelInverter:
        """The design's block."""
        assert self.design.channel_inverter is not None, self.why_no_model
        return self.design.channel_inverter

    @cached_property
    def ports(self) -> dict[str, Port]:
        bank = bank_field(self.design)
        return {
            "s_axis": Port(self.inverter.input_format, IQ, (bank,)),
            "m_axis": Port(self.inverter.output_format, IQ, (bank, replace(SNR_FIELD, is_result=True))),
        }

    @property
    def settings(self) -> dict[str, int]:
        return {"noise": self.inverter.noise_format.width}

    @property
    def parameters(self) -> Parameters:
        inverter = self.inverter
        shared = ROM_FOLDER | multiplier_parameters(self.design)
        return shared | {
            "IN_W": inverter.input_format.width,
            "NOISE_W": inverter.noise_format.width,
            "TAP_W": inverter.output_format.width,
            "LEAST_LENGTH": inverter.least_length,
            "LIFT": inverter.lift,
            "SHIFT": inverter.shift,
            "BANK_W": bank_field(self.design).width,
            "NOISE": f"{inverter.noise_format.width}'d{inverter.noise}",
        }

    def model(self, batch: Batch) -> np.ndarray:
        taps, snr = self.inverter(batch.data, batch.settings.get("noise", 0), batch.monitor)
        return np.concatenate([taps, snr[..., None]], axis=-1)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        estimates = inputs["s_axis"]
        taps, snr = self.inverter(estimates.data, (settings or {}).get("noise", 0))
        user = self.ports["m_axis"].pack_user(bank=estimates.user, snr_code=snr)
        return {"m_axis": Beats(taps, user, estimates.last)}

    def typical(self, rng: np.random.Generator) -> Case:
        """Estimates of any phase, spread evenly in dB around that of a loopback, and a few of zero."""
        gains = 10 ** (rng.uniform(*_TYPICAL_GAINS_DB, _TYPICAL_SHAPE) / 20)
        gains[rng.random(_TYPICAL_SHAPE) < _SHARE_OF_ZEROS] = 0
        phases = np.exp(2j * np.pi * rng.random(_TYPICAL_SHAPE))
        estimates = self.inverter.input_format.quantize(self.design.loopback_estimate * gains * phases)
        banks = rng.integers(0, self.design.demapper.banks, _TYPICAL_SHAPE)
        return Case({"s_axis": Beats.of_frames(estimates, banks)})

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        """Each power of two and its neighbours, on I and on Q: there the length changes, and a tap is largest."""
        fmt = self.inverter.input_format
        sizes = ((1 << np.arange(fmt.width - 1))[:, None] + [-1, 0, 1]).ravel()
        on_i = np.stack([sizes, np.zeros_like(sizes)], axis=-1)
        estimates = np.concatenate([on_i, -on_i[:, ::-1]])
        return {"s_axis": Beats.of_frames(estimates[None])}

    @property
    def settings_to_try(self) -> list[Settings]:
        """The least noise and the most, and one on each side of the design's own."""
        own = self.inverter.noise
        most = self.inverter.noise_format.max
        return [{"noise": noise} for noise in (1, own // 77 + 1, min(5 * own, most), most)]
