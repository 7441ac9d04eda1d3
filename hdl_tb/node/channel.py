"""The channel from the node's DAC to its ADC: a direct path, a target, and noise."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.cores.block_set import BlockSet
from refmodel.golden.radar.detection import detection_probability
from refmodel.golden.radar.filters import filter_figures
from refmodel.golden.radar.scene import Echo, Scene

DELAY = 37
"""Samples from the DAC's port to the ADC's, on the direct path."""
STOPPING_CLOCKS = 3
"""After a reset or a stop, until the node's outputs are quiet."""
MOST_SLIP = 16
"""Samples by which one converter may be ahead of the other."""
_DIRECT_GAIN = 0.7
_STILL_TARGET_DB = -8
_MARGIN_DB = 10
"""The direct path's SNR lies so far above the design's, so that no code word is lost by chance."""
_MOST_EARLY = 4
_SIDELOBE_BINS = 6
"""Within so many bins of the direct path, its sidelobes would raise the threshold of a short window."""
_LEAST_MAP_SINR_DB = 20
_SHARE_OF_A_CLEAR_TARGET = 0.9
_LEAST_TELLING_SHARE = 1 / 3
_SIGMAS = 4


class Path(NamedTuple):
    """One way from the DAC to the ADC."""

    delay: int
    """In samples."""
    gain: complex
    turns_a_sample: float = 0
    """Its Doppler shift."""


@dataclass(frozen=True)
class SimulatedChannel:
    """The target lies within the prefix, and if it can, beyond the cells that the direct path masks."""

    design: BlockSet

    @property
    def most_early(self) -> int:
        """The samples by which a window may come before DELAY, and still hold nothing of another symbol."""
        return min(_MOST_EARLY, self.design.spec.ofdm.prefix // 4)

    @property
    def _masked_bins(self) -> int:
        cfar = self.design.spec.cfar
        return cfar.guard + cfar.window // 2

    @property
    def target_bin(self) -> int:
        """Its delay behind the direct path."""
        return min(self._masked_bins + _SIDELOBE_BINS, self.design.spec.ofdm.prefix - self.most_early)

    @property
    def why_no_target(self) -> str | None:
        """Why the radar need not find it; None if it must."""
        spec = self.design.spec
        bins = range(self.target_bin, self.target_bin + self.most_early + 1)
        if not all(each in spec.geometry.searched_bins for each in bins):
            return "it lies outside the range bins that are searched"
        if self.target_bin <= self._masked_bins and not spec.doppler.has_map:
            return "within the prefix, the direct path masks every range"
        if spec.doppler.has_map and self._map_sinr_db < _LEAST_MAP_SINR_DB:
            return "the map has too few cells to lift it out of the direct path's sidelobes"
        if not spec.doppler.has_map and self._detection_probability < _LEAST_TELLING_SHARE:
            return "there are too few subcarriers to lift it out of the direct path's sidelobes"
        return None

    def least_share_found(self, lists: int) -> float:
        """Of so many lists. It is lower than for a clear target only where theory does not promise that share."""
        if self.design.spec.doppler.has_map:
            return _SHARE_OF_A_CLEAR_TARGET
        expected = self._detection_probability
        return min(expected - _SIGMAS * (expected * (1 - expected) / lists) ** 0.5, _SHARE_OF_A_CLEAR_TARGET)

    @property
    def _detection_probability(self) -> float:
        """Of the still target in one symbol, in the worst profile."""
        spec = self.design.spec
        target = Echo(10 ** (_STILL_TARGET_DB / 10), self.target_bin, swerling=0)
        scene = Scene(spec.ofdm, target, clutter=(Echo(1, 0, swerling=0),), noise_w=10 ** (-self._snr_db / 10))
        own_scene = Scene.of(spec.ofdm, spec.scene)
        figures = [filter_figures(sent, spec.radar.filter, own_scene) for sent in self.design.constellations]
        return min(detection_probability(scene, spec.radar, spec.cfar, *each) for each in figures)

    @property
    def _map_sinr_db(self) -> float:
        """Of the moving target, against the noise and a matched filter's sidelobes, with the direct path as 1."""
        spec = self.design.spec
        target = noise = 10 ** (-self._snr_db / 10)
        sidelobes = max(each.kurtosis for each in self.design.constellations) - 1
        return 10 * np.log10(spec.grid.used * spec.doppler.symbols * target / (sidelobes + noise))

    @property
    def _snr_db(self) -> float:
        return max(map(self.design.snr_db, range(len(self.design.profiles)))) + _MARGIN_DB

    @property
    def paths(self) -> list[Path]:
        """For a map the target moves. It is then as weak as the noise, since no estimate follows it."""
        spec = self.design.spec
        delay = DELAY + self.target_bin
        if not spec.doppler.has_map:
            return [Path(DELAY, _DIRECT_GAIN), Path(delay, 1j * _DIRECT_GAIN * 10 ** (_STILL_TARGET_DB / 20))]
        samples_apart = spec.map_symbol_s * spec.ofdm.sample_rate_hz
        moving = Path(delay, _DIRECT_GAIN * 10 ** (-self._snr_db / 20), turns_a_sample=0.25 / samples_apart)
        return [Path(DELAY, _DIRECT_GAIN), moving]

    @property
    def noise_rms(self) -> float:
        """Of a sample's I + jQ, in codes."""
        design = self.design
        ofdm = design.spec.ofdm
        signal_rms = _DIRECT_GAIN * design.modulator.level / design.modulator.output_format.lsb
        return signal_rms * (ofdm.fft_size / ofdm.grid.used) ** 0.5 * 10 ** (-self._snr_db / 20)

    @property
    def noise_level(self) -> int:
        """The code of that noise for the channel inverter."""
        assert self.design.channel_inverter is not None
        variance = (_DIRECT_GAIN * self.design.loopback_estimate) ** 2 * 10 ** (-self._snr_db / 10)
        return max(int(self.design.channel_inverter.noise_format.quantize(variance)), 1)

    def estimates(self, timing: int) -> np.ndarray:
        """Codes (K, 2) for the paths that stand still, as a window of this timing sees them."""
        ofdm = self.design.spec.ofdm
        cycles_a_sample = ofdm.grid.frequencies / ofdm.fft_size
        gains = np.zeros(ofdm.grid.used, complex)
        for path in self.paths:
            if not path.turns_a_sample:
                gains += path.gain * np.exp(-2j * np.pi * cycles_a_sample * (path.delay - timing))
        return self.design.front_end.output_format.quantize(gains * self.design.loopback_estimate)
