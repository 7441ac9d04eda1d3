"""Monte Carlo trials of the radar, in float and in fixed point on the same samples.

A frame is one OFDM symbol, and gives N range cells. Trials run in batches of bounded size, each with its own seed, and
only sums are kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from refmodel.analysis.measurement import Arithmetic, Measurement
from refmodel.analysis.radar.float_radar import float_profiles, float_thresholds, float_weights
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.blocks.link.matcher.profile import Profile
from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.framing import random_labels
from refmodel.golden.radar.scene import Echo, Scene
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress, quiet
from refmodel.stream.context import Context

NO_TARGET = Echo(0.0, 0, 0)
"""An echo of no power, for a scene in which every detection is a false alarm."""
MAX_CLIPPING = 1e-5
"""Of one narrowing's words. A clipped echo throws ghosts, which the target's SINR does not show."""
_HARMLESS_PROBES = ("adc", "cfar.threshold")
"""No word length changes what the ADC clips, and no power passes a saturated threshold."""
_BATCH_SAMPLES = 1 << 18
_LOST_SINR = 1e-3
"""What a target counts as that is lost in the noise: -30 dB."""


class Clipping(Measurement):
    """The narrowing of which the largest share of words saturated."""

    where: str
    rate: float


class SinrLoss(Measurement):
    """The target's SINR on the spec's scene, on both paths, and float less fixed."""

    sinr_float_db: float
    sinr_fixed_db: float
    sinr_loss_db: float
    clipping: Clipping | None = None
    """In the same trials, if it passes MAX_CLIPPING."""

    @classmethod
    def of(cls, in_float: Sequence[float], fixed: Sequence[float], monitor: Monitor) -> Self:
        """From each path's mean power in the target's cell and on the floor, and the fixed path's saturations."""
        float_db = _sinr_db(*in_float)
        fixed_db = _sinr_db(*fixed)
        return cls(
            sinr_float_db=float_db,
            sinr_fixed_db=fixed_db,
            sinr_loss_db=float_db - fixed_db,
            clipping=_clipping(monitor),
        )


def _clipping(monitor: Monitor) -> Clipping | None:
    watched = {name: probe for name, probe in monitor.probes.items() if name not in _HARMLESS_PROBES}
    rates = {name: probe.saturated / probe.values for name, probe in watched.items()}
    worst = max(rates, key=rates.__getitem__)
    return Clipping(where=worst, rate=rates[worst]) if rates[worst] > MAX_CLIPPING else None


def _sinr_db(peak: float, floor: float) -> float:
    sinr = peak / floor - 1 if floor > 0 else 0.0
    return float(10 * np.log10(max(sinr, _LOST_SINR)))


class Experiment(NamedTuple):
    """A scene, and how many frames to watch it for."""

    scene: Scene
    frames: int
    source: Profile | None
    """Whose matchers choose the symbols; None for independent ones."""
    in_float: bool = True
    """Whether the float path runs beside the fixed one."""
    profile: int = 0
    """Whose points, weights and factor are used."""


class RangeCells(NamedTuple):
    """What one path saw. Each array is (frames, N), and both paths' powers are in the fixed one's units."""

    power: np.ndarray
    threshold: np.ndarray
    detected: np.ndarray


@dataclass
class Tally:
    """One path's sums over frames. The arrays have one entry for each of the N range cells."""

    detections: np.ndarray
    power: np.ndarray
    alarm_squares: float
    """The sum of the squares of each frame's count of detections."""

    @classmethod
    def of(cls, cells: RangeCells) -> "Tally":
        """Sum over the frames."""
        detections_in_frame = cells.detected.sum(axis=1)
        return cls(
            detections=cells.detected.sum(axis=0),
            power=cells.power.sum(axis=0),
            alarm_squares=float((detections_in_frame**2).sum()),
        )

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            detections=self.detections + other.detections,
            power=self.power + other.power,
            alarm_squares=self.alarm_squares + other.alarm_squares,
        )


@dataclass
class ExperimentSums:
    """What is kept of an experiment: a tally for each path that ran, and the fixed path's saturations."""

    tallies: dict[Arithmetic, Tally] = field(default_factory=dict)
    monitor: Monitor = field(default_factory=Monitor)

    def add(self, batch: "ExperimentSums") -> None:
        """Take in the sums of further frames."""
        self.monitor.merge(batch.monitor)
        for path, tally in batch.tallies.items():
            if path in self.tallies:
                self.tallies[path] += tally
            else:
                self.tallies[path] = tally


def draw_labels(
    design: Design, source: Profile | None, rng: np.random.Generator, frames: int, profile: int = 0
) -> np.ndarray:
    """(frames, K) labels: from the matchers of `source`, or independent ones with the profile's probabilities."""
    shape = design.spec.grid.shape(frames)
    if source is None:
        return design.constellations[profile].sample(rng, shape)
    return random_labels(source, rng, shape)


def sent_samples(design: Design, labels: np.ndarray, profile: int, monitor: Monitor) -> np.ndarray:
    """Labels (frames, K) -> what the fixed mapper and modulator give the DAC, at unit power: (frames, prefix + N)."""
    modulator = design.modulator
    samples = modulator.output_format.complex_values(design.transmitter(labels, profile, monitor))
    samples *= 1 / modulator.level  # a complex division is several times slower
    return samples


def observe(
    design: Design, experiment: Experiment, rng: np.random.Generator, monitor: Monitor
) -> dict[Arithmetic, RangeCells]:
    """Send all the experiment's frames at once, and run each path on their echoes."""
    scene = experiment.scene
    profile = experiment.profile
    labels = draw_labels(design, experiment.source, rng, experiment.frames, profile)
    samples = scene.reflect(sent_samples(design, labels, profile, monitor), rng)
    samples *= scene.adc_gain(design.spec.scene.adc_level_dbfs)

    seen: dict[Arithmetic, RangeCells] = {"fixed": _fixed_cells(design, samples, labels, profile, monitor)}
    if experiment.in_float:
        seen["float"] = _float_cells(design, samples, labels, profile)
    return seen


def _fixed_cells(design: Design, samples: np.ndarray, labels: np.ndarray, profile: int, monitor: Monitor) -> RangeCells:
    adc_codes = design.front_end.input_format.quantize(samples, monitor=monitor, name="adc")
    radar = design.radar
    inputs = radar.streams(adc_codes, design.reference(labels, profile), profile)
    cells = radar.process(inputs, Context(monitor))["m_axis"]
    threshold, power = np.moveaxis(cells.codes, -1, 0)
    fmt = design.cfar.input_format
    return RangeCells(fmt.values(power), fmt.values(threshold), cells.get("detected"))


def _float_cells(design: Design, samples: np.ndarray, labels: np.ndarray, profile: int) -> RangeCells:
    amplitude = float_profiles(design, samples, float_weights(design)[profile].take(labels))
    power = amplitude.real**2 + amplitude.imag**2
    threshold = float_thresholds(design, power, profile)
    return RangeCells(power, threshold, power > threshold)


def _run_batch(design: Design, number: int, batch: int, experiment: Experiment) -> tuple[int, ExperimentSums]:
    """One batch of the experiment with this number. The number comes back, to say where the sums belong."""
    sums = ExperimentSums()
    rng = generator(design, SeedPurpose.RADAR_TRIALS, number, batch)
    for path, cells in observe(design, experiment, rng, sums.monitor).items():
        sums.tallies[path] = Tally.of(cells)
    return number, sums


def run_trials(
    design: Design, experiments: Sequence[Experiment], pool: Executor | None = None, progress: Progress = quiet
) -> list[ExperimentSums]:
    """The sums of each experiment. Its place in the list goes into its seeds; the number of workers does not."""
    batch_frames = max(_BATCH_SAMPLES // design.fft.size, 2)
    tasks = []
    for number, experiment in enumerate(experiments):
        for batch, start in enumerate(range(0, experiment.frames, batch_frames)):
            frames = min(batch_frames, experiment.frames - start)
            tasks.append((design, number, batch, experiment._replace(frames=frames)))

    pool = pool or Executor()
    totals = [ExperimentSums() for _ in experiments]
    for done, (number, sums) in enumerate(pool.map(_run_batch, tasks), 1):
        totals[number].add(sums)
        progress("radar trials", done, len(tasks))
    return totals
