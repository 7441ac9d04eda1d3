"""The receiver, on both sides of the user's FEC decoder: samples -> LLRs, and amplitude bits -> data."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.bank_fields import choice_on
from refmodel.blocks.link.demapper.core import DemapperCore
from refmodel.blocks.link.demapper.model import NO_SNR_INPUT
from refmodel.blocks.link.equalizer.core import EqualizerCore
from refmodel.blocks.link.matcher.dematcher_core import DematcherCore
from refmodel.blocks.link.matcher.matching import axis_suffixes
from refmodel.cores.converters import demodulation
from refmodel.cores.subsystem import Subsystem
from refmodel.cores.traffic.symbols import noisy_symbols
from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, unwrapped
from refmodel.fixed.trace import Trace
from refmodel.golden.ofdm import modulate
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.context import Context
from refmodel.stream.core import Case, Route
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.graph import Wired, wired
from refmodel.stream.long_frames import sample_beats
from refmodel.stream.port import SNR_FIELD
from refmodel.stream.stimulus.typical import FRAMES, ofdm_frames, quiet_enough

_BACKOFF = 2
"""The test signal is this much weaker than the modulator's, which leaves room for the noise."""


class AnyReceiver(Subsystem):
    """What the receivers share. They differ in how they are told the channel."""

    channel_port: ClassVar[str]
    """The input that tells it, and the demapper's bank."""

    @cached_property
    def dematchers(self) -> dict[str, DematcherCore]:
        """By the suffix of their ports' names."""
        suffixes = enumerate(axis_suffixes(self.spec, self.design.profiles))
        return {suffix: self.design.descriptor(DematcherCore, axis=axis, in_labels=True) for axis, suffix in suffixes}

    @cached_property
    def stages(self) -> dict[str, Wired]:
        stages = demodulation(self.design, samples="s_axis", subcarriers="subcarriers")
        stages |= self.demapping(subcarriers="subcarriers", channel=self.channel_port, llrs="m_axis_fec")
        for suffix, dematcher in self.dematchers.items():
            stages[f"dematcher{suffix}"] = wired(dematcher, s_axis=f"s_axis_fec{suffix}", m_axis=f"m_axis_data{suffix}")
        return stages

    def demapping(self, subcarriers: str, channel: str, llrs: str) -> dict[str, Wired]:
        """The stages between these nets. `channel` carries what `channel_port` does."""
        block = self.design.descriptor
        return {
            "equalizer": wired(block(EqualizerCore), s_axis=subcarriers, s_axis_taps=channel, m_axis="symbols"),
            "demapper": wired(block(DemapperCore, passes_flags=True), s_axis="symbols", m_axis=llrs),
        }

    @property
    def input_format(self) -> Format:
        """The format of a sample's I and Q."""
        return self.design.front_end.input_format

    @property
    def output_format(self) -> Format:
        """The format of an LLR."""
        return self.design.demapper.output_format

    def _typical_amplitudes(self, rng: np.random.Generator) -> Traffic:
        """What the FEC decoder gives to the dematchers."""
        inputs = {}
        for suffix, dematcher in self.dematchers.items():
            inputs[f"s_axis_fec{suffix}"] = dematcher.typical(rng, FRAMES).inputs["s_axis"]
        return inputs


class ReceiverCore(AnyReceiver):
    """Front end, equalizer and demapper ahead of the FEC, and the design's dematchers behind it."""

    name = "receiver"
    channel_port = "s_axis_taps"
    route = Route(sink="m_axis_fec", selected_by=channel_port)

    def __call__(
        self,
        samples: Signal,
        taps: Signal = None,
        bank: Signal = None,
        snr: Signal = None,
        monitor: Monitor | None = None,
    ) -> Signal:
        """Samples (..., prefix + N, 2) -> LLRs (..., K, M). The rest is as for the equalizer and the demapper.

        Without `bank`, it is the first profile's for the design's SNR, as in `refmodel run`.
        """
        llrs = self.process(self._streams(samples, taps, bank, snr), Context(monitor))["m_axis_fec"]
        return give(llrs.codes, self.output_format, samples)

    def trace(self, samples: Signal, taps: Signal = None, bank: Signal = None, snr: Signal = None) -> Trace:
        """Every named signal of the same call, block by block."""
        return self.inspect(self._streams(samples, taps, bank, snr), Context())

    def _streams(self, samples: Signal, taps: Signal, bank: Signal, snr: Signal) -> Streams:
        port = self.ports[self.channel_port]
        require(snr is None or port.carries_snr, NO_SNR_INPUT)
        codes = np.array(port.default) if taps is None else unwrapped(taps, port.format, "the taps")
        fields: dict[str, Signal] = {"bank": self.design.bank() if bank is None else bank}
        if snr is not None:
            fields[SNR_FIELD.name] = snr
        return {
            "s_axis": Frames(unwrapped(samples, self.input_format, "the front end")),
            self.channel_port: Frames(codes, fields),
        }

    def typical(self, rng: np.random.Generator) -> Case:
        """The noise is added to the subcarriers, so that each has an SNR of its own."""
        ofdm = self.spec.ofdm
        front_end = self.design.front_end
        equalizer = self.design.equalizer
        truth = noisy_symbols(self.design, rng, ofdm.grid.shape(ofdm_frames(self.spec.ofdm)))
        values = modulate(ofdm, truth.received) * self.design.modulator.level / _BACKOFF
        samples = quiet_enough(front_end, front_end.input_format, values)

        # The taps undo the back-off, and any halving that a narrow FFT needed.
        rms = max(np.std(front_end.input_format.complex_values(samples)), 1e-9)
        halvings = np.rint(np.log2(np.std(values) / rms))
        tap = int(min(_BACKOFF * 2**halvings * equalizer.loopback, equalizer.tap_format.max))
        taps = np.broadcast_to([tap, 0], (*truth.labels.shape, 2))

        choice = choice_on(self.ports["s_axis_taps"], truth.banks, truth.snr_db)
        inputs = {"s_axis": sample_beats(self.ports["s_axis"], samples), "s_axis_taps": Beats.of_frames(taps, choice)}
        return Case(inputs | self._typical_amplitudes(rng), truth)
