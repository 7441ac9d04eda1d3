"""The theory of `detection` for a range-Doppler map, and the formulas for whichever of the two a spec has."""

from functools import lru_cache

import numpy as np

from refmodel.golden.radar import detection
from refmodel.golden.radar.filters import FilterFigures
from refmodel.golden.radar.one_symbol import window
from refmodel.golden.radar.range_doppler import cross, doppler_spectrum, doppler_window
from refmodel.golden.radar.scene import Echo, Scene
from refmodel.spec import Spec
from refmodel.spec.cfar import CfarSpec


def target_probability(spec: Spec, scene: Scene, figures: FilterFigures) -> float:
    """P_D of the scene's target in its own cell: of a map if the spec has one, and otherwise of one symbol."""
    if not spec.doppler.has_map:
        return detection.detection_probability(scene, spec.radar, spec.cfar, *figures)
    row = row_of(spec, scene.target)
    if row not in _listed_rows(spec) or scene.target.cell not in spec.geometry.searched_bins:
        return 0.0
    row_steps, column_steps = _with_the_tested_cell(spec).T
    rows = (row + row_steps) % spec.doppler.symbols
    columns = (scene.target.cell + column_steps) % spec.ofdm.fft_size
    floor_amplitude = np.sqrt(detection.floor_w(scene, *figures))
    seen = [map_response(spec, scene, echo)[rows, columns] / floor_amplitude for echo in scene.echoes]
    return detection.among_echoes(spec.cfar, _noise_covariances(spec, [row])[0], scene, seen, map_factor(spec))


@lru_cache(maxsize=16)
def map_factor(spec: Spec, seed: int = 0) -> float:
    """The factor that gives `cfar.pfa` in a map of noise alone, in the mean over the rows that are listed.

    They differ only if static echoes are removed: a cross that reaches the empty row at rest has a lower level.
    """
    rows = _listed_rows(spec) if spec.doppler.remove_static else [0]
    covariances = _noise_covariances(spec, rows)
    return _factor(spec.cfar, covariances.tobytes(), covariances.shape, seed)


@lru_cache(maxsize=2)
def _factor(cfar: CfarSpec, covariances: bytes, shape: tuple[int, ...], seed: int) -> float:
    """Cached by the covariances, which all the specs of a word-length search share."""
    return detection.factor_for(cfar, np.frombuffer(covariances, complex).reshape(shape), seed=seed)


def row_of(spec: Spec, echo: Echo) -> int:
    """The row of the map in which an echo peaks."""
    symbols = spec.doppler.symbols
    return (round(echo.velocity_mps / spec.geometry.bin_mps) + symbols // 2) % symbols


def map_response(spec: Spec, scene: Scene, echo: Echo) -> np.ndarray:
    """(M, N): `detection.response` over the map. It leaves out that the echo's range changes meanwhile."""
    by_range = detection.response(scene, echo, window(spec.radar, spec.grid.used))
    if not spec.doppler.has_map:
        return by_range[None]
    starts_s = np.arange(spec.doppler.symbols) * spec.map_symbol_s
    turning = np.exp(2j * np.pi * echo.doppler_hz * starts_s)
    by_velocity = doppler_spectrum(turning[:, None], spec.doppler) / np.linalg.norm(doppler_window(spec.doppler))
    return by_velocity * by_range


def echoes_on_map_w(spec: Spec, scene: Scene) -> np.ndarray:
    """(M, N): the mean power of all echoes in each cell, without the floor. Without a map, it is the range profile."""
    return np.sum([abs(map_response(spec, scene, echo)) ** 2 for echo in scene.echoes], axis=0)


def far_bins(scene: Scene, among: range) -> np.ndarray:
    """The half of these range bins that lie farthest from every echo, where the floor is measured."""
    size = scene.ofdm.fft_size
    bins = np.array(among)
    past_echo = (bins[:, None] - [echo.cell for echo in scene.echoes]) % size
    distance = np.minimum(past_echo, size - past_echo).min(axis=1)
    farthest_first = bins[np.argsort(-distance, kind="stable")]
    return farthest_first[: max(len(bins) // 2, 1)]


def far_cells(spec: Spec, scene: Scene) -> np.ndarray:
    """(M, N): True in `far_bins`. In a map they are searched ones, without the rows that static echoes leave empty."""
    symbols = spec.doppler.symbols
    size = spec.ofdm.fft_size
    is_far = np.zeros((symbols, size), bool)
    is_far[:, far_bins(scene, spec.geometry.searched_bins if spec.doppler.has_map else range(size))] = True
    if spec.doppler.has_map and spec.doppler.remove_static:
        is_far[symbols // 2 - 1 : symbols // 2 + 2] = False
    return is_far


def _with_the_tested_cell(spec: Spec) -> np.ndarray:
    return np.concatenate([[(0, 0)], cross(spec)])


def _listed_rows(spec: Spec) -> list[int]:
    symbols = spec.doppler.symbols
    return [row for row in range(symbols) if row != symbols // 2 or not spec.doppler.remove_static]


def _noise_covariances(spec: Spec, tested_rows: list[int]) -> np.ndarray:
    """(tested rows, cells, cells): between a cell under test and its reference cells, for noise of unit variance."""
    doppler = spec.doppler
    of_each_symbol = doppler_spectrum(np.eye(doppler.symbols), doppler) / np.linalg.norm(doppler_window(doppler))
    between_rows = of_each_symbol @ of_each_symbol.conj().T

    row_steps, column_steps = _with_the_tested_cell(spec).T
    rows = (np.array(tested_rows)[:, None] + row_steps) % doppler.symbols
    taper = window(spec.radar, spec.grid.used)
    by_range = detection.noise_covariance(taper, spec.ofdm.fft_size, column_steps)
    return between_rows[rows[:, :, None], rows[:, None, :]] * by_range
