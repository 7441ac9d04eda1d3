"""The radar's figures: SINR lost to fixed point, false alarms on noise, and detection against range.

The SINR is the power of the target's echo over that of noise and interference, in the target's range cell.
"""

import math
from dataclasses import replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, FiniteFloat, model_validator

from refmodel.analysis.measurement import Measurement, require_equal_lengths
from refmodel.analysis.radar.filter_choice import FilterResult, filter_results
from refmodel.analysis.radar.float_radar import design_figures, float_thresholds
from refmodel.analysis.radar.map_figures import map_sinr
from refmodel.analysis.radar.masking import MaskedStretch, masked_stretches
from refmodel.analysis.radar.notch import Notch, measure_notch, notch_experiments
from refmodel.analysis.radar.scene_warnings import scene_warnings
from refmodel.analysis.radar.trials import NO_TARGET, Experiment, ExperimentSums, SinrLoss, Tally, observe, run_trials
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.analysis.statistics import Proportion, clustered_proportion, proportion
from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.golden.radar import detection
from refmodel.golden.radar.map_detection import far_bins
from refmodel.golden.radar.one_symbol import window
from refmodel.golden.radar.scene import Scene
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress, quiet
from refmodel.spec.cfar import is_the_papers

_FEWEST_SINR_FRAMES = 16
_FEWER_BESIDE_A_MAP = 4
"""Where the map is what counts, one symbol gets so many times fewer trials."""

# The curve of detection against range.
_RANGES = 8
_FARTHEST_SINR = 3
"""At the farthest range the target is mostly lost."""
_SAMPLES_AT_A_RANGE = 1 << 20
_FEWEST_FRAMES_AT_A_RANGE = 200
_MOST_FRAMES_AT_A_RANGE = 2000


class FalseAlarms(Measurement):
    """The share of cells that each path detects on noise alone."""

    fixed: Proportion
    in_float: Annotated[Proportion, Field(alias="float")]


class DetectionPoint(Measurement):
    """The probability of detecting the target at one range: by three formulas, and as counted on both paths."""

    range_m: float
    sinr_db: float
    endless: float
    """By the textbook, for a reference window so long that the floor is known."""
    finite: float
    """By the textbook, for W independent reference cells."""
    analytic: float
    """For the cells as they are: correlated, and with every echo's sidelobes."""
    fixed: Proportion
    in_float: Annotated[Proportion, Field(alias="float")]


class RangeProfile(Measurement):
    """One frame on the fixed path, from range cell 0 to some way past the last echo."""

    power: Annotated[list[FiniteFloat], Field(min_length=1)]
    threshold: list[FiniteFloat]
    detected: list[bool]

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_equal_lengths(self.power, self.threshold, self.detected)
        return self


class RadarFigures(SinrLoss):
    """All that the report says of the radar that works on one symbol, which sends the first profile."""

    false_alarms: FalseAlarms
    detection: Annotated[list[DetectionPoint], Field(min_length=1)]
    notch: list[Notch]
    """Empty for a scene without clutter, and behind any filter but the matched one."""
    range_profile: Annotated[RangeProfile, Field(alias="profile")]
    warnings: list[str]
    filters: list[FilterResult] = Field(default=[])
    masked: list[MaskedStretch] = Field(default=[])
    """These two and the warnings are of the map, if the design has one."""


def radar_figures(
    design: Design, monitor: Monitor, pool: Executor | None = None, progress: Progress = quiet
) -> RadarFigures:
    """Run every trial of the report. `monitor` takes in the saturations on the spec's own scene."""
    spec = design.spec
    frames = min(max(_SAMPLES_AT_A_RANGE // design.fft.size, _FEWEST_FRAMES_AT_A_RANGE), _MOST_FRAMES_AT_A_RANGE)
    ranges_m = _ranges_m(design)

    nominal = sinr_experiment(design)
    noise = _reported_noise(design)
    if spec.doppler.has_map:
        frames //= _FEWER_BESIDE_A_MAP
    moved = [Experiment(Scene.of(spec.ofdm, spec.scene, range_m), frames, design.profiles[0]) for range_m in ranges_m]
    beside_clutter = notch_experiments(design, nominal.scene, 3 * frames)

    # The formulas come first, while the pool may still be busy with other figures.
    analytic = [_predicted_detection(design, experiment.scene) for experiment in moved]
    filters = filter_results(design)

    nominal_sums, noise_sums, *rest = run_trials(design, [nominal, noise, *moved, *beside_clutter], pool, progress)
    moved_sums = rest[: len(moved)]
    beside_clutter_sums = rest[len(moved) :]
    monitor.merge(nominal_sums.monitor)

    return RadarFigures(
        **dict(_sinr_loss(design, nominal, nominal_sums)),
        false_alarms=FalseAlarms(
            fixed=false_alarms(noise, noise_sums.tallies["fixed"]),
            in_float=false_alarms(noise, noise_sums.tallies["float"]),
        ),
        detection=[
            _detection_point(design, range_m, experiment, sums, predicted)
            for range_m, experiment, sums, predicted in zip(ranges_m, moved, moved_sums, analytic, strict=True)
        ],
        notch=[
            measure_notch(design, experiment, sums.tallies["fixed"])
            for experiment, sums in zip(beside_clutter, beside_clutter_sums, strict=True)
        ],
        range_profile=_range_profile(design, nominal),
        warnings=radar_warnings(design),
        filters=filters,
        masked=[stretch for _, stretch in masked_stretches(design)],
    )


def radar_warnings(design: Design) -> list[str]:
    """All that the user should know of the spec's scene. It takes no trials."""
    return late_echoes(design) + scene_warnings(design)


def late_echoes(design: Design) -> list[str]:
    """A warning for each reflector whose echo arrives after the cyclic prefix has ended."""
    ofdm = design.spec.ofdm
    scene = design.spec.scene
    reflectors = (scene.target, *scene.clutter)
    echoes = Scene.of(ofdm, scene).echoes  # the last may be the self-interference, which has no reflector
    prefix_us = ofdm.prefix / ofdm.sample_rate_hz * 1e6

    warnings = []
    for reflector, echo in zip(reflectors, echoes, strict=False):
        if echo.delay > ofdm.prefix:
            delay_us = echo.delay / ofdm.sample_rate_hz * 1e6
            warnings.append(
                f"the echo from {reflector.range_m:g} m arrives after {delay_us:.3g} us, "
                f"later than the cyclic prefix of {prefix_us:.3g} us, so it spills "
                f"into the next symbol: {ofdm.longer_prefix(math.ceil(echo.delay))}"
            )
    return warnings


def sinr_experiment(design: Design, samples: int = 1 << 20) -> Experiment:
    """The spec's scene with the real transmitter's symbols, for about this many samples."""
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    frames = max(samples // design.fft.size, _FEWEST_SINR_FRAMES)
    return Experiment(scene, frames, design.profiles[0])


def measured_sinr(design: Design, monitor: Monitor | None = None, profile: int = 0) -> SinrLoss:
    """The report's three SINR figures, without its other trials. `monitor` takes in the saturations.

    They are those of the map, if the design has one.
    """
    if design.spec.doppler.has_map:
        return map_sinr(design, monitor, profile)
    experiment = sinr_experiment(design)._replace(source=design.profiles[profile], profile=profile)
    (sums,) = run_trials(design, [experiment])
    if monitor is not None:
        monitor.merge(sums.monitor)
    return _sinr_loss(design, experiment, sums)


def _sinr_loss(design: Design, experiment: Experiment, sums: ExperimentSums) -> SinrLoss:
    scene = experiment.scene
    floor_bins = far_bins(scene, range(design.fft.size))

    def peak_and_floor(tally: Tally) -> tuple[float, float]:
        return tally.power[scene.target.cell], tally.power[floor_bins].mean()

    return SinrLoss.of(peak_and_floor(sums.tallies["float"]), peak_and_floor(sums.tallies["fixed"]), sums.monitor)


def noise_experiment(design: Design, cells: int = 1 << 22) -> Experiment:
    """The receiver's noise with no echo at all, for about this many range cells."""
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    noise_alone = replace(scene, target=NO_TARGET, clutter=())
    return Experiment(noise_alone, cells // design.fft.size, design.profiles[0])


def _reported_noise(design: Design) -> Experiment:
    noise = noise_experiment(design)
    return noise._replace(frames=noise.frames // _FEWER_BESIDE_A_MAP) if design.doppler else noise


def measured_false_alarms(design: Design, profile: int) -> Proportion:
    """The report's figure for one symbol on the fixed path, without its other trials."""
    noise = _reported_noise(design)._replace(source=design.profiles[profile], in_float=False, profile=profile)
    in_the_reports_place = [noise._replace(frames=0), noise]  # the place goes into the seeds
    _, sums = run_trials(design, in_the_reports_place)
    return false_alarms(noise, sums.tallies["fixed"])


def false_alarms(experiment: Experiment, tally: Tally) -> Proportion:
    """The share of all cells that were detected. Neighbouring cells are correlated, but frames are not."""
    cells = len(tally.detections)
    return clustered_proportion(tally.detections.sum(), tally.alarm_squares, experiment.frames, cells)


def _predicted_sinr(design: Design, scene: Scene) -> float:
    taper = window(design.spec.radar, design.spec.grid.used)
    kurtosis, noise_gain = design_figures(design)
    return detection.sinr(scene, kurtosis, taper, noise_gain)


def _ranges_m(design: Design) -> np.ndarray:
    """Ranges on whole cells, from where the target is nearly always seen to where it is mostly lost."""
    ofdm = design.spec.ofdm
    scene = design.spec.scene
    if is_the_papers(design.spec.radar, design.spec.cfar):
        sinr = _predicted_sinr(design, Scene.of(ofdm, scene))
        lost_m = scene.target.range_m * (sinr / _FARTHEST_SINR) ** 0.25  # an echo falls with the range's fourth power
    else:
        lost_m = _lost_among_sidelobes_m(design)
    farthest_m = min(lost_m, 0.9 * ofdm.fft_size * ofdm.bin_m)  # short of where range wraps around
    cells = np.rint(np.linspace(farthest_m / 4, farthest_m, _RANGES) / ofdm.bin_m).clip(1)
    return np.unique(cells) * ofdm.bin_m


def _lost_among_sidelobes_m(design: Design) -> float:
    """Behind a good filter the clutter's sidelobes end the range sooner than the floor does, or else the prefix."""
    spec = design.spec
    scene = Scene.of(spec.ofdm, spec.scene)
    taper = window(spec.radar, spec.grid.used)
    floor = np.full(design.fft.size, detection.floor_w(scene, *design_figures(design)))
    clutter = sum((abs(detection.response(scene, echo, taper)) ** 2 for echo in scene.clutter), start=floor)
    raised_floor = floor * float_thresholds(design, clutter) / float_thresholds(design, floor)

    cells = np.arange(1, design.fft.size)[: max(spec.ofdm.prefix, scene.target.cell, _RANGES)]
    own_peak = abs(detection.response(scene, scene.target, taper)[scene.target.cell]) ** 2
    peaks = own_peak * (spec.scene.target.range_m / (cells * spec.ofdm.bin_m)) ** 4
    return cells[peaks > _FARTHEST_SINR * raised_floor[cells]].max(initial=1) * spec.ofdm.bin_m


def _predicted_detection(design: Design, scene: Scene) -> float:
    return detection.detection_probability(scene, design.spec.radar, design.spec.cfar, *design_figures(design))


def _detection_point(
    design: Design, range_m: float, experiment: Experiment, sums: ExperimentSums, analytic: float
) -> DetectionPoint:
    spec = design.spec
    scene = experiment.scene
    sinr = _predicted_sinr(design, scene)
    return DetectionPoint(
        range_m=range_m,
        sinr_db=10 * np.log10(sinr),
        endless=detection.endless_pd(spec.cfar.pfa, sinr),
        finite=detection.finite_pd(spec.cfar.pfa, sinr, spec.cfar.window),
        analytic=analytic,
        fixed=target_detections(experiment, sums.tallies["fixed"]),
        in_float=target_detections(experiment, sums.tallies["float"]),
    )


def target_detections(experiment: Experiment, tally: Tally) -> Proportion:
    """The share of frames in which the target's cell was detected."""
    return proportion(tally.detections[experiment.scene.target.cell], experiment.frames)


def _range_profile(design: Design, experiment: Experiment) -> RangeProfile:
    two_frames = experiment._replace(frames=2, in_float=False)  # a late echo spills in from the other frame
    cells = observe(design, two_frames, generator(design, SeedPurpose.SHOWN_FRAME), Monitor())["fixed"]
    last_echo = max(echo.cell for echo in experiment.scene.echoes)
    shown = int(1.5 * last_echo) + design.cfar.reach
    return RangeProfile(
        power=cells.power[0, :shown].tolist(),
        threshold=cells.threshold[0, :shown].tolist(),
        detected=cells.detected[0, :shown].tolist(),
    )
