"""The receive path, on both sides of the user's FEC decoder: samples -> LLRs, and amplitude bits -> data."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.bank_fields import choice_on
from refmodel.blocks.link.demapper.core import DemapperCore
from refmodel.blocks.link.equalizer.core import EqualizerCore
from refmodel.blocks.link.matcher.dematcher_core import DematcherCore
from refmodel.blocks.link.matcher.matching import axis_suffixes
from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.cores.traffic.signals import FRAMES, noisy_symbols, ofdm_frames, quiet_enough
from refmodel.golden.ofdm import modulate
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Case, Instance, Route
from refmodel.stream.graph import Chain, wired
from refmodel.stream.long_frames import sample_beats

_BACKOFF = 2
"""The test signal is this much weaker than the modulator's, which leaves room for the noise."""


class ReceiverCore(Chain):
    """Front end, equalizer and demapper ahead of the FEC, and the design's dematchers behind it."""

    name = "receiver"
    route = Route(sink="m_axis_fec", second="s_axis_taps", selected_by="s_axis_taps")

    @cached_property
    def dematchers(self) -> dict[str, DematcherCore]:
        """By the suffix of their ports' names."""
        suffixes = axis_suffixes(self.design)
        return {suffix: DematcherCore(self.design, axis, in_labels=True) for axis, suffix in enumerate(suffixes)}

    @cached_property
    def instances(self) -> dict[str, Instance]:
        return self._instances(taps="s_axis_taps")

    def _instances(self, taps: str) -> dict[str, Instance]:
        """With the equalizer's taps on this net."""
        instances = {
            "front_end": wired(FrontEndCore(self.design), "s_axis", "subcarriers"),
            "equalizer": wired(EqualizerCore(self.design), "subcarriers", "symbols", second=taps),
            "demapper": wired(DemapperCore(self.design, passes_flags=True), "symbols", "m_axis_fec"),
        }
        for suffix, dematcher in self.dematchers.items():
            instances[f"dematcher{suffix}"] = wired(dematcher, f"s_axis_fec{suffix}", f"m_axis_data{suffix}")
        return instances

    def typical(self, rng: np.random.Generator) -> Case:
        """The noise is added to the subcarriers, so that each has an SNR of its own."""
        ofdm = self.design.spec.ofdm
        front_end = self.design.front_end
        equalizer = self.design.equalizer
        truth = noisy_symbols(self.design, rng, ofdm.grid.shape(ofdm_frames(self.design)))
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

    def _typical_amplitudes(self, rng: np.random.Generator) -> Traffic:
        """What the FEC decoder gives to the dematchers."""
        inputs = {}
        for suffix, dematcher in self.dematchers.items():
            inputs[f"s_axis_fec{suffix}"] = dematcher.typical(rng, FRAMES).inputs["s_axis"]
        return inputs
