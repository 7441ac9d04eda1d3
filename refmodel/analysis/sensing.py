"""The radar's figures: detection against range, false alarms, SINR lost to fixed point, and the CCDM's notch."""

from dataclasses import replace
from typing import Any

import numpy as np

from refmodel.analysis.statistics import clustered_proportion, proportion
from refmodel.analysis.trials import Experiment, Result, Tally, observe, run_trials
from refmodel.design import Design, Profile
from refmodel.errors import InputError
from refmodel.executor import Executor
from refmodel.fixed.ccdm import Ccdm, default_precision
from refmodel.fixed.monitor import Monitor
from refmodel.golden import detection
from refmodel.golden.radar import window
from refmodel.golden.scene import Echo, Scene
from refmodel.progress import Progress, quiet
from refmodel.quantize.composition import choose_compositions

SHORT_BLOCK = 64
_RANGES = 8


def late_echoes(design: Design) -> list[str]:
    ofdm, scene = design.spec.ofdm, design.spec.scene
    return [
        f"the echo from {reflector.range_m:g} m arrives after {delay / ofdm.sample_rate_hz * 1e6:.3g} us, later than the "
        f"cyclic prefix of {ofdm.prefix / ofdm.sample_rate_hz * 1e6:.3g} us, so it spills into the next symbol: "
        f"set ofdm.prefix to {int(np.ceil(delay))} or more"
        for reflector, echo in zip((scene.target, *scene.clutter), Scene.of(ofdm, scene).echoes, strict=False)
        if (delay := echo.delay) > ofdm.prefix
    ]


def _without_target(scene: Scene) -> Scene:
    return replace(scene, target=Echo(0.0, 0, 0))


def _quiet_cells(scene: Scene) -> np.ndarray:
    """The half of the range bins that lie farthest from every echo."""
    size = scene.ofdm.fft_size
    lags = (np.arange(size)[:, None] - [echo.cell for echo in scene.echoes] + size // 2) % size - size // 2
    return np.argsort(-np.abs(lags).min(axis=1), kind="stable")[: size // 2]


def _sinr_db(tally: Tally, scene: Scene) -> float:
    """The target cell's mean power above the floor, over the floor. A target lost in the noise counts as -30 dB."""
    floor = tally.power[_quiet_cells(scene)].mean()
    peak = tally.power[scene.target.cell]
    return float(10 * np.log10(max(peak / floor - 1, 1e-3))) if floor > 0 else -30.0


def sinr_experiment(design: Design, samples: int = 1 << 20) -> Experiment:
    scene = Scene.of(design.spec.ofdm, design.spec.scene)
    return Experiment(scene, max(samples // design.fft.size, 16), design.profiles[0])


def sinr_loss(experiment: Experiment, result: Result) -> dict[str, float]:
    in_float, fixed = (_sinr_db(result.tallies[path], experiment.scene) for path in ("float", "fixed"))
    return {"sinr_float_db": in_float, "sinr_fixed_db": fixed, "sinr_loss_db": in_float - fixed}


def measured_sinr(design: Design) -> dict[str, float]:
    """The same figures as the report's, alone."""
    experiment = sinr_experiment(design)
    return sinr_loss(experiment, run_trials(design, [experiment])[0])


def noise_experiment(design: Design, cells: int = 1 << 22) -> Experiment:
    scene = replace(_without_target(Scene.of(design.spec.ofdm, design.spec.scene)), clutter=())
    return Experiment(scene, cells // design.fft.size, design.profiles[0])


def false_alarms(experiment: Experiment, tally: Tally) -> dict[str, float]:
    return clustered_proportion(tally.detections.sum(), tally.alarm_squares, experiment.frames, len(tally.detections))


def _ranges(design: Design) -> np.ndarray:
    """Whole range bins, from where the target is nearly always seen to where it is mostly lost."""
    spec, kurtosis = design.spec, design.constellation.kurtosis
    sinr = detection.sinr(Scene.of(spec.ofdm, spec.scene), kurtosis, window(spec.radar, spec.ofdm.subcarriers))
    far = min(spec.scene.target.range_m * (sinr / 3) ** 0.25, 0.9 * spec.ofdm.fft_size * spec.ofdm.bin_m)
    return np.unique(np.rint(np.linspace(far / 4, far, _RANGES) / spec.ofdm.bin_m).clip(1)) * spec.ofdm.bin_m


def _short_blocks(design: Design) -> Profile | None:
    """The same transmitter with CCDM blocks of SHORT_BLOCK, whose notch is wide."""
    profile = design.profiles[0]
    if not profile.ccdms or profile.ccdms[0].n <= SHORT_BLOCK:
        return None
    try:
        compositions = choose_compositions(profile.trained, SHORT_BLOCK, design.constellation.kurtosis + 0.02)
    except InputError:
        return None
    return replace(profile, ccdms=tuple(Ccdm(counts, default_precision(SHORT_BLOCK)) for counts in compositions))


def _notch(design: Design, source: Profile | None, experiment: Experiment, tally: Tally) -> dict[str, Any]:
    """Beside the strongest echo: the mean power over the paper's floor, and false alarms just outside its CFAR window."""
    scene, size, reach = experiment.scene, design.fft.size, design.cfar.reach
    strongest, taper = max(scene.clutter, key=lambda echo: echo.power_w), window(design.spec.radar, scene.ofdm.subcarriers)
    width = min(max(size // SHORT_BLOCK, 8), 64)
    lags = np.arange(1, min(max(reach + width, 2 * size // SHORT_BLOCK), size // 2))
    # An echo's own sidelobes, from guard bands or the window, are the same for any symbols; what is left is the floor.
    shape = np.abs(detection.response(taper, size, strongest.delay)) ** 2
    floor = tally.power - shape * tally.power[strongest.cell] / shape[strongest.cell]
    beside = np.array([(strongest.cell + side * lags) % size for side in (1, -1)])
    level = floor[beside].mean(axis=0) / max(floor[_quiet_cells(scene)].mean(), 1e-300)
    outside = beside[:, reach : reach + width] if reach < len(lags) else beside[:, -1:]
    return {
        "block": source.ccdms[0].n if source and source.ccdms else None,
        "lag": lags.tolist(),
        "level_db": (10 * np.log10(level.clip(1e-4))).tolist(),
        "alarm_lags": [reach + 1, reach + outside.shape[1]],
        "false_alarms": proportion(tally.detections[outside].sum(), outside.size * experiment.frames),
    }


def sensing(design: Design, pool: Executor | None = None, progress: Progress = quiet) -> tuple[dict[str, Any], Monitor]:
    spec, real, kurtosis = design.spec, design.profiles[0], design.constellation.kurtosis
    frames, taper = int(np.clip((1 << 20) // design.fft.size, 200, 2000)), window(spec.radar, spec.ofdm.subcarriers)
    nominal, noise, ranges = sinr_experiment(design), noise_experiment(design), _ranges(design)
    moved = [Experiment(Scene.of(spec.ofdm, spec.scene, range_m), frames, real) for range_m in ranges]
    sources = [None, *([real] if real.ccdms else []), *filter(None, [_short_blocks(design)])] if nominal.scene.clutter else []
    beside = [Experiment(_without_target(nominal.scene), 3 * frames, source, in_float=False) for source in sources]
    at_target, on_noise, *rest = run_trials(design, [nominal, noise, *moved, *beside], pool, progress)

    def point(range_m: float, experiment: Experiment, result: Result) -> dict[str, Any]:
        scene = experiment.scene
        sinr = detection.sinr(scene, kurtosis, taper)
        return {
            "range_m": float(range_m),
            "sinr_db": float(10 * np.log10(sinr)),
            "endless": detection.endless_pd(spec.cfar.pfa, sinr),
            "finite": detection.finite_pd(spec.cfar.pfa, sinr, spec.cfar.window),
            "analytic": detection.detection_probability(scene, spec.radar, spec.cfar, kurtosis),
        } | {path: proportion(tally.detections[scene.target.cell], frames) for path, tally in result.tallies.items()}

    seen = observe(design, nominal._replace(frames=2), np.random.default_rng([spec.seed, 3]), Monitor())["fixed"]
    shown = min(int(1.5 * max(echo.cell for echo in nominal.scene.echoes)) + design.cfar.reach, design.fft.size)
    figures = sinr_loss(nominal, at_target) | {
        "false_alarms": {path: false_alarms(noise, tally) for path, tally in on_noise.tallies.items()},
        "detection": list(map(point, ranges, moved, rest)),
        "notch": [
            _notch(design, source, experiment, result.tallies["fixed"])
            for source, experiment, result in zip(sources, beside, rest[len(moved) :], strict=True)
        ],
        "profile": {name: values[0, :shown].tolist() for name, values in seen._asdict().items()},
        "warnings": late_echoes(design),
    }
    return figures, at_target.monitor
