"""The notch that a CCDM cuts into the floor beside a strong echo, and the false alarms that it causes.

Symbols of varying energy spread some of every echo over all range cells, as a floor. A CCDM fixes the energy of each
block of n symbols, which lowers that floor for N / n cells on either side of the echo. A cell whose reference window
holds the notch, but not the echo, gets too low a threshold.
"""

from dataclasses import replace

import numpy as np

from refmodel.analysis.measurement import Measurement
from refmodel.analysis.radar.trials import NO_TARGET, Experiment, Tally, draw_labels
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.analysis.statistics import Proportion, proportion
from refmodel.blocks.link.matcher.ccdm.model import Ccdm, default_precision
from refmodel.blocks.link.matcher.composition import choose_compositions
from refmodel.blocks.link.matcher.profile import Profile
from refmodel.design import Design
from refmodel.errors import InputError
from refmodel.golden.radar.one_symbol import matched_filter, window
from refmodel.golden.radar.scene import Scene

SHORT_BLOCK = 64
"""Letters in a CCDM block whose notch is wide enough to see."""
_KURTOSIS_SLACK = 0.02
"""A short block's composition is coarse, so its kurtosis may exceed the design's by this much."""
_FEWEST_ALARM_LAGS = 8
_MOST_ALARM_LAGS = 64
_FEWEST_SHOWN_LAGS = 16
_FLOOR_SAMPLES = 1 << 20
_FEWEST_FLOOR_FRAMES = 100
_LOWEST_FLOOR = 1e-6


class Notch(Measurement):
    """The cells beside the strongest clutter, for one source of symbols."""

    block: int | None
    """Letters in the matcher's block; None for independent symbols."""
    level_db: list[float]
    """The floor at 1, 2, ... cells from the echo, against that of independent symbols."""
    alarm_lags: list[int]
    """The nearest and the farthest distance from the echo, in cells, at which false alarms were counted."""
    false_alarms: Proportion


def notch_experiments(design: Design, scene: Scene, frames: int) -> list[Experiment]:
    """The scene's clutter alone, lit by independent symbols, by the design's matcher, and by a CCDM's short blocks."""
    if not scene.clutter or design.weights is not None:  # the other filters leave little of that floor
        return []
    sources: list[Profile | None] = [None]
    if design.matchers:
        sources.append(design.profiles[0])
    short_blocks = _with_short_blocks(design)
    if short_blocks is not None:
        sources.append(short_blocks)
    clutter_alone = replace(scene, target=NO_TARGET)
    return [Experiment(clutter_alone, frames, source, in_float=False) for source in sources]


def measure_notch(design: Design, experiment: Experiment, tally: Tally) -> Notch:
    """The floor beside an echo, and false alarms in the first cells whose window misses the strongest clutter."""
    size = design.fft.size
    source = experiment.source

    lag_count = min(max(size // SHORT_BLOCK, _FEWEST_ALARM_LAGS), _MOST_ALARM_LAGS)
    lags = design.cfar.reach + np.arange(1, lag_count + 1)
    strongest = max(experiment.scene.clutter, key=lambda echo: echo.power_w)
    cells = np.unique((strongest.cell + np.concatenate([lags, -lags])) % size)

    floor_db = _sidelobe_floor_db(design, source)
    shown_lags = max(3 * size // SHORT_BLOCK, _FEWEST_SHOWN_LAGS)  # three times the width of the widest notch
    return Notch(
        block=None if source is None else source.matchers[0].n,
        level_db=floor_db[1:shown_lags].tolist(),
        alarm_lags=[int(lags[0]), int(lags[-1])],
        false_alarms=proportion(tally.detections[cells].sum(), cells.size * experiment.frames),
    )


def _with_short_blocks(design: Design) -> Profile | None:
    """The same CCDM with blocks of SHORT_BLOCK. None where its own are no longer, or no composition fits."""
    profile = design.profiles[0]
    if not isinstance(design.matcher, Ccdm) or design.matcher.n <= SHORT_BLOCK:
        return None
    kurtosis_limit = design.constellation.kurtosis + _KURTOSIS_SLACK
    try:
        compositions = choose_compositions(profile.trained, SHORT_BLOCK, kurtosis_limit)
    except InputError:
        return None
    precision = default_precision(SHORT_BLOCK)
    return replace(profile, matchers=tuple(Ccdm(counts, precision) for counts in compositions))


def _sidelobe_floor_db(design: Design, source: Profile | None) -> np.ndarray:
    """At each of N lags from an echo: the floor that the symbols' energies cause, against that of independent ones."""
    size = design.fft.size
    frames = max(_FLOOR_SAMPLES // size, _FEWEST_FLOOR_FRAMES)
    labels = draw_labels(design, source, generator(design, SeedPurpose.SIDELOBES), frames)
    energy = np.abs(design.constellation.points[labels]) ** 2
    taper = window(design.spec.radar, design.spec.grid.used)

    floor = matched_filter(energy - energy.mean(), np.ones(1), taper, size).mean(axis=0)
    independent_floor = max(energy.var() * (taper**2).sum(), 1e-300)  # symbols of one energy cause none
    return 10 * np.log10((floor / independent_floor).clip(_LOWEST_FLOOR))
