"""Labels to LLRs over the air: in float and in fixed point, on the same fades and noise."""

from dataclasses import dataclass, replace

import numpy as np

from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.golden import ofdm
from refmodel.golden.channel import complex_noise, noise_variance
from refmodel.golden.link.equalizer import inverse_channel
from refmodel.golden.link.multipath import Multipath, draw_multipath
from refmodel.golden.llr import exact_llrs
from refmodel.spec.channel import ChannelSpec

_FADING_ADC_GAIN = 0.5
"""Ahead of the ADC. It leaves room for an OFDM symbol that the channel lifts as a whole."""


def on_channel(design: Design, model: str) -> Design:
    """The same hardware, to be measured on the channel of this `channel.model`."""
    channel = ChannelSpec.model_validate({"model": model})
    return replace(design, spec=design.spec.model_copy(update={"channel": channel}))


def sample_noise(design: Design, rng: np.random.Generator, frames: int, snr_db: float) -> np.ndarray:
    """Complex noise for `frames` OFDM symbols, (frames, prefix + N).

    Beside samples of unit power, it gives each subcarrier the SNR.
    """
    carrier = design.spec.ofdm
    variance = noise_variance(snr_db) * carrier.fft_size / carrier.grid.used
    return complex_noise(rng, (frames, carrier.prefix + carrier.fft_size), variance)


@dataclass(frozen=True)
class AirLink:
    """The design's channel for some OFDM symbols. Both receivers know every subcarrier's gain, and the noise level."""

    design: Design
    snr_db: float
    """The mean, where the channel fades."""
    noise: np.ndarray
    """As `sample_noise` gives it."""
    multipath: Multipath | None = None

    @classmethod
    def drawn(cls, design: Design, rng: np.random.Generator, frames: int, snr_db: float) -> "AirLink":
        """For so many OFDM symbols. One state of `rng` gives the same fades and the same noise at every SNR."""
        spec = design.spec
        noise = sample_noise(design, rng, frames, snr_db)
        multipath = draw_multipath(spec.channel, spec.ofdm, frames, rng) if spec.channel.fades else None
        return cls(design, snr_db, noise, multipath)

    def float_llrs(self, profile: int, labels: np.ndarray) -> np.ndarray:
        """Labels (OFDM symbols, K) -> exact LLRs (OFDM symbols, K, M), of the trained points as often as sent."""
        carrier = self.design.spec.ofdm
        transmitter = self.design.profiles[profile]
        ideal = transmitter.transmitted(transmitter.trained.points).normalized()
        samples = self._faded(ofdm.modulate(carrier, ideal.points[labels])) + self.noise
        subcarriers = ofdm.demodulate(carrier, samples)
        if self.multipath is None:
            return exact_llrs(ideal, subcarriers, self.snr_db)
        taps, snrs_db = inverse_channel(self.multipath.response, noise_variance(self.snr_db))
        return exact_llrs(ideal, subcarriers * taps, snrs_db)

    def fixed_llrs(self, profile: int, labels: np.ndarray, monitor: Monitor | None = None) -> np.ndarray:
        """The same through the bit-true subsystems: the values of the demapper's LLRs, as ln P(0)/P(1)."""
        design = self.design
        received = self.at_adc(design.transmitter(labels, profile, monitor), monitor)
        codes = self._receive(received, profile, monitor)
        return design.llr_sign * design.demapper.output_format.values(codes)

    def at_adc(self, samples: np.ndarray, monitor: Monitor | None = None) -> np.ndarray:
        """The modulator's codes -> the ADC's, both (frames, prefix + N, 2)."""
        design = self.design
        sent = design.modulator.output_format.complex_values(samples)
        received = (self._faded(sent) + self.noise * design.modulator.level) * self._adc_gain
        return design.front_end.input_format.quantize(received, monitor=monitor, name="adc")

    @property
    def _adc_gain(self) -> float:
        return _FADING_ADC_GAIN if self.multipath else 1.0

    def _faded(self, samples: np.ndarray) -> np.ndarray:
        return self.multipath(samples) if self.multipath else samples

    def _receive(self, samples: np.ndarray, profile: int, monitor: Monitor | None) -> np.ndarray:
        """The ADC's codes -> those of the LLRs. Without a channel inverter, taps and banks are worked out in float."""
        design = self.design
        unit = design.loopback_estimate * self._adc_gain
        flat = np.ones(design.spec.grid.shape(len(samples)), complex)
        estimates = unit * (self.multipath.response if self.multipath else flat)
        noise = unit**2 * noise_variance(self.snr_db)

        inverter, receiver = design.channel_inverter, design.fading_receiver
        if inverter and receiver:
            codes = inverter.input_format.quantize(estimates)
            return receiver(samples, codes, inverter.noise_codes(noise), profile, monitor)
        taps, snrs_db = inverse_channel(estimates, noise)
        banks = design.nearest_banks(profile, snrs_db) if self.multipath else design.bank(profile, self.snr_db)
        return design.receiver(samples, design.equalizer.tap_format.quantize(taps), banks, monitor=monitor)
