"""A grid of designs, in two stages: train each distinct constellation once, and then measure each point.

Every result is saved at once, so a sweep that was stopped resumes, and a wider grid reuses what is there.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeVar

from refmodel.analysis.cost import cost
from refmodel.analysis.link.budget import budget
from refmodel.analysis.radar.float_radar import design_figures
from refmodel.analysis.radar.sensing import measured_sinr
from refmodel.constellation import Constellation
from refmodel.errors import DesignWarning, InputError, require
from refmodel.explore.sweep_grid import SweepAxes, axes_of, grid_points
from refmodel.explore.sweep_store import (
    SAVED,
    PointFigures,
    Saved,
    SavedTraining,
    SweepFailure,
    SweepStore,
    point_key,
    revised_key,
    saved_text,
    training_key,
)
from refmodel.explore.sweep_table import SweepRow, sweep_page
from refmodel.files.outputs import atomic_file, check_folder, digest, publish
from refmodel.golden.radar.map_detection import target_probability
from refmodel.golden.radar.scene import Scene
from refmodel.quantize.design import quantize
from refmodel.readers.constellation import from_memory
from refmodel.readers.spec import as_spec, changed, with_settings
from refmodel.report.canvas import csv_text
from refmodel.runtime.executor import Executor, executor
from refmodel.runtime.progress import Progress, quiet
from refmodel.shaping.from_spec import IN_MEMORY, train_spec
from refmodel.spec import Spec
from refmodel.spec.unused_keys import unused_keys
from refmodel.store.constellation import constellation_json, decode_constellation, encode_constellation

SWEEP_CSV = "sweep.csv"
SWEEP_HTML = "sweep.html"

T = TypeVar("T")


class _KeyedSpec(NamedTuple):
    """A point's spec, and the names under which its training and its figures are saved."""

    spec: Spec
    training_key: str
    point_key: str


def sweep(
    spec: Spec | Mapping[str, Any],
    over: Mapping[str, Iterable[Any]],
    folder: Path | str | None = None,
    workers: int = 1,
    constellation: Constellation | None = None,
) -> list[dict[str, Any]]:
    """What `refmodel sweep` measures: a row of sweep.csv for each combination of the values of these dotted keys.

    With a `folder` it writes that command's files too, and resumes from them. `constellation` replaces training.
    """
    base, axes = as_spec(spec), axes_of(over)
    require(workers >= 1, f"workers is {workers}: give 1 or more")
    with TemporaryDirectory() as scratch, executor(workers) as pool:
        where = Path(folder or scratch)
        if constellation is not None:
            base = changed(base, {"constellation.file": str(_saved(constellation, where))})
        require(base.constellation.file != IN_MEMORY, "this spec's constellation came from memory: pass it again")
        return [dict(row.cells()) for row in run_sweep(base, axes, where, pool)]


def _saved(constellation: Constellation, folder: Path) -> Path:
    """As a file, which workers can read and a resumed sweep finds again."""
    text = constellation_json(from_memory(constellation))
    path = folder / SAVED / f"constellation-{digest(text.encode())}.json"
    with atomic_file(path, force=True) as file:
        file.write(text.encode())
    return path


def run_sweep(
    base: Spec, axes: SweepAxes, folder: Path, pool: Executor | None = None, progress: Progress = quiet
) -> list[SweepRow]:
    """Measure `base` at every point of the grid, write sweep.csv and sweep.html, and return the rows.

    A point may fail as a spec, in training or in being measured. Its row then says why, and the others go on.
    """
    check_folder(folder, [SWEEP_CSV, SWEEP_HTML])
    pool = pool or Executor()
    grid = grid_points(axes)
    training_store = SweepStore(folder, "training", SavedTraining)
    points = _past_stale_readings([_guarded(_keyed_spec, base, settings) for settings in grid], training_store)
    valid = [point for point in points if isinstance(point, _KeyedSpec)]
    for clause in unused_keys(*(point.spec for point in valid)):
        warnings.warn(clause, DesignWarning, stacklevel=2)

    to_train = {point.training_key: (point.spec,) for point in valid}
    trainings = _run_stage(training_store, _train, to_train, pool, progress)

    to_measure = {}
    for point in valid:
        training = trainings[point.training_key]
        if isinstance(training, SavedTraining):
            to_measure[point.point_key] = (point.spec, training)
    measured = _run_stage(SweepStore(folder, "points", PointFigures), _measure, to_measure, pool, progress)

    rows = [_row(settings, _outcome(point, trainings, measured)) for settings, point in zip(grid, points, strict=True)]
    files = {SWEEP_CSV: csv_text([row.cells() for row in rows]), SWEEP_HTML: sweep_page(base.name, list(axes), rows)}
    publish(folder, files, keep_others=True)
    return rows


def _keyed_spec(base: Spec, settings: dict[str, str]) -> _KeyedSpec:
    spec = with_settings(base, [f"{key}={text}" for key, text in settings.items()])
    return _KeyedSpec(spec, training_key(spec), point_key(spec))


def _past_stale_readings(
    points: list[_KeyedSpec | SweepFailure], store: SweepStore[SavedTraining]
) -> list[_KeyedSpec | SweepFailure]:
    """Give new keys to the points whose constellation file an earlier release read in another way, or refused."""
    file_specs = {
        point.training_key: point.spec
        for point in points
        if isinstance(point, _KeyedSpec) and point.spec.constellation.file
    }
    fresh_readings = {}
    for key, spec in file_specs.items():
        saved = store.read(key)
        if saved is None:
            continue
        fresh = _guarded(_train, spec)
        if saved_text(fresh) != saved_text(saved):
            fresh_readings[key] = fresh

    revised = []
    for point in points:
        if isinstance(point, _KeyedSpec) and point.training_key in fresh_readings:
            fresh = fresh_readings[point.training_key]
            point = _KeyedSpec(point.spec, revised_key(point.training_key, fresh), revised_key(point.point_key, fresh))
        revised.append(point)
    return revised


def _train(spec: Spec) -> SavedTraining:
    trained = train_spec(spec)
    encoded = [encode_constellation(constellation) for constellation in trained.constellations]
    return SavedTraining(constellations=encoded, limits=list(trained.limits))


def _measure(spec: Spec, training: SavedTraining) -> PointFigures:
    constellations = [decode_constellation(encoded) for encoded in training.constellations]
    design = quantize(spec, constellations, training.limits)
    losses = budget(design)
    scene = Scene.of(spec.ofdm, spec.scene)
    is_for_a_rate = spec.of_profile(0).link.data_rate is not None
    return PointFigures(
        gmi_float=losses.gmi_float,
        gmi_fixed=losses.gmi_fixed,
        gmi_loss=losses.gmi_loss,
        net_rate=losses.net_rate,
        kurtosis=losses.kurtosis,
        detection_probability=target_probability(spec, scene, design_figures(design)),
        sinr_loss_db=measured_sinr(design).sinr_loss_db,
        rom_bits=sum(table.bits for table in design.tables),
        cost=cost(design),
        modulation=design.profiles[0].modulation if is_for_a_rate else None,
        snr_db=design.snr_db() if is_for_a_rate else None,
    )


def _guarded(work: Callable[..., T], *arguments: object) -> T | SweepFailure:
    """Do the work without its warnings, and return its error in place of raising it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return work(*arguments)
    except MemoryError:  # the machine's fault, which must not be saved as the point's
        raise
    except InputError as error:
        return SweepFailure(error=str(error))
    except Exception as error:
        return SweepFailure(error=f"{type(error).__name__}: {error}")


def _run_stage(
    store: SweepStore[Saved], work: Callable[..., Saved], tasks: dict[str, tuple], pool: Executor, progress: Progress
) -> dict[str, Saved | SweepFailure]:
    """For each key of `tasks`: what the store holds, or else `work` of the key's arguments, which is then saved."""
    results = {}
    for key in tasks:
        saved = store.read(key)
        if saved is not None:
            results[key] = saved
    progress(store.stage, len(results), len(tasks))

    to_do = [key for key in tasks if key not in results]
    calls = [(work, *tasks[key]) for key in to_do]
    for index, result in pool.completed(_guarded, calls):
        key = to_do[index]
        store.write(key, result)
        results[key] = result
        progress(store.stage, len(results), len(tasks))
    return results


def _outcome(
    point: _KeyedSpec | SweepFailure,
    trainings: dict[str, SavedTraining | SweepFailure],
    measured: dict[str, PointFigures | SweepFailure],
) -> PointFigures | SweepFailure:
    """A point's figures, or the first failure on the way to them."""
    if isinstance(point, SweepFailure):
        return point
    training = trainings[point.training_key]
    if isinstance(training, SweepFailure):
        return training
    return measured[point.point_key]


def _row(settings: dict[str, str], outcome: PointFigures | SweepFailure) -> SweepRow:
    values = {key: _number_or_text(text) for key, text in settings.items()}
    if isinstance(outcome, SweepFailure):
        return SweepRow(values, figures=None, error=outcome.error)
    return SweepRow(values, figures=outcome)


def _number_or_text(text: str) -> int | float | str:
    for number_type in (int, float):
        try:
            return number_type(text)
        except ValueError:
            continue
    return text
