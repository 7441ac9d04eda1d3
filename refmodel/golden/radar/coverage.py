"""Whether a range-Doppler map shows the scene's target, and where it shows a velocity."""

from typing import TypeVar

import numpy as np

from refmodel.golden.radar.scene import Scene
from refmodel.spec import Spec
from refmodel.spec.scene import TargetSpec

Velocity = TypeVar("Velocity", float, np.ndarray)


def seen_mps(spec: Spec, velocity_mps: Velocity) -> Velocity:
    """Where a map shows this velocity. Beyond the unambiguous velocity it wraps around."""
    limit = spec.geometry.unambiguous_mps
    return (velocity_mps + limit) % (2 * limit) - limit


def target_is_too_slow(spec: Spec) -> bool:
    """Whether the target is seen within a velocity bin of rest, in a map that takes such echoes out."""
    is_slow = abs(seen_mps(spec, spec.scene.target.velocity_mps)) < spec.geometry.bin_mps
    return spec.doppler.has_map and spec.doppler.remove_static and is_slow


def target_is_searched(spec: Spec) -> bool:
    """Whether the target lies in a range bin in which targets are listed."""
    return round(spec.scene.target.range_m / spec.ofdm.bin_m) in spec.geometry.searched_bins


def target_in_coverage(spec: Spec) -> TargetSpec:
    """The scene's target. If a map would not show it, it gets another range or velocity."""
    target = spec.scene.target
    if not spec.doppler.has_map:
        return target
    if not target_is_searched(spec):
        bins = spec.geometry.searched_bins
        middle_bin = max(bins[len(bins) // 2], 1)
        target = target.model_copy(update={"range_m": middle_bin * spec.ofdm.bin_m})
    if target_is_too_slow(spec):
        target = target.model_copy(update={"velocity_mps": spec.doppler.symbols // 4 * spec.geometry.bin_mps})
    return target


def scene_in_coverage(spec: Spec) -> Scene:
    """The spec's scene with `target_in_coverage`, for figures that would otherwise say nothing."""
    return Scene.of(spec.ofdm, spec.scene.model_copy(update={"target": target_in_coverage(spec)}))
