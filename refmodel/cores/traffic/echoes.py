"""What the radar's ADC gets from the spec's scene."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refmodel.cores.block_set import BlockSet
from refmodel.cores.traffic.symbols import sent_labels
from refmodel.golden.ofdm import modulate
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.filters import filter_figures
from refmodel.golden.radar.scene import Scene, echo_of
from refmodel.stream.stimulus.typical import LEVEL_DBFS

MAPS = 2
"""In a core's typical traffic."""
_PROBE_SINR = 3000


class Echoes(NamedTuple):
    """Of some OFDM symbols."""

    samples: np.ndarray
    """At the ADC: complex values (symbols, prefix + N), or their codes."""
    labels: np.ndarray
    """Those that were sent, (symbols, K)."""
    profiles: np.ndarray
    """(symbols, 1)."""


def symbol_echoes(design: BlockSet, rng: np.random.Generator, symbols: int) -> Echoes:
    """Each symbol meets the scene anew."""
    spec = design.spec
    labels, profiles = sent_labels(design, rng, symbols)
    scene = Scene.of(spec.ofdm, spec.scene)
    received = scene.receive(design.mapper.output_format.complex_values(design.mapper(labels, profiles)), rng)
    return Echoes(received * _adc_gain(design, scene), labels, profiles)


def map_echoes(design: BlockSet, rng: np.random.Generator, first_profile: int) -> Echoes:
    """The symbols of one map, over which the reflectors move."""
    spec = design.spec
    labels, profiles = sent_labels(design, rng, spec.doppler.symbols, first_profile)
    sent = modulate(spec.ofdm, design.mapper.output_format.complex_values(design.mapper(labels, profiles)))
    scene = _with_a_clear_target(design, rng)
    return Echoes(scene.dwell(sent, spec.map_symbol_s, rng) * _adc_gain(design, scene), labels, profiles)


def _adc_gain(design: BlockSet, scene: Scene) -> float:
    return scene.adc_gain(min(design.spec.scene.adc_level_dbfs, LEVEL_DBFS))


def _with_a_clear_target(design: BlockSet, rng: np.random.Generator) -> Scene:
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
