"""Which trials the report runs for a range-Doppler radar. Their number falls with the size of a map."""

import math
from dataclasses import replace

import numpy as np

from refmodel.analysis.radar.filter_choice import predicted_sinr_db
from refmodel.analysis.radar.float_radar import design_figures
from refmodel.analysis.radar.map_trials import MapExperiment, gate
from refmodel.analysis.radar.trials import NO_TARGET
from refmodel.design import Design
from refmodel.golden.radar.coverage import scene_in_coverage
from refmodel.golden.radar.detection import floor_w
from refmodel.golden.radar.range_doppler import spread
from refmodel.golden.radar.scene import Scene, echo_of

_SINR_SAMPLES = 1 << 21
_MOST_SINR_MAPS = 16
_SCENE_SAMPLES = 1 << 23
_PROBING_SAMPLES = 32 << 20
_FEWEST_MAPS = 16
_MOST_MAPS = 160

_RANGES = 9
_NEAREST_SHARE = 0.3
"""Of the farthest range."""
_MOST_FLOOR_RISE = 1.02
"""Targets share a map only while together they raise its floor by less than this."""


def sinr_maps(design: Design) -> MapExperiment:
    """The spec's scene, with a steady target that the map shows."""
    maps = int(np.clip(_SINR_SAMPLES // _map_samples(design), 1, _MOST_SINR_MAPS))
    scene = scene_in_coverage(design.spec)
    return MapExperiment(replace(scene, target=replace(scene.target, swerling=0)), maps)


def spec_scene_maps(design: Design) -> MapExperiment:
    """The spec's scene as it is."""
    return MapExperiment(Scene.of(design.spec.ofdm, design.spec.scene), _maps_within(design, _SCENE_SAMPLES))


def probe_experiments(design: Design) -> list[MapExperiment]:
    """The target at rising ranges, among the scene's static clutter. As many share a map as leave each other alone."""
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    static = replace(scene, target=NO_TARGET, clutter=tuple(echo for echo in scene.clutter if not echo.velocity_mps))
    groups: list[list[float]] = []
    for range_m in _ranges_m(design):
        for group in groups:
            if _can_share(design, static, [*group, range_m]):
                group.append(range_m)
                break
        else:
            groups.append([range_m])
    maps = _maps_within(design, _PROBING_SAMPLES // len(groups))
    return [MapExperiment(static, maps, tuple(group)) for group in groups]


def _map_samples(design: Design) -> int:
    return design.spec.doppler.symbols * design.fft.size


def _maps_within(design: Design, samples: int) -> int:
    return int(np.clip(samples // _map_samples(design), _FEWEST_MAPS, _MOST_MAPS))


def _ranges_m(design: Design) -> list[float]:
    """Within the searched bins, and out to where the target is mostly lost."""
    spec = design.spec
    bin_m = spec.ofdm.bin_m
    scene = scene_in_coverage(spec)
    sinr = 10 ** (predicted_sinr_db(design, scene, spec.radar.filter) / 10)
    mostly_lost = -math.log(spec.cfar.pfa) / 2  # half of the SINR that would meet the threshold
    lost_m = scene.target.delay * bin_m * (sinr / mostly_lost) ** 0.25  # an echo falls with the range's fourth power

    first_m = (spec.geometry.searched_bins.start + 1) * bin_m
    last_m = max((spec.geometry.searched_bins[-1] - 1) * bin_m, first_m)
    farthest_m = float(np.clip(lost_m, first_m, last_m))
    return np.unique(np.linspace(max(_NEAREST_SHARE * farthest_m, first_m), farthest_m, _RANGES)).tolist()


def _can_share(design: Design, scene: Scene, ranges_m: list[float]) -> bool:
    """Whether the last of these rising ranges lies clear of the one before, and is not buried by the others."""
    spec = design.spec
    clear_m = max((design.cfar.reach + spread(spec) + 1) * spec.ofdm.bin_m, 2 * gate(design)[0])
    *nearer, farthest = [echo_of(spec.ofdm, spec.scene, spec.scene.target, range_m) for range_m in ranges_m]
    alone = replace(scene, target=farthest)
    together = replace(alone, clutter=(*nearer, *scene.clutter))
    figures = design_figures(design)
    keeps_its_floor = floor_w(together, *figures) <= _MOST_FLOOR_RISE * floor_w(alone, *figures)
    return ranges_m[-1] - ranges_m[-2] > clear_m and keeps_its_floor
