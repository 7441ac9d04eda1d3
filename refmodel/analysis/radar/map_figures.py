"""The figures of the range-Doppler radar: what it lists, how far it sees, and how often it is wrong."""

from collections.abc import Callable, Sequence
from typing import Annotated, Generic, TypeVar

import numpy as np
from pydantic import ConfigDict, Field, FiniteFloat

from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.map_plan import probe_experiments, sinr_maps, spec_scene_maps
from refmodel.analysis.radar.map_trials import (
    STANDARD_GATE,
    MapResults,
    MapScore,
    is_removed,
    map_false_alarms,
    observe_map,
    run_maps,
)
from refmodel.analysis.radar.trials import SinrLoss
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.analysis.statistics import Estimate, Proportion, mean_count, proportion, rms
from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.golden.radar.scene import Scene
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress, quiet

STANDARD_SHARE = 0.05
"""3GPP allows so many misses, and so many false alarms."""
_LOWEST_SHOWN = 1e-3
"""Of a cell's power over the floor."""

T = TypeVar("T")


class BothPaths(Measurement, Generic[T]):
    """One figure, in fixed point and in float."""

    fixed: T
    in_float: Annotated[T, Field(alias="float")]

    model_config = ConfigDict(revalidate_instances="always")  # so that a field takes one that was made without its T


class ShownMap(Measurement):
    """One map of the spec's scene."""

    power_db: Annotated[list[list[FiniteFloat]], Field(min_length=1)]
    """Over the median cell: a row for each velocity, lowest first, and a column for each searched range bin."""
    records: list[Annotated[list[FiniteFloat], Field(min_length=2, max_length=2)]]
    """Range in metres and velocity in m/s."""


class EchoDetection(Measurement):
    """How one reflector, or the target at one range, was listed."""

    range_m: float
    velocity_mps: float | None
    """None for the target at any velocity."""
    listed: BothPaths[Proportion]
    range_error_m: BothPaths[Estimate | None]
    velocity_error_mps: BothPaths[Estimate | None]
    """Both are rms values over the maps in which it was listed, and None if there was none."""


class StandardRange(Measurement):
    """Out to where at most 5% of the targets are missed, while at most 5% of the maps have a false target."""

    range_m: float | None
    """None if that holds nowhere."""
    low: float | None
    high: float | None
    """The same, if every rate lay at the worse, or the better, end of its interval."""
    is_the_last_tried: bool


class MapFigures(SinrLoss):
    """All that the report says of the range-Doppler radar. The SINR is the target's in the map."""

    map: BothPaths[ShownMap]
    scene: list[EchoDetection]
    """Each reflector that should be listed."""
    detection: Annotated[list[EchoDetection], Field(min_length=1)]
    """The target at rising ranges."""
    maps: int
    """Of all those trials. The next three are over them."""
    false_targets_per_map: BothPaths[Estimate]
    maps_with_a_false_target: BothPaths[Proportion]
    overflows: BothPaths[Proportion]
    standard_range: BothPaths[StandardRange]
    false_alarms: Proportion | None = None
    """Of a cell on the fixed path, in maps of noise alone."""

    @property
    def why_nowhere(self) -> str | None:
        """A clause on why the fixed path has no standard range, if it has none."""
        if self.standard_range.fixed.range_m is not None:
            return None
        false = self.maps_with_a_false_target.fixed.rate
        if false > STANDARD_SHARE:
            return f"{false:.0%} of the maps have a false target: lower cfar.pfa, and use a window on both axes"
        return f"the target is missed too often even at {self.detection[0].range_m:.0f} m, or its cell is too coarse"


def map_sinr(design: Design, monitor: Monitor | None = None, profile: int = 0) -> SinrLoss:
    """The report's three SINR figures, without its other trials. `monitor` takes in the saturations."""
    (results,) = run_maps(design, [sinr_maps(design)._replace(profile=profile)])
    if monitor is not None:
        monitor.merge(results.monitor)
    return _sinr_loss(results)


def false_alarms_in_maps(design: Design, profile: int = 0) -> Proportion:
    """The report's figure, without its other trials."""
    return map_false_alarms(design, sinr_maps(design).maps, profile)


def map_figures(
    design: Design, monitor: Monitor, pool: Executor | None = None, progress: Progress = quiet
) -> MapFigures:
    """Run every trial of a design that has a map. `monitor` takes in the saturations on the spec's own scene."""
    nominal = spec_scene_maps(design)
    probing = probe_experiments(design)
    for_sinr, of_the_scene, *probed = run_maps(design, [sinr_maps(design), nominal, *probing], pool, progress)
    monitor.merge(of_the_scene.monitor)

    at_each_range = sorted(
        (range_m, number, results)
        for experiment, results in zip(probing, probed, strict=True)
        for number, range_m in enumerate(experiment.probe_ranges_m)
    )
    every_map = [of_the_scene, *probed]
    maps_with_a_false_target = _both(every_map, lambda scores: _share([each.false_targets > 0 for each in scores]))
    cells = design.spec.doppler.symbols * len(design.spec.geometry.searched_bins)
    return MapFigures(
        **dict(_sinr_loss(for_sinr)),
        map=_shown_maps(design, nominal.scene),
        scene=_scene_echo_detections(design, nominal.scene, of_the_scene),
        detection=[_echo_detection(range_m, None, number, results) for range_m, number, results in at_each_range],
        maps=sum(len(results.scores["fixed"]) for results in every_map),
        false_targets_per_map=_both(every_map, lambda scores: mean_count([x.false_targets for x in scores], cells)),
        maps_with_a_false_target=maps_with_a_false_target,
        overflows=_both(every_map, lambda scores: _share([each.overflowed for each in scores])),
        standard_range=_standard_ranges(at_each_range, maps_with_a_false_target),
        false_alarms=false_alarms_in_maps(design),
    )


def _both(results: Sequence[MapResults], figure: Callable[[list[MapScore]], T]) -> BothPaths[T]:
    """A figure over the maps of all these results, for each path."""
    return BothPaths(
        fixed=figure([score for each in results for score in each.scores["fixed"]]),
        in_float=figure([score for each in results for score in each.scores["float"]]),
    )


def _share(outcomes: Sequence[bool]) -> Proportion:
    return proportion(sum(outcomes), len(outcomes))


def _sinr_loss(results: MapResults) -> SinrLoss:
    sums = _both([results], lambda scores: np.sum([(each.peak, each.floor) for each in scores], axis=0))
    return SinrLoss.of(sums.in_float, sums.fixed, results.monitor)


def _shown_maps(design: Design, scene: Scene) -> BothPaths[ShownMap]:
    seen = observe_map(design, scene, generator(design, SeedPurpose.SHOWN_MAP), Monitor())
    floor = np.median(seen["float"].power)
    shown = {}
    for path, each in seen.items():
        power_db = 10 * np.log10(np.maximum(each.power / floor, _LOWEST_SHOWN))
        shown[path] = ShownMap(power_db=power_db.round(1).tolist(), records=each.records.tolist())
    return BothPaths(fixed=shown["fixed"], in_float=shown["float"])


def _scene_echo_detections(design: Design, scene: Scene, results: MapResults) -> list[EchoDetection]:
    echo_detections = [
        _echo_detection(echo.delay * design.spec.ofdm.bin_m, echo.velocity_mps, number, results)
        for number, echo in enumerate(scene.echoes)
        if echo is scene.target or not is_removed(design, echo)
    ]
    return sorted(echo_detections, key=lambda echo_detection: echo_detection.range_m)


def _echo_detection(range_m: float, velocity_mps: float | None, number: int, results: MapResults) -> EchoDetection:
    """Of the echo with this number in each map of the results."""

    def errors(scores: list[MapScore], axis: int) -> np.ndarray:
        of_each_map = np.array([each.errors[number, axis] for each in scores])
        return of_each_map[np.isfinite(of_each_map)]

    return EchoDetection(
        range_m=range_m,
        velocity_mps=velocity_mps,
        listed=_both([results], lambda scores: proportion(len(errors(scores, 0)), len(scores))),
        range_error_m=_both([results], lambda scores: rms(errors(scores, 0))),
        velocity_error_mps=_both([results], lambda scores: rms(errors(scores, 1))),
    )


def _standard_ranges(
    at_each_range: list[tuple[float, int, MapResults]], false: BothPaths[Proportion]
) -> BothPaths[StandardRange]:
    def found(number: int, results: MapResults) -> BothPaths[Proportion]:
        return _both([results], lambda scores: _share([all(abs(x.errors[number]) <= STANDARD_GATE) for x in scores]))

    ranges_m = [range_m for range_m, _, _ in at_each_range]
    rates = [found(number, results) for _, number, results in at_each_range]
    return BothPaths(
        fixed=standard_range(ranges_m, [each.fixed for each in rates], false.fixed),
        in_float=standard_range(ranges_m, [each.in_float for each in rates], false.in_float),
    )


def standard_range(ranges_m: Sequence[float], found: Sequence[Proportion], false: Proportion) -> StandardRange:
    """From the share of targets that was found at each of the rising ranges, and that of maps with a false target."""
    range_m = _reach_m(ranges_m, [each.rate for each in found], false.rate)
    return StandardRange(
        range_m=range_m,
        low=_reach_m(ranges_m, [each.low for each in found], false.high),
        high=_reach_m(ranges_m, [each.high for each in found], false.low),
        is_the_last_tried=range_m == ranges_m[-1],
    )


def _reach_m(ranges_m: Sequence[float], found: Sequence[float], false: float) -> float | None:
    """Where a straight line between two ranges first falls below what is required."""
    required = 1 - STANDARD_SHARE
    if false > STANDARD_SHARE or found[0] < required:
        return None
    for far in range(1, len(ranges_m)):
        if found[far] < required:
            return float(np.interp(required, [found[far], found[far - 1]], [ranges_m[far], ranges_m[far - 1]]))
    return ranges_m[-1]
