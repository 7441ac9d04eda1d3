"""Monte Carlo trials of the range-Doppler radar, in float and in fixed point on the same samples.

A trial is one map. Trials run in batches of bounded size, each with its own seed, and only their lists are kept.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from refmodel.analysis.measurement import Arithmetic
from refmodel.analysis.radar.float_radar import float_map, float_weights
from refmodel.analysis.radar.trials import draw_labels, sent_samples
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.analysis.statistics import Proportion, clustered_proportion
from refmodel.design import Design
from refmodel.fixed.monitor import Monitor
from refmodel.golden.channel import complex_noise
from refmodel.golden.radar.coverage import seen_mps
from refmodel.golden.radar.map_detection import far_cells, row_of
from refmodel.golden.radar.scene import Echo, Scene, echo_of
from refmodel.runtime.executor import Executor
from refmodel.runtime.progress import Progress, quiet

STANDARD_GATE = np.array([10.0, 5.0])
"""3GPP counts a target as found if a record lies within so many metres and m/s of it."""
_BATCH_SAMPLES = 1 << 20
_MOST_MAPS_IN_A_BATCH = 50
_SLOWEST_PROBE_BINS = 2
_COLUMNS_A_GROUP = 16
"""False alarms come in clusters that are far narrower, so such groups are independent."""


class MapExperiment(NamedTuple):
    """A scene, and how many maps to watch it for."""

    scene: Scene
    maps: int
    probe_ranges_m: tuple[float, ...] = ()
    """If given, the spec's target stands at each of these in place of the scene's, with a new velocity in each map."""
    profile: int = 0
    """The one that is sent."""


class SeenMap(NamedTuple):
    """What one path made of one map."""

    power: np.ndarray
    """(M, range bins), as values."""
    records: np.ndarray
    """(records, 2): range in metres and velocity in m/s."""
    overflowed: bool


class MapScore(NamedTuple):
    """One path's list of one map, against the truth."""

    errors: np.ndarray
    """(echoes, 2): the record of each echo less the truth, in metres and m/s. Not a number where it has none."""
    false_targets: int
    overflowed: bool
    peak: float
    """The power in the cell of the scene's target; 0 if that is not searched."""
    floor: float
    """The mean power far from every echo."""


class MapResults(NamedTuple):
    """What is kept of an experiment."""

    scores: dict[Arithmetic, list[MapScore]]
    monitor: Monitor


def observe_map(
    design: Design, scene: Scene, rng: np.random.Generator, monitor: Monitor, profile: int = 0
) -> dict[Arithmetic, SeenMap]:
    """Send one map's symbols, and run each path on their echoes."""
    spec = design.spec
    labels = draw_labels(design, design.profiles[profile], rng, spec.doppler.symbols)
    received = scene.dwell(sent_samples(design, labels, profile, monitor), spec.map_symbol_s, rng)
    samples = received * scene.adc_gain(spec.scene.adc_level_dbfs)

    adc_codes = design.front_end.input_format.quantize(samples, monitor=monitor, name="adc")
    found = design.range_doppler(adc_codes, design.reference(labels, profile), monitor)
    fixed_records = np.reshape([(each.range_m, each.velocity_mps) for each in found.detections], (-1, 2))

    in_float = float_map(design, samples, float_weights(design)[profile, labels])
    peaks = in_float.peaks
    float_records = np.column_stack([peaks.range_bins * spec.ofdm.bin_m, peaks.velocity_bins * spec.geometry.bin_mps])
    most = spec.radar.max_targets
    return {
        "fixed": SeenMap(design.range_doppler.output_format.values(found.power), fixed_records, found.overflowed),
        "float": SeenMap(
            in_float.power[:, spec.geometry.searched_bins], float_records[:most], len(float_records) > most
        ),
    }


def map_false_alarms(design: Design, maps: int, profile: int) -> Proportion:
    """The share of cells that the fixed path detects in so many maps of noise alone."""
    spec = design.spec
    rng = generator(design, SeedPurpose.MAP_NOISE)
    shape = (spec.doppler.symbols, spec.ofdm.prefix + spec.ofdm.fft_size)
    columns = min(_COLUMNS_A_GROUP, len(spec.geometry.searched_bins))
    counts = []
    for _ in range(maps):
        noise = complex_noise(rng, shape, 10 ** (spec.scene.adc_level_dbfs / 10))
        labels = draw_labels(design, design.profiles[profile], rng, spec.doppler.symbols)
        found = design.range_doppler(design.front_end.input_format.quantize(noise), design.reference(labels, profile))
        of_columns = found.detected.sum(axis=0)
        counts += sliding_window_view(of_columns, columns)[::columns].sum(axis=1).tolist()
    squares = sum(count**2 for count in counts)
    return clustered_proportion(sum(counts), squares, len(counts), columns * spec.doppler.symbols)


def gate(design: Design) -> np.ndarray:
    """A record within so many metres and m/s of an echo is that echo's: 3GPP's limits, or one bin if that is more."""
    return np.maximum(STANDARD_GATE, [design.spec.ofdm.bin_m, design.spec.geometry.bin_mps])


def is_removed(design: Design, echo: Echo) -> bool:
    """Whether the echo is static, and the radar takes such echoes out."""
    return design.spec.doppler.remove_static and not echo.velocity_mps


def score(design: Design, scene: Scene, seen: SeenMap) -> MapScore:
    """Each echo takes the nearest record within its gate, strongest first. Every record that is left is false."""
    spec = design.spec
    errors = np.full((len(scene.echoes), 2), np.nan)
    unclaimed = seen.records
    for number in np.argsort([-echo.power_w for echo in scene.echoes]):
        echo = scene.echoes[number]
        misses = unclaimed - [echo.delay * spec.ofdm.bin_m, echo.velocity_mps]
        misses[:, 1] = seen_mps(spec, misses[:, 1])
        distances = (abs(misses) / gate(design)).max(axis=1)
        if not is_removed(design, echo) and distances.min(initial=np.inf) <= 1:
            errors[number] = misses[distances.argmin()]
            unclaimed = np.delete(unclaimed, distances.argmin(), axis=0)

    bins = spec.geometry.searched_bins
    target = scene.target
    peak = seen.power[row_of(spec, target), target.cell - bins.start] if target.cell in bins else 0.0
    floor = seen.power[far_cells(spec, scene)[:, bins]].mean()
    return MapScore(errors, len(unclaimed), seen.overflowed, float(peak), float(floor))


def run_maps(
    design: Design, experiments: Sequence[MapExperiment], pool: Executor | None = None, progress: Progress = quiet
) -> list[MapResults]:
    """The results of each experiment. Its place in the list goes into its seeds; the number of workers does not."""
    map_samples = design.spec.doppler.symbols * design.fft.size
    batch_maps = int(np.clip(_BATCH_SAMPLES // map_samples, 1, _MOST_MAPS_IN_A_BATCH))
    tasks = []
    for number, experiment in enumerate(experiments):
        for batch, start in enumerate(range(0, experiment.maps, batch_maps)):
            tasks.append((design, number, batch, experiment._replace(maps=min(batch_maps, experiment.maps - start))))

    totals = [MapResults({"float": [], "fixed": []}, Monitor()) for _ in experiments]
    for done, (number, results) in enumerate((pool or Executor()).map(_run_batch, tasks), 1):
        totals[number].monitor.merge(results.monitor)
        for path, scores in results.scores.items():
            totals[number].scores[path] += scores
        progress("range-Doppler maps", done, len(tasks))
    return totals


def _run_batch(design: Design, number: int, batch: int, experiment: MapExperiment) -> tuple[int, MapResults]:
    results = MapResults({"float": [], "fixed": []}, Monitor())
    rng = generator(design, SeedPurpose.MAP_TRIALS, number, batch)
    for _ in range(experiment.maps):
        scene = experiment.scene
        if experiment.probe_ranges_m:
            first, *others = [_probe(design, range_m, rng) for range_m in experiment.probe_ranges_m]
            scene = replace(scene, target=first, clutter=(*others, *scene.clutter))
        for path, seen in observe_map(design, scene, rng, results.monitor, experiment.profile).items():
            results.scores[path].append(score(design, scene, seen))
    return number, results


def _probe(design: Design, range_m: float, rng: np.random.Generator) -> Echo:
    """The spec's target anywhere within half a bin of this range, at any speed that the map can show."""
    spec = design.spec
    fastest_bins = (spec.doppler.symbols - 1) / 2
    speed_bins = rng.uniform(min(_SLOWEST_PROBE_BINS, fastest_bins), fastest_bins)
    moving = spec.scene.target.model_copy(
        update={"velocity_mps": rng.choice([-1, 1]) * speed_bins * spec.geometry.bin_mps}
    )
    return echo_of(spec.ofdm, spec.scene, moving, range_m + rng.uniform(-0.5, 0.5) * spec.ofdm.bin_m)
