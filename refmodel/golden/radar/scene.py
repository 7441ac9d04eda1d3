"""The sensing channel: the radar equation, reflectors that fluctuate and move, self-interference, distortion and noise.

N is the FFT size, and K the number of used subcarriers. A frame is one OFDM symbol with its prefix.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy import fft

from refmodel.golden.channel import complex_noise
from refmodel.golden.ofdm import modulate, spill_over, with_prefix
from refmodel.spec.ofdm import OfdmSpec
from refmodel.spec.scene import SceneSpec, TargetSpec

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
    """0: a steady magnitude. 1: a complex Gaussian amplitude. Either has a new phase in each draw."""
    velocity_mps: float = 0.0
    """A positive one recedes."""
    doppler_hz: float = 0.0
    """The shift of its frequency, which is negative if it recedes."""
    walk: float = 0.0
    """By how many samples its delay grows in a second."""

    @property
    def cell(self) -> int:
        """The range bin in which it peaks."""
        return round(self.delay)

    def share_in_place(self, ofdm: OfdmSpec) -> float:
        """The share of its power that stays on its own subcarrier. Its Doppler shift leaks the rest to the others."""
        return float(np.sinc(self.doppler_hz / (ofdm.spacing_khz * 1e3)) ** 2)

    def amplitudes(self, rng: np.random.Generator, frames: int) -> np.ndarray:
        """(frames,): so many random complex amplitudes, in square-root watts."""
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
    distortion: float = 0.0
    """The power of the transmitter's error on a subcarrier, against the mean of a symbol. Every echo carries it."""

    @classmethod
    def of(cls, ofdm: OfdmSpec, spec: SceneSpec, range_m: float | None = None) -> "Scene":
        """The spec's scene, with its target moved to `range_m` if that is given."""
        target = echo_of(ofdm, spec, spec.target, range_m or spec.target.range_m)
        clutter = [echo_of(ofdm, spec, reflector, reflector.range_m) for reflector in spec.clutter]
        if spec.self_interference_dbm is not None:
            clutter.append(Echo(watts(spec.self_interference_dbm), delay=0, swerling=0))
        thermal_w = _THERMAL_NOISE_W_PER_HZ * ofdm.grid.used * ofdm.spacing_khz * 1e3
        noise_factor = 10 ** (spec.noise_figure_db / 10)
        distortion = 0.0 if spec.tx_evm_db is None else 10 ** (spec.tx_evm_db / 10)
        return cls(ofdm, target, tuple(clutter), thermal_w * noise_factor, distortion)

    @property
    def echoes(self) -> tuple[Echo, ...]:
        """The target, then the clutter."""
        return (self.target, *self.clutter)

    @property
    def echoes_w(self) -> float:
        """The power of all echoes together."""
        return sum(echo.power_w for echo in self.echoes)

    @property
    def unknown_w(self) -> float:
        """All that no filter can predict: noise, the echoes of the distortion, and what leaks between subcarriers."""
        leaked_w = sum(echo.power_w * (1 - echo.share_in_place(self.ofdm)) for echo in self.echoes)
        return self.noise_w + self.distortion * self.echoes_w + leaked_w

    @property
    def sample_noise_w(self) -> float:
        """The noise power of a sample, which covers the guard bands too."""
        return self.noise_w * self.ofdm.fft_size / self.ofdm.grid.used

    def adc_gain(self, level_dbfs: float) -> float:
        """The amplitude gain that brings the samples of `receive` to this rms level, where full scale is 1."""
        received_w = self.echoes_w * (1 + self.distortion) + self.sample_noise_w
        return 10 ** (level_dbfs / 20) / received_w**0.5

    def receive(self, symbols: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """`reflect`, for symbols (frames, K) that a modulator in float sends."""
        return self.reflect(modulate(self.ofdm, symbols), rng)

    def reflect(self, sent: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Consecutive frames of unit power (frames, prefix + N) -> received samples likewise, in square-root watts.

        Each frame is a trial of its own, with a new draw of every echo. A sample earlier than an echo's delay holds
        the frame before; the last frame stands before the first.
        """
        samples = complex_noise(rng, sent.shape, self.sample_noise_w)
        radiated = self._radiated(sent, rng)
        for echo in self.echoes:
            amplitudes = echo.amplitudes(rng, len(sent))
            if echo.power_w:
                delayed = radiated.delayed(echo, frame_s=0)
                delayed *= amplitudes[:, None]
                samples += delayed
        return samples

    def dwell(self, sent: np.ndarray, frame_s: float, rng: np.random.Generator) -> np.ndarray:
        """As `reflect`, for the frames of one map, which start `frame_s` apart. Each echo is drawn once for all."""
        samples = complex_noise(rng, sent.shape, self.sample_noise_w)
        radiated = self._radiated(sent, rng)
        starts_s = np.arange(len(sent)) * frame_s
        for echo in self.echoes:
            delayed = radiated.delayed(echo, frame_s)
            delayed *= echo.amplitudes(rng, 1) * np.exp(2j * np.pi * echo.doppler_hz * starts_s)[:, None]
            samples += delayed
        return samples

    def _radiated(self, sent: np.ndarray, rng: np.random.Generator) -> "_Radiated":
        if not self.distortion:
            return _Radiated(self.ofdm, sent, distortion=None)
        shape = self.ofdm.grid.shape(len(sent))
        return _Radiated(self.ofdm, sent, complex_noise(rng, shape, self.distortion / self.ofdm.grid.used))


def echo_of(ofdm: OfdmSpec, spec: SceneSpec, reflector: TargetSpec, range_m: float) -> Echo:
    """A reflector's echo by the radar equation: power gains wavelength^2 cross-section / ((4 pi)^3 range^4)."""
    power_with_gains_w = watts(spec.tx_power_dbm + spec.tx_gain_dbi + spec.rx_gain_dbi)
    power_w = power_with_gains_w * spec.wavelength_m**2 * reflector.rcs_m2 / ((4 * np.pi) ** 3 * range_m**4)
    velocity_mps = reflector.velocity_mps
    doppler_hz = -2 * velocity_mps / spec.wavelength_m
    delay = range_m / ofdm.bin_m
    if spec.delays == "whole":
        return Echo(power_w, round(delay), reflector.swerling, velocity_mps, doppler_hz)
    return Echo(power_w, delay, reflector.swerling, velocity_mps, doppler_hz, walk=velocity_mps / ofdm.bin_m)


@dataclass
class _Radiated:
    """What leaves the antenna: the samples, and any white distortion within their band."""

    ofdm: OfdmSpec
    sent: np.ndarray
    """(frames, prefix + N)."""
    distortion: np.ndarray | None
    """(frames, K), on the subcarriers."""
    _spectrum: np.ndarray | None = None
    """Kept by hand: before Python 3.12, `cached_property` lets only one thread at a time work out any such value."""

    @property
    def spectrum(self) -> np.ndarray:
        """(frames, N)."""
        if self._spectrum is None:
            self._spectrum = fft.fft(self.sent[:, self.ofdm.prefix :], norm="forward")
            if self.distortion is not None:
                self._spectrum[:, self.ofdm.grid.frequencies] += self.distortion
        return self._spectrum

    def delayed(self, echo: Echo, frame_s: float) -> np.ndarray:
        """New samples (frames, prefix + N), with an echo's delay and its Doppler shift.

        The delay need not be whole. It is the one in the middle of the frames, which start `frame_s` apart.
        """
        ofdm = self.ofdm
        step = echo.walk * frame_s
        if echo.delay == echo.cell and not step and self.distortion is None:
            samples = np.roll(self.sent, echo.cell)  # through all the frames, as one stream
        else:
            ramps = _ramps(ofdm, echo.delay, step, len(self.sent))  # they delay each frame cyclically
            body = fft.ifft(self.spectrum * ramps, norm="forward", overwrite_x=True)
            samples = spill_over(ofdm, with_prefix(ofdm, body), echo.delay)
        if echo.doppler_hz:
            within_frame_s = np.arange(samples.shape[1]) / ofdm.sample_rate_hz
            samples *= np.exp(2j * np.pi * echo.doppler_hz * within_frame_s)
        return samples


def _ramps(ofdm: OfdmSpec, middle_delay: float, step: float, frames: int) -> np.ndarray:
    """The phase of each bin for a delay that grows by `step` a frame: (frames, N), or (N,) if it stands still."""
    turns_a_sample = fft.fftfreq(ofdm.fft_size)
    first_delay = middle_delay - step * (frames - 1) / 2
    first = np.exp(-2j * np.pi * turns_a_sample * first_delay)
    if not step:
        return first
    from_frame_to_frame = np.exp(-2j * np.pi * turns_a_sample * step)
    return np.array(list(itertools.accumulate([first, *[from_frame_to_frame] * (frames - 1)], np.multiply)))
