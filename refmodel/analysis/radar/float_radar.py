"""A design's radar in float: the golden model with the design's spec, in the units of its fixed path."""

from typing import NamedTuple

import numpy as np

from refmodel.design import Design
from refmodel.golden import ofdm
from refmodel.golden.radar import filters, one_symbol, range_doppler
from refmodel.golden.radar.detection import CfarFactors, design_factors
from refmodel.golden.radar.map_detection import map_factor
from refmodel.golden.radar.scene import Scene


class FloatMap(NamedTuple):
    """What the float radar makes of one map, or of one symbol."""

    power: np.ndarray
    """(M, N)."""
    threshold: np.ndarray
    """(M, the searched bins)."""
    peaks: range_doppler.Peaks


def float_weights(design: Design) -> np.ndarray:
    """(profiles, labels): the weights of the design's filter, before they are rounded."""
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    of_each = [filters.weights(sent, design.spec.radar.filter, scene) for sent in design.constellations]
    return np.array([design.mapper.filled(weights) for weights in of_each])


def design_figures(design: Design) -> filters.FilterFigures:
    """Of the design's filter, for its first profile."""
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    return filters.filter_figures(design.constellation, design.spec.radar.filter, scene)


def float_profiles(design: Design, samples: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Values at the ADC (frames, prefix + N) and weights (frames, K) -> complex range profiles (frames, N)."""
    spec = design.spec
    to_fixed_units = design.front_end.gain * spec.ofdm.fft_size / spec.grid.used**0.5
    received = ofdm.demodulate(spec.ofdm, samples)
    received *= to_fixed_units
    taper = one_symbol.window(spec.radar, spec.grid.used)
    return one_symbol.range_profile(received, weights, taper, spec.ofdm.fft_size)


def float_factors(design: Design, profile: int = 0, seed: int = 0) -> CfarFactors:
    """This profile's factors for the CFAR of one symbol, before they are rounded."""
    solved_for = design.cfar.solved_for[profile]
    sent = None if solved_for is None else design.constellations[solved_for]
    return design_factors(design.spec, sent, seed)


def float_thresholds(design: Design, power: np.ndarray, profile: int = 0) -> np.ndarray:
    """Of the CFAR of one symbol: (..., N) -> (..., N)."""
    return one_symbol.thresholds(power, design.spec.cfar, *float_factors(design, profile))


def map_thresholds(design: Design, power: np.ndarray, profile: int = 0) -> np.ndarray:
    """Of whichever CFAR the design's list follows: (M, N) -> (M, the searched bins)."""
    spec = design.spec
    if not spec.doppler.has_map:
        return float_thresholds(design, power, profile)[:, spec.geometry.searched_bins]
    return map_factor(spec) * range_doppler.map_levels(power, spec, np.array(spec.geometry.searched_bins))


def float_map(design: Design, samples: np.ndarray, weights: np.ndarray, profile: int = 0) -> FloatMap:
    """The twin of `design.range_doppler`, for values at the ADC (M, prefix + N) and weights (M, K)."""
    spec = design.spec
    amplitude = float_profiles(design, samples, weights)
    if spec.doppler.has_map:
        amplitude = range_doppler.doppler_spectrum(amplitude, spec.doppler)
    power = amplitude.real**2 + amplitude.imag**2
    threshold = map_thresholds(design, power, profile)
    return FloatMap(
        power, threshold, range_doppler.peaks(power, power[:, spec.geometry.searched_bins] > threshold, spec)
    )
