"""The receive path for a fading channel: the receiver, with the channel inverter ahead of its taps."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.link.channel_inverter.core import ChannelInverterCore
from refmodel.cores.receiver import ReceiverCore
from refmodel.cores.traffic.signals import noisy_symbols, ofdm_frames
from refmodel.fixed.monitor import Monitor
from refmodel.golden.ofdm import modulate
from refmodel.stream.beats import Beats
from refmodel.stream.core import Batch, Case, Instance, Route
from refmodel.stream.graph import wired
from refmodel.stream.long_frames import sample_beats
from refmodel.stream.port import Port

_ESTIMATES = "s_axis_estimates"
_TYPICAL_GAINS_DB = np.array([-20.1, -15.2, -11.3, -8.4, -5.6, -2.7, 0.2, 3.1])
"""Of the channel. Their mean power is a half, which leaves room at the ADC for the noise."""
_ATTENUATIONS_DB = (0, 6, 12, 18)
"""Tried in turn, until a front end with narrow words no longer saturates."""


class FadingReceiverCore(ReceiverCore):
    """It takes a channel estimate for each subcarrier and a noise level, where the receiver takes a tap and an SNR."""

    name = "fading_receiver"
    route = Route(sink="m_axis_fec", second=_ESTIMATES, needs_second=True, selected_by=_ESTIMATES)
    is_optional = True
    settings_go_with = _ESTIMATES

    @cached_property
    def inverter(self) -> ChannelInverterCore:
        """The block that the receiver lacks."""
        return ChannelInverterCore(self.design)

    @property
    def why_no_model(self) -> str | None:
        return self.inverter.why_no_model

    @cached_property
    def instances(self) -> dict[str, Instance]:
        of_the_receiver = self._instances(taps="taps")
        ahead_of_the_equalizer = {
            "front_end": of_the_receiver["front_end"],
            "channel_inverter": wired(self.inverter, _ESTIMATES, "taps"),
        }
        return ahead_of_the_equalizer | of_the_receiver

    @cached_property
    def ports(self) -> dict[str, Port]:
        """The estimates' tlast goes on to the equalizer, and so may be tied as that of the taps may."""
        ports = super().ports
        return ports | {_ESTIMATES: replace(ports[_ESTIMATES], may_tie_tlast=True)}

    def model(self, batch: Batch) -> np.ndarray:
        assert batch.second is not None
        inverse = self.inverter.model(replace(batch, data=batch.second))
        return super().model(replace(batch, second=inverse[..., :2], snr=inverse[..., 2]))

    def typical(self, rng: np.random.Generator) -> Case:
        """Each subcarrier has a gain and a phase of its own, and all have the design's own noise level."""
        design = self.design
        shape = design.spec.grid.shape(ofdm_frames(design))
        own_snr_db = design.spec.constellation.snr_db
        for attenuation_db in _ATTENUATIONS_DB:
            truth = noisy_symbols(design, rng, shape, own_snr_db + _TYPICAL_GAINS_DB - attenuation_db)
            gains = 10 ** ((truth.snr_db - own_snr_db) / 20) * np.exp(2j * np.pi * rng.random(shape))
            values = modulate(design.spec.ofdm, gains * truth.received) * design.modulator.level
            samples = design.front_end.input_format.quantize(values)
            monitor = Monitor()
            design.front_end(samples, monitor)
            if not monitor.saturated:
                break

        estimates = design.front_end.output_format.quantize(gains * design.loopback_estimate)
        inputs = {
            "s_axis": sample_beats(self.ports["s_axis"], samples),
            _ESTIMATES: Beats.of_frames(estimates, truth.banks),
        }
        return Case(inputs | self._typical_amplitudes(rng), truth)
