"""How large the signal in each FFT gets, and how much noise it carries anyway.

docs/blocks/fft.md says what follows from it.
N is the FFT size and K the number of used subcarriers. An rms is that of I + jQ.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.constellation import Constellation
from refmodel.fixed.format import Format
from refmodel.golden.channel import noise_variance
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.filters import filter_figures
from refmodel.golden.radar.one_symbol import window
from refmodel.golden.radar.range_doppler import doppler_window
from refmodel.golden.radar.scene import Scene
from refmodel.spec import Spec
from refmodel.spec.section import SNR_LIMITS_DB

GAUSSIAN_CREST = 4
"""The peak of I or Q over the rms of a Gaussian signal. That is 5.6 standard deviations, passed once in 10^8 words."""
DAC_RMS = 1 / GAUSSIAN_CREST
"""The most that the modulator gives, against full scale. It gives at least half of that."""
ROUNDING_POWER = 1 / 6
"""What rounding I and Q adds, in squared codes."""

_FADED_CREST = 8
"""The same for symbols of unequal magnitude behind a channel that fades, whose product has longer tails."""
_FLUCTUATING_CREST = 3
"""The magnitude of a Swerling-1 echo over its rms, which it passes in one symbol of 8000."""
_LEAST_ECHO_CREST = 2
"""So that a steady echo may be 6 dB stronger than `scene.adc_level_dbfs` says."""


class FftLevels(NamedTuple):
    """The signal in one FFT, in codes of its input."""

    peak: Callable[[int], float]
    """The largest I or Q behind stages whose radices have this product, if no bit is dropped."""
    floor: float
    """The power, in the mean over the input's samples, of the least noise that the FFT's rounding is added to."""


@dataclass(frozen=True)
class SignalLevels:
    """The levels of one design. Each method serves one of its FFTs."""

    spec: Spec
    sent: Sequence[Constellation]
    """Each profile's constellation."""

    def modulator(self, symbol_format: Format) -> FftLevels:
        """Random symbols add in power."""
        ofdm = self.spec.ofdm
        rms = 1 / symbol_format.lsb
        radius = max(constellation.radius for constellation in self.sent) * rms

        def peak(growth: int) -> float:
            terms = _largest_sum(np.ones(ofdm.grid.used), ofdm.fft_size, growth)
            return min(terms * radius, GAUSSIAN_CREST * math.sqrt(terms) * rms)

        return FftLevels(peak, rms**2 * min(self._link_floor, self._radar_floor))

    def front_end(self) -> FftLevels:
        """It serves the radar at the scene's level, and the link at the modulator's with the noise on top."""
        ofdm = self.spec.ofdm
        code = self.spec.ofdm.sample_format.lsb
        lowest_db = min(min(self.spec.bank_snrs_db(profile)) for profile in range(self.spec.profile_count))
        link_rms = DAC_RMS * math.sqrt(1 + noise_variance(lowest_db))
        rms = max(self._adc_rms, link_rms) / code

        def peak(growth: int) -> float:
            """Each word holds every `growth`-th subcarrier, and those add in power."""
            share = math.ceil(ofdm.grid.used / growth) / ofdm.grid.used
            return _FADED_CREST * growth * math.sqrt(share) * rms

        floor = min((DAC_RMS / 2) ** 2 * self._link_floor, self._adc_rms**2 * self._radar_floor)
        return FftLevels(peak, floor / code**2)

    def matched_filter(self, front_end: FrontEnd) -> FftLevels:
        """An echo's subcarriers add in phase."""
        ofdm = self.spec.ofdm
        taper = window(self.spec.radar, ofdm.grid.used)
        strongest_rms = self._subcarrier_rms(front_end, self._strongest_echo_rms)

        def peak(growth: int) -> float:
            in_phase = self._echo_crest * _largest_sum(taper, ofdm.fft_size, growth)
            at_random = _FADED_CREST * math.sqrt(_largest_sum(taper**2, ofdm.fft_size, growth))
            return math.hypot(in_phase, at_random) * strongest_rms

        power = self._subcarrier_rms(front_end, self._adc_rms) ** 2 * (taper**2).sum() / ofdm.fft_size
        return FftLevels(peak, power * self._radar_floor)

    def doppler(self, front_end: FrontEnd, tapered_format: Format) -> FftLevels:
        """An echo's range profiles add in phase too. Any echo may move, also one that stands still in the scene."""
        size = self.spec.ofdm.fft_size
        profiles = self.matched_filter(front_end)
        taper = doppler_window(self.spec.doppler) * front_end.output_format.lsb / tapered_format.lsb

        def peak(growth: int) -> float:
            return profiles.peak(size) * _largest_sum(taper, len(taper), growth)

        return FftLevels(peak, profiles.floor * size * float((taper**2).mean()))

    @property
    def _scene(self) -> Scene:
        return Scene.of(self.spec.ofdm, self.spec.scene)

    @property
    def _adc_rms(self) -> float:
        return 10 ** (self.spec.scene.adc_level_dbfs / 20)

    @property
    def _strongest_echo_rms(self) -> float:
        """A node's radar also hears its own transmitter in a loopback."""
        return max(self._adc_rms, DAC_RMS) if self.spec.node.enabled else self._adc_rms

    @property
    def _echo_crest(self) -> float:
        """The sum of all echoes' amplitudes, over their rms."""
        scene = self._scene
        amplitudes = [math.sqrt(echo.power_w) * (_FLUCTUATING_CREST if echo.swerling else 1) for echo in scene.echoes]
        crest = sum(amplitudes) / math.sqrt(scene.echoes_w)
        return min(max(crest, _LEAST_ECHO_CREST), GAUSSIAN_CREST)

    def _subcarrier_rms(self, front_end: FrontEnd, sample_rms: float) -> float:
        """In codes, for samples of this rms."""
        ofdm = self.spec.ofdm
        return sample_rms / front_end.input_format.lsb * front_end.gain * ofdm.fft_size / math.sqrt(ofdm.grid.used)

    @property
    def _link_floor(self) -> float:
        """As a share of the signal's power: the noise at the highest SNR of any spec, and the converters' rounding."""
        return float(noise_variance(SNR_LIMITS_DB[1])) + self._converter_floor(DAC_RMS)

    @property
    def _radar_floor(self) -> float:
        """Likewise: the floor of the range profile with the best of the profiles, and the ADC's rounding."""
        scene = self._scene
        floors_w = [floor_w(scene, *filter_figures(each, self.spec.radar.filter, scene)) for each in self.sent]
        return min(floors_w) / (scene.echoes_w + scene.noise_w) + self._converter_floor(self._adc_rms)

    def _converter_floor(self, rms: float) -> float:
        return ROUNDING_POWER * (self.spec.ofdm.sample_format.lsb / rms) ** 2


def _largest_sum(weights: np.ndarray, size: int, growth: int) -> float:
    """A word behind the first stages is a sum of `growth` evenly spaced inputs. Zeros fill these up to `size`."""
    padded = np.pad(weights, (0, size - len(weights)))
    return float(padded.reshape(growth, -1).sum(axis=0).max())
