"""The sensing channel: the radar equation, fluctuating reflectors, self-interference and thermal noise.

N is the FFT size, and K the number of used subcarriers. A frame is one OFDM symbol with its prefix.
"""

from dataclasses import dataclass

import numpy as np

from refmodel.golden.channel import complex_noise
from refmodel.golden.ofdm import frequencies, modulate, spill_over
from refmodel.spec import SPEED_OF_LIGHT, OfdmSpec, SceneSpec, TargetSpec

_BOLTZMANN_J_PER_K = 1.380649e-23
_NOISE_TEMPERATURE_K = 290  # the one that a noise figure refers to
_THERMAL_NOISE_W_PER_HZ = _BOLTZMANN_J_PER_K * _NOISE_TEMPERATURE_K


def watts(dbm: float) -> float:
    """A power in dBm, in watts."""
    return 10 ** (dbm / 10 - 3)


@dataclass(frozen=True)
class Echo:
    """One delayed copy of the transmitted signal, as the sensing receiver gets it."""

    power_w: float
    """The mean received power."""
    delay: float
    """There and back, in samples."""
    swerling: int
    """0: a steady magnitude. 1: a complex Gaussian amplitude. Either has a new phase in each frame."""

    @property
    def cell(self) -> int:
        """The range bin in which it peaks."""
        return round(self.delay)

    def amplitudes(self, rng: np.random.Generator, frames: int) -> np.ndarray:
        """(frames,): a random complex amplitude for each frame, in square-root watts."""
        if self.swerling:
            return complex_noise(rng, (frames,)) * np.sqrt(self.power_w)
        turns = rng.random(frames)
        return np.exp(2j * np.pi * turns) * np.sqrt(self.power_w)


@dataclass(frozen=True)
class Scene:
    """All that reaches the sensing receiver: the echo to detect, the other echoes, and noise."""

    ofdm: OfdmSpec
    target: Echo
    clutter: tuple[Echo, ...]
    """The other echoes. The transmitter's self-interference, if there is any, is the last."""
    noise_w: float
    """The noise power in the band of the used subcarriers."""

    @classmethod
    def of(cls, ofdm: OfdmSpec, spec: SceneSpec, range_m: float | None = None) -> "Scene":
        """The spec's scene, with its target moved to `range_m` if that is given."""
        target = _echo(ofdm, spec, spec.target, range_m or spec.target.range_m)
        clutter = [_echo(ofdm, spec, reflector, reflector.range_m) for reflector in spec.clutter]
        if spec.self_interference_dbm is not None:
            clutter.append(Echo(watts(spec.self_interference_dbm), delay=0, swerling=0))
        thermal_w = _THERMAL_NOISE_W_PER_HZ * ofdm.subcarriers * ofdm.spacing_khz * 1e3
        noise_factor = 10 ** (spec.noise_figure_db / 10)
        return cls(ofdm, target, tuple(clutter), thermal_w * noise_factor)

    @property
    def echoes(self) -> tuple[Echo, ...]:
        """The target, then the clutter."""
        return (self.target, *self.clutter)

    @property
    def sample_noise_w(self) -> float:
        """The noise power of a sample, which covers the guard bands too."""
        return self.noise_w * self.ofdm.fft_size / self.ofdm.subcarriers

    def adc_gain(self, level_dbfs: float) -> float:
        """The amplitude gain that brings the samples of `receive` to this rms level, where full scale is 1."""
        received_w = sum(echo.power_w for echo in self.echoes) + self.sample_noise_w
        return 10 ** (level_dbfs / 20) / received_w**0.5

    def receive(self, symbols: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Consecutive OFDM symbols (frames, K) -> received samples (frames, prefix + N), in square-root watts.

        A sample earlier than an echo's delay holds the frame before; the last frame stands before the first.
        """
        frames = len(symbols)
        samples = complex_noise(rng, (frames, self.ofdm.prefix + self.ofdm.fft_size), self.sample_noise_w)
        for echo in self.echoes:
            delayed = _delayed(self.ofdm, symbols, echo.delay)
            delayed *= echo.amplitudes(rng, frames)[:, None]
            samples += delayed
        return samples


def _echo(ofdm: OfdmSpec, spec: SceneSpec, reflector: TargetSpec, range_m: float) -> Echo:
    """A reflector's echo by the radar equation: power gains wavelength^2 cross-section / ((4 pi)^3 range^4)."""
    power_with_gains_w = watts(spec.tx_power_dbm + spec.tx_gain_dbi + spec.rx_gain_dbi)
    wavelength_m = SPEED_OF_LIGHT / (spec.carrier_ghz * 1e9)
    power_w = power_with_gains_w * wavelength_m**2 * reflector.rcs_m2 / ((4 * np.pi) ** 3 * range_m**4)
    delay = range_m / ofdm.bin_m
    if spec.delays == "whole":
        delay = round(delay)
    return Echo(power_w, delay, reflector.swerling)


def _delayed(ofdm: OfdmSpec, symbols: np.ndarray, delay: float) -> np.ndarray:
    """The samples (frames, prefix + N) of symbols (frames, K), late by `delay` samples, which need not be whole."""
    ramp = np.exp(-2j * np.pi * frequencies(ofdm) * delay / ofdm.fft_size)  # it delays each frame cyclically
    return spill_over(ofdm, modulate(ofdm, symbols * ramp), delay)
