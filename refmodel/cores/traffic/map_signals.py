"""Echoes over whole maps, from which the cores of the range-Doppler radar make their stimulus."""

from dataclasses import replace

import numpy as np

from refmodel.cores.traffic.signals import LEVEL_DBFS, quiet_enough, sent_labels
from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.golden.ofdm import modulate
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.filters import filter_figures
from refmodel.golden.radar.scene import Scene, echo_of

MAPS = 2
"""In a core's typical traffic."""
_PROBE_SINR = 3000


def map_echo(
    design: Design, rng: np.random.Generator, first_profile: int = 0
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The symbols of one map: codes at the ADC (M, prefix + N, 2), labels (M, K), and their profiles (M, 1)."""
    spec = design.spec
    labels, profiles = sent_labels(design, rng, spec.doppler.symbols, first_profile)
    sent = modulate(spec.ofdm, design.mapper.output_format.complex_values(design.mapper(labels, profiles)))
    scene = _with_a_clear_target(design, rng)
    received = scene.dwell(sent, spec.map_symbol_s, rng) * scene.adc_gain(min(spec.scene.adc_level_dbfs, LEVEL_DBFS))

    def as_far_as_the_powers(samples: np.ndarray, monitor: Monitor) -> np.ndarray:
        reference = design.reference(labels, profiles)
        if design.doppler is None:
            return design.radar.power(samples, reference, monitor)
        return design.range_doppler(samples, reference, monitor).power

    return quiet_enough(as_far_as_the_powers, design.front_end.input_format, received), labels, profiles


def map_profiles(design: Design, rng: np.random.Generator) -> np.ndarray:
    """What the Doppler filter takes for MAPS maps: (MAPS, M, C, 2)."""
    maps = []
    for _ in range(MAPS):
        samples, labels, profiles = map_echo(design, rng)
        whole = design.matched_filter.profile(design.front_end(samples), design.reference(labels, profiles))
        maps.append(design.range_doppler.span(whole))
    return np.array(maps)


def _with_a_clear_target(design: Design, rng: np.random.Generator) -> Scene:
    """The spec's scene, and one more echo that is sure to be listed, wherever the spec has put its own."""
    spec = design.spec
    scene = Scene.of(spec.ofdm, spec.scene)
    bins = spec.geometry.searched_bins
    range_m = (bins.start + rng.uniform(0.1, 0.4) * len(bins)) * spec.ofdm.bin_m
    velocity_mps = (
        rng.choice([-1, 1]) * rng.uniform(0.5, 0.7) * spec.geometry.unambiguous_mps if design.doppler else 0.0
    )
    reflector = spec.scene.target.model_copy(update={"velocity_mps": velocity_mps, "swerling": 0})

    floor = floor_w(scene, *filter_figures(design.constellation, spec.radar.filter, scene))
    power_w = _PROBE_SINR * floor / (spec.grid.used * spec.doppler.symbols)
    probe = replace(echo_of(spec.ofdm, spec.scene, reflector, range_m), power_w=power_w)
    return replace(scene, clutter=(probe, *scene.clutter))
