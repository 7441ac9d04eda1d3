"""The sensing channel: the radar equation, fluctuating reflectors, self-interference and thermal noise."""

from dataclasses import dataclass

import numpy as np

from refmodel.golden.channel import complex_noise
from refmodel.golden.ofdm import frequencies, modulate
from refmodel.spec import SPEED_OF_LIGHT, OfdmSpec, SceneSpec, TargetSpec

_KT_W_PER_HZ = 1.380649e-23 * 290


def watts(dbm: float) -> float:
    return 10 ** (dbm / 10 - 3)


@dataclass(frozen=True)
class Echo:
    power_w: float
    delay: float
    """In samples."""
    swerling: int

    @property
    def cell(self) -> int:
        return round(self.delay)

    def amplitudes(self, rng: np.random.Generator, frames: int) -> np.ndarray:
        unit = complex_noise(rng, (frames,)) if self.swerling else np.exp(2j * np.pi * rng.random(frames))
        return unit * np.sqrt(self.power_w)


@dataclass(frozen=True)
class Scene:
    ofdm: OfdmSpec
    target: Echo
    clutter: tuple[Echo, ...]
    """With the self-interference."""
    noise_w: float
    """In the band of the used subcarriers."""

    @classmethod
    def of(cls, ofdm: OfdmSpec, spec: SceneSpec, range_m: float | None = None) -> "Scene":
        """The spec's scene, with its target moved to `range_m` if that is given."""

        def echo(reflector: TargetSpec, range_m: float) -> Echo:
            radiated = watts(spec.tx_power_dbm + spec.tx_gain_dbi + spec.rx_gain_dbi)
            wavelength = SPEED_OF_LIGHT / (spec.carrier_ghz * 1e9)
            power = radiated * wavelength**2 * reflector.rcs_m2 / ((4 * np.pi) ** 3 * range_m**4)
            delay = range_m / ofdm.bin_m
            return Echo(power, round(delay) if spec.delays == "whole" else delay, reflector.swerling)

        clutter = [echo(reflector, reflector.range_m) for reflector in spec.clutter]
        if spec.self_interference_dbm is not None:
            clutter.append(Echo(watts(spec.self_interference_dbm), 0, 0))
        noise = _KT_W_PER_HZ * ofdm.subcarriers * ofdm.spacing_khz * 1e3 * 10 ** (spec.noise_figure_db / 10)
        return cls(ofdm, echo(spec.target, range_m or spec.target.range_m), tuple(clutter), noise)

    @property
    def echoes(self) -> tuple[Echo, ...]:
        return (self.target, *self.clutter)

    @property
    def sample_noise_w(self) -> float:
        return self.noise_w * self.ofdm.fft_size / self.ofdm.subcarriers

    def adc_gain(self, level_dbfs: float) -> float:
        """What brings the received samples to this rms level."""
        return 10 ** (level_dbfs / 20) / (sum(echo.power_w for echo in self.echoes) + self.sample_noise_w) ** 0.5

    def receive(self, symbols: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Consecutive OFDM symbols (frames, subcarriers) -> samples (frames, prefix + N), in square-root watts.

        A sample earlier than an echo's delay holds the frame before; the last frame stands before the first.
        """
        ofdm, frames = self.ofdm, len(symbols)
        samples = complex_noise(rng, (frames, ofdm.prefix + ofdm.fft_size), self.sample_noise_w)
        for echo in self.echoes:
            delayed = modulate(ofdm, symbols * np.exp(-2j * np.pi * frequencies(ofdm) * echo.delay / ofdm.fft_size))
            early = np.arange(int(np.ceil(echo.delay)))
            # The frame before runs on for a whole frame: prefix + N samples, and it repeats every N.
            delayed[:, early] = np.roll(delayed[:, ofdm.prefix + early % ofdm.fft_size], 1, axis=0)
            delayed *= echo.amplitudes(rng, frames)[:, None]
            samples += delayed
        return samples
