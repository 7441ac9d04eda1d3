"""Labels to LLRs over the air: in float and in fixed point, on the same fades and noise."""

from dataclasses import dataclass, replace

import numpy as np

from refmodel.design import Design
from refmodel.errors import require
from refmodel.fixed.monitor import Monitor
from refmodel.golden.channel import noise_variance
from refmodel.golden.link.air import Air
from refmodel.golden.link.equalizer import inverse_channel
from refmodel.golden.link.multipath import check_paths, late_paths
from refmodel.golden.llr import exact_llrs
from refmodel.spec.channel import CHANNELS, ChannelSpec

_FADING_ADC_GAIN = 0.5
"""Ahead of the ADC. It leaves room for an OFDM symbol that the channel lifts as a whole."""


def on_channel(design: Design, model: str) -> Design:
    """The same hardware, to be measured on the channel of this `channel.model`."""
    require(model.strip().lower() in CHANNELS, f"the channel is '{model}': choose from {', '.join(CHANNELS)}")
    channel = ChannelSpec.model_validate({"model": model})
    return replace(design, spec=design.spec.model_copy(update={"channel": channel}))


def channel_warnings(design: Design) -> list[str]:
    """A clause for each way in which its channel does not suit a design. Paths that are far too late are refused."""
    spec = design.spec
    check_paths(spec.channel, spec.ofdm)
    clauses = late_paths(spec.channel, spec.ofdm)
    if spec.channel.fades and design.demapper.snr_bins is None:
        clauses.append(
            "the channel fades, but this design's demapper takes no SNR: build it with demapper.snr_range_db"
        )
    return clauses


@dataclass(frozen=True)
class AirLink:
    """A design on the air for some OFDM symbols. Both receivers know every subcarrier's gain, and the noise level."""

    design: Design
    air: Air

    @classmethod
    def drawn(cls, design: Design, rng: np.random.Generator, frames: int, snr_db: float) -> "AirLink":
        """On its own channel, for so many OFDM symbols."""
        return cls(design, Air.drawn(design.spec.ofdm, design.spec.channel, rng, frames, snr_db))

    def float_llrs(self, profile: int, labels: np.ndarray) -> np.ndarray:
        """Labels (OFDM symbols, K) -> exact LLRs (OFDM symbols, K, M), of the trained points as often as sent."""
        transmitter = self.design.profiles[profile]
        ideal = transmitter.transmitted(transmitter.trained.points).normalized()
        return exact_llrs(ideal, *self.air.equalized(ideal.points[labels]))

    def fixed_llrs(self, profile: int, labels: np.ndarray, monitor: Monitor | None = None) -> np.ndarray:
        """The same through the bit-true subsystems: the values of the demapper's LLRs, as ln P(0)/P(1)."""
        design = self.design
        received = self.at_adc(design.transmitter(labels, profile, monitor), monitor)
        codes = self._receive(received, profile, monitor)[..., : design.profiles[profile].trained.bits]
        return design.llr_sign * design.demapper.output_format.values(codes)

    def at_adc(self, samples: np.ndarray, monitor: Monitor | None = None) -> np.ndarray:
        """The modulator's codes -> the ADC's, both (frames, prefix + N, 2)."""
        design = self.design
        sent = design.modulator.output_format.complex_values(samples)
        received = (self.air.faded(sent) + self.air.noise * design.modulator.level) * self._adc_gain
        return design.front_end.input_format.quantize(received, monitor=monitor, name="adc")

    @property
    def _adc_gain(self) -> float:
        return _FADING_ADC_GAIN if self.air.multipath else 1.0

    def _receive(self, samples: np.ndarray, profile: int, monitor: Monitor | None) -> np.ndarray:
        """The ADC's codes -> those of the LLRs. Without a channel inverter, taps and banks are worked out in float."""
        design, multipath, snr_db = self.design, self.air.multipath, self.air.snr_db
        unit = design.loopback_estimate * self._adc_gain
        flat = np.ones(design.spec.grid.shape(len(samples)), complex)
        estimates = unit * (multipath.response if multipath else flat)
        noise = unit**2 * noise_variance(snr_db)

        inverter, receiver = design.channel_inverter, design.fading_receiver
        if inverter and receiver:
            codes = inverter.input_format.quantize(estimates)
            return receiver(samples, codes, inverter.noise_codes(noise), profile, monitor)
        taps, snrs_db = inverse_channel(estimates, noise)
        banks = design.nearest_banks(profile, snrs_db) if multipath else design.bank(profile, snr_db)
        return design.receiver(samples, design.equalizer.tap_format.quantize(taps), banks, monitor=monitor)
