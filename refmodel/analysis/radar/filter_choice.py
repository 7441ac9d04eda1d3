"""The radar's three filters side by side, by the formulas, for the design's constellation and scene."""

from dataclasses import replace

import numpy as np

from refmodel.analysis.measurement import Measurement
from refmodel.design import Design
from refmodel.golden.radar.coverage import scene_in_coverage
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.filters import filter_figures, is_near_the_origin
from refmodel.golden.radar.map_detection import echoes_on_map_w, far_cells, row_of, target_probability
from refmodel.golden.radar.scene import Scene
from refmodel.spec.radar import FILTERS

USUAL_EVM_DB = -35
"""Of a good base station. It stands beside a scene that has no distortion of its own."""
_LEAST_SINR = 1e-3


class FilterResult(Measurement):
    """What one filter would give."""

    filter: str
    kurtosis: float
    """Of the filtered symbols."""
    noise_gain_db: float
    sinr_db: float
    """The target over the far floor, which includes what is left of the window's sidelobes there."""
    detection_probability: float
    sinr_with_evm_db: float | None = None
    """For a scene without distortion: the same SINR at USUAL_EVM_DB."""


def predicted_sinr_db(design: Design, scene: Scene, name: str) -> float:
    """With the filter of this name, made for that scene. It is in the map, if the design has one."""
    spec = design.spec
    floor = floor_w(scene, *filter_figures(design.constellation, name, scene))
    far_floor = floor + echoes_on_map_w(spec, scene)[far_cells(spec, scene)].mean()
    target = echoes_on_map_w(spec, replace(scene, clutter=()))[row_of(spec, scene.target), scene.target.cell]
    return float(10 * np.log10(max(target / far_floor, _LEAST_SINR)))


def filter_results(design: Design) -> list[FilterResult]:
    """One for each filter that the constellation allows."""
    spec = design.spec
    scene = scene_in_coverage(spec)
    with_usual_evm = replace(scene, distortion=10 ** (USUAL_EVM_DB / 10))
    results = []
    for name in FILTERS:
        if name == "reciprocal" and is_near_the_origin(design.constellation).any():
            continue
        figures = filter_figures(design.constellation, name, scene)
        with_this_filter = spec.model_copy(update={"radar": spec.radar.model_copy(update={"filter": name})})
        result = FilterResult(
            filter=name,
            kurtosis=figures.kurtosis,
            noise_gain_db=10 * np.log10(figures.noise_gain),
            sinr_db=predicted_sinr_db(design, scene, name),
            detection_probability=target_probability(with_this_filter, scene, figures),
            sinr_with_evm_db=None if scene.distortion else predicted_sinr_db(design, with_usual_evm, name),
        )
        results.append(result)
    return results
