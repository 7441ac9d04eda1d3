"""The range-Doppler map of M OFDM symbols, its detector in two dimensions, and its list of targets.

A map has a row for each velocity and a column for each range bin, and both axes are cyclic. The rows rise from the
velocity bin -(M // 2), so a target at rest lies in row M // 2.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

from refmodel.golden.radar.one_symbol import level, window
from refmodel.spec import Spec
from refmodel.spec.doppler import DopplerSpec

_MOST_SPREAD = 8
_DEEPEST_DROP = 2.0**-5
"""A neighbour that is weaker than this share of the peak lies near a null, where its logarithm says little."""


class Peaks(NamedTuple):
    """The targets of one map, nearest first. Each array is (targets,)."""

    range_bins: np.ndarray
    velocity_bins: np.ndarray
    """Both are interpolated."""
    power: np.ndarray


def doppler_window(doppler: DopplerSpec) -> np.ndarray:
    """(M,): the weight of each symbol. They add up to 1, so an echo is as strong in the map as in one symbol."""
    taper = window(doppler, doppler.symbols)
    return taper / taper.sum()


def doppler_spectrum(profiles: np.ndarray, doppler: DopplerSpec) -> np.ndarray:
    """The complex range profiles of M symbols (M, bins) -> the map's amplitudes (M, bins).

    What stands still is the mean over the symbols, weighted by the window. A plain mean would take in a little of
    every moving target, and put a ghost of it at rest.
    """
    taper = doppler_window(doppler)
    moving = profiles - taper @ profiles if doppler.remove_static else profiles
    spectrum = fft.ifft(moving * taper[:, None], axis=0, norm="forward")  # the phase of a receding echo falls
    return fft.fftshift(spectrum, axes=0)


def cross(spec: Spec) -> np.ndarray:
    """(cells, 2): the reference cells as rows and columns from the cell under test. The first half lead it."""
    farther = spec.cfar.guard + 1 + np.arange(spec.cfar.window // 2)
    faster = spec.geometry.doppler_guard + 1 + np.arange(spec.geometry.doppler_window // 2)
    lead = np.array([(0, columns) for columns in farther] + [(rows, 0) for rows in faster])
    return np.concatenate([lead, -lead])


def map_levels(power: np.ndarray, spec: Spec, columns: np.ndarray) -> np.ndarray:
    """What the CFAR's factor multiplies, for each cell in these columns of a map (M, N): (M, columns)."""
    symbols, size = power.shape
    row_steps, column_steps = cross(spec).T
    reference_columns = (columns[:, None] + column_steps) % size
    # A row at a time, since each cell has many reference cells.
    rows = (power[(row + row_steps) % symbols, reference_columns] for row in range(symbols))
    return np.array([level(cells, spec.cfar) for cells in rows])


def spread(spec: Spec) -> int:
    """How many range bins on each side belong to the same target: the guard cells, which its main lobe fills."""
    return min(max(spec.cfar.guard, 1), _MOST_SPREAD)


def peaks(power: np.ndarray, detected: np.ndarray, spec: Spec) -> Peaks:
    """One for each detection that no neighbour exceeds. `power` is (M, N), and `detected` (M, the searched bins).

    Where static echoes are removed, the row at rest is empty. The rows beside it then count as neighbours.
    """
    symbols, size = power.shape
    velocity_bins = np.arange(symbols) - symbols // 2
    if spec.doppler.has_map and spec.doppler.remove_static:
        is_kept = velocity_bins != 0
        power, detected, velocity_bins = power[is_kept], detected[is_kept], velocity_bins[is_kept]

    found = []
    for searched, row in np.argwhere(detected.T):
        column = spec.geometry.searched_bins[searched]
        rows = (row + np.arange(-1, 2)) % len(power)
        columns = column + np.arange(-spread(spec), spread(spec) + 1)
        if not spec.doppler.has_map and columns[-1] >= size:
            continue  # these last cells hold the sidelobes of an echo at no distance
        columns = columns % size if spec.doppler.has_map else abs(columns)  # bin 0 has no nearer neighbour
        around = power[np.ix_(rows, columns)]
        along_range = around[1]
        square = around[:, spread(spec) - 1 : spread(spec) + 2]
        peak = power[row, column]
        if peak >= max(along_range.max(), square.max()):
            velocity = (velocity_bins[row] + _offset(square[:, 1]) + symbols / 2) % symbols - symbols / 2
            found.append((column + _offset(square[1]), velocity, peak))
    return Peaks(*np.reshape(found, (-1, 3)).T)


def _offset(three_powers: np.ndarray) -> float:
    """Where a parabola through their logarithms has its top, in bins from the middle one."""
    before, peak, after = three_powers
    drop_before, drop_after = -np.log(np.maximum(np.array([before, after]) / peak, _DEEPEST_DROP))
    total = drop_before + drop_after
    return float((drop_before - drop_after) / (2 * total)) if total else 0.0
