"""The channel from one transmitter to one receiver, for some OFDM symbols, and the float receiver that knows it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from refmodel.golden import ofdm
from refmodel.golden.channel import complex_noise, noise_variance
from refmodel.golden.link.equalizer import inverse_channel
from refmodel.golden.link.multipath import Multipath, draw_multipath
from refmodel.spec.channel import ChannelSpec
from refmodel.spec.ofdm import OfdmSpec


@dataclass(frozen=True)
class Air:
    """One draw of the noise and of the fades."""

    carrier: OfdmSpec
    snr_db: float
    """Of a subcarrier, beside samples of unit power. Where the channel fades, it is the mean."""
    noise: np.ndarray
    """Complex, (OFDM symbols, prefix + N)."""
    multipath: Multipath | None

    @classmethod
    def drawn(
        cls, carrier: OfdmSpec, channel: ChannelSpec, rng: np.random.Generator, symbols: int, snr_db: float
    ) -> Self:
        """For so many OFDM symbols. One state of `rng` gives the same fades and the same noise at every SNR."""
        variance = noise_variance(snr_db) * carrier.fft_size / carrier.grid.used
        noise = complex_noise(rng, (symbols, carrier.prefix + carrier.fft_size), variance)
        multipath = draw_multipath(channel, carrier, symbols, rng) if channel.fades else None
        return cls(carrier, snr_db, noise, multipath)

    def faded(self, samples: np.ndarray) -> np.ndarray:
        """Complex samples (OFDM symbols, prefix + N) behind the channel, without the noise."""
        return self.multipath(samples) if self.multipath else samples

    def equalized(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Points (OFDM symbols, K) -> what the float receiver makes of them, and the SNR in dB of all or of each."""
        subcarriers = ofdm.demodulate(self.carrier, self.faded(ofdm.modulate(self.carrier, points)) + self.noise)
        if self.multipath is None:
            return subcarriers, np.array(self.snr_db)
        taps, snrs_db = inverse_channel(self.multipath.response, noise_variance(self.snr_db))
        return subcarriers * taps, snrs_db
