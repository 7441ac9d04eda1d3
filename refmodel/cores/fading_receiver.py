"""The receiver for a fading channel, which has the channel inverter ahead of the equalizer's taps."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from refmodel.blocks.link.channel_inverter.core import ChannelInverterCore
from refmodel.cores.receiver import AnyReceiver
from refmodel.cores.traffic.symbols import noisy_symbols
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, unwrapped
from refmodel.fixed.trace import Trace
from refmodel.golden.ofdm import modulate
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.core import Case, Route
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.graph import Wired, wired
from refmodel.stream.long_frames import sample_beats
from refmodel.stream.port import Port
from refmodel.stream.stimulus.typical import ofdm_frames

_ESTIMATES = "s_axis_estimates"
_TYPICAL_GAINS_DB = np.array([-20.1, -15.2, -11.3, -8.4, -5.6, -2.7, 0.2, 3.1])
"""Of the channel. Their mean power is a half, which leaves room at the ADC for the noise."""
_ATTENUATIONS_DB = (0, 6, 12, 18)
"""Tried in turn, until a front end with narrow words no longer saturates."""


class FadingReceiverCore(AnyReceiver):
    """It takes a channel estimate for each subcarrier and a noise level, where the receiver takes a tap and an SNR."""

    name = "fading_receiver"
    route = Route(sink="m_axis_fec", selected_by=_ESTIMATES)
    needs = ChannelInverterCore.needs
    if_absent = ChannelInverterCore.if_absent
    channel_port = _ESTIMATES
    settings_go_with = _ESTIMATES

    def demapping(self, subcarriers: str, channel: str, llrs: str) -> dict[str, Wired]:
        inverter = wired(self.design.descriptor(ChannelInverterCore), s_axis=channel, m_axis="taps")
        return {"channel_inverter": inverter} | super().demapping(subcarriers, "taps", llrs)

    @cached_property
    def ports(self) -> dict[str, Port]:
        """The estimates' tlast goes on to the equalizer, and so may be tied as that of the taps may."""
        ports = super().ports
        return ports | {_ESTIMATES: replace(ports[_ESTIMATES], may_tie_tlast=True)}

    def __call__(
        self, samples: Signal, estimates: Signal, noise: Signal = 0, profile: Signal = 0, monitor: Monitor | None = None
    ) -> Signal:
        """Samples (..., prefix + N, 2) -> LLRs (..., K, M). `estimates` and `noise` are as for the channel inverter."""
        llrs = self.process(self._streams(samples, estimates, profile), Context(monitor, {"noise": noise}))
        return give(llrs["m_axis_fec"].codes, self.output_format, samples)

    def trace(self, samples: Signal, estimates: Signal, noise: Signal = 0, profile: Signal = 0) -> Trace:
        """Every named signal of the same call, block by block."""
        return self.inspect(self._streams(samples, estimates, profile), Context(settings={"noise": noise}))

    def _streams(self, samples: Signal, estimates: Signal, profile: Signal) -> Streams:
        estimate_format = self.ports[_ESTIMATES].format
        return {
            "s_axis": Frames(unwrapped(samples, self.input_format, "the front end")),
            _ESTIMATES: Frames(unwrapped(estimates, estimate_format, "the channel inverter"), {"bank": profile}),
        }

    def typical(self, rng: np.random.Generator) -> Case:
        """Each subcarrier has a gain and a phase of its own, and all have the design's own noise level."""
        design = self.design
        shape = design.spec.grid.shape(ofdm_frames(design.spec.ofdm))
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
