"""What a constellation gives the radar in the spec's scene, by the formulas."""

from typing import Any, NamedTuple

import numpy as np

from refmodel.constellation import Constellation
from refmodel.golden.radar.coverage import scene_in_coverage
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.filters import filter_figures, is_near_the_origin
from refmodel.golden.radar.map_detection import target_probability
from refmodel.spec import Spec
from refmodel.spec.radar import FILTERS

ABOUT_AS_LIKELY = 0.02
"""Two probabilities of detection that differ by less count as a tie."""
_WORTH_ANOTHER_FILTER = 0.002


class Detection(NamedTuple):
    """Of the scene's target, behind one filter."""

    filter: str
    probability: float
    noise_gain_db: float


def behind(spec: Spec, constellation: Constellation, filter_name: str, **scene_keys: Any) -> Detection:
    """With `scene_keys`, a filter that was made for the spec's scene meets one that differs in those."""
    figures = filter_figures(constellation, filter_name, scene_in_coverage(spec))
    sections = {
        "radar": spec.radar.model_copy(update={"filter": filter_name}),
        "scene": spec.scene.model_copy(update=scene_keys),
    }
    as_it_is = spec.model_copy(update=sections)
    probability = target_probability(as_it_is, scene_in_coverage(as_it_is), figures)
    return Detection(filter_name, probability, float(10 * np.log10(figures.noise_gain)))


def behind_its_best_filter(spec: Spec, constellation: Constellation) -> Detection:
    """Of filters that do equally well, the spec's own comes first, and then the simpler one."""
    names = list(dict.fromkeys([spec.radar.filter, *FILTERS]))
    if is_near_the_origin(constellation).any():
        names.remove("reciprocal")
    detections = [behind(spec, constellation, name) for name in names]
    best = max(each.probability for each in detections)
    return next(each for each in detections if each.probability >= best - _WORTH_ANOTHER_FILTER)


def noise_gain(spec: Spec, constellation: Constellation) -> float | None:
    """How many times the floor lies above the noise behind the spec's filter. None for the matched one."""
    if spec.radar.filter == "matched":
        return None
    scene = scene_in_coverage(spec)
    return max(floor_w(scene, *filter_figures(constellation, spec.radar.filter, scene)) / scene.unknown_w, 1.0)


def radar_cost(spec: Spec, constellation: Constellation) -> float:
    """What the spec's filter suffers from: the noise gain if there is one, and otherwise the kurtosis."""
    return noise_gain(spec, constellation) or max(constellation.kurtosis, 1.0)


def cost_name(spec: Spec) -> str:
    """The same in words."""
    return "kurtosis" if spec.radar.filter == "matched" else "noise gain"
