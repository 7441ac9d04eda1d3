"""Fading channels as they act on the samples. Each OFDM symbol meets a new draw, which holds while the symbol lasts.

N is the FFT size, and K the number of used subcarriers. A frame is one OFDM symbol with its prefix.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import fft

from refmodel.errors import require
from refmodel.golden.channel import complex_noise
from refmodel.golden.ofdm import spill_over, with_prefix
from refmodel.spec.channel import ChannelSpec
from refmodel.spec.ofdm import OfdmSpec


class DelayProfile(NamedTuple):
    """The paths of a tapped delay line (TDL). Each has a complex Gaussian gain."""

    delays_ns: tuple[int, ...]
    powers_db: tuple[float, ...]

    @property
    def powers(self) -> np.ndarray:
        """The mean power of each path, scaled so that all add up to 1."""
        unscaled = 10 ** (np.array(self.powers_db) / 10)
        return unscaled / unscaled.sum()

    def delays(self, ofdm: OfdmSpec) -> np.ndarray:
        """In samples, which need not be whole."""
        return np.array(self.delays_ns) * 1e-9 * ofdm.sample_rate_hz


DELAY_PROFILES = {
    "tdl-a30": DelayProfile(
        (0, 10, 15, 20, 25, 50, 65, 75, 105, 135, 150, 290),
        (-15.5, 0.0, -5.1, -5.1, -9.6, -8.2, -13.1, -11.5, -11.0, -16.2, -16.6, -26.2),
    ),
    "tdl-b100": DelayProfile(
        (0, 10, 20, 30, 35, 45, 55, 120, 170, 245, 330, 480),
        (0.0, -2.2, -0.6, -0.6, -0.3, -1.2, -5.9, -2.2, -0.8, -6.3, -7.5, -7.1),
    ),
    "tdl-c300": DelayProfile(
        (0, 65, 70, 190, 195, 200, 240, 325, 520, 1045, 1510, 2595),
        (-6.9, 0.0, -7.7, -2.5, -2.4, -9.9, -8.0, -6.6, -7.1, -13.0, -14.2, -16.0),
    ),
}
"""3GPP's profiles for testing receivers, by `channel.model`. A test holds them equal to Sionna's."""


@dataclass(frozen=True)
class Multipath:
    """One draw of a channel for each of some frames, as paths that each bring a filtered copy of the samples."""

    ofdm: OfdmSpec
    spectra: np.ndarray
    """(paths, frames, N): each path's gain in every bin of the FFT, with the phase that its delay gives."""
    delays: np.ndarray
    """(paths,), in samples."""

    @property
    def response(self) -> np.ndarray:
        """(frames, K): each subcarrier's gain, which is what a perfect channel estimator would find."""
        return self.spectra.sum(axis=0)[:, self.ofdm.grid.frequencies]

    def __call__(self, samples: np.ndarray) -> np.ndarray:
        """Consecutive frames (frames, prefix + N) -> what arrives, without noise.

        A path that is later than the prefix brings some of the frame before into the FFT.
        """
        spectrum = fft.fft(samples[:, self.ofdm.prefix :])
        received = np.zeros(samples.shape, complex)
        for path_spectrum, delay in zip(self.spectra, self.delays, strict=True):
            cyclic = with_prefix(self.ofdm, fft.ifft(spectrum * path_spectrum))
            received += spill_over(self.ofdm, cyclic, delay)
        return received


def check_paths(channel: ChannelSpec, ofdm: OfdmSpec) -> None:
    """Refuse a channel whose paths are spread over more than one frame."""
    profile = DELAY_PROFILES.get(channel.model)
    if profile is not None:
        require(
            profile.delays(ofdm).max() <= ofdm.fft_size,
            f"channel.model {channel.model} has a path after {max(profile.delays_ns)} ns, which is longer than a "
            f"symbol at ofdm.spacing_khz {ofdm.spacing_khz:g}: lower the spacing, or choose another model",
        )


def late_paths(channel: ChannelSpec, ofdm: OfdmSpec) -> list[str]:
    """A warning if some of the channel's paths arrive after the cyclic prefix has ended."""
    profile = DELAY_PROFILES.get(channel.model)
    if profile is None or profile.delays(ofdm).max() <= ofdm.prefix:
        return []
    delays = profile.delays(ofdm)
    # A path loses the share of the FFT's samples by which it is late, and the frame before brings as much.
    late_shares = np.maximum(delays - ofdm.prefix, 0) / ofdm.fft_size
    interference_db = 10 * np.log10(2 * profile.powers @ late_shares)
    return [
        f"{channel.model} has paths later than the cyclic prefix, which disturb at about {interference_db:.0f} dB. "
        f"The loss budget leaves that out, and `refmodel link` counts it: {ofdm.longer_prefix(math.ceil(delays.max()))}"
    ]


def draw_multipath(channel: ChannelSpec, ofdm: OfdmSpec, frames: int, rng: np.random.Generator) -> Multipath:
    """A fading channel of mean power 1. On `rayleigh`, every subcarrier fades by itself."""
    assert channel.fades
    check_paths(channel, ofdm)
    profile = DELAY_PROFILES.get(channel.model)
    if profile is None:
        return Multipath(ofdm, complex_noise(rng, (1, frames, ofdm.fft_size)), delays=np.zeros(1))

    delays = profile.delays(ofdm)
    gains = complex_noise(rng, (len(delays), frames), profile.powers[:, None])
    ramps = np.exp(-2j * np.pi * delays[:, None] * fft.fftfreq(ofdm.fft_size))  # (paths, N)
    return Multipath(ofdm, gains[:, :, None] * ramps[:, None], delays)
