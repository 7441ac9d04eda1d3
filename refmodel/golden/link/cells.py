"""How likely a noisy I or Q is to fall into each cell of a quantizer. A cell is the interval that gives one code."""

import numpy as np
from scipy.special import ndtr

from refmodel.golden.channel import axis_sigma

_NEGLIGIBLE = 1e-100  # smaller probabilities count as 0, because their products would be denormal and slow


def cell_probabilities(low: np.ndarray, high: np.ndarray, coordinates: np.ndarray, snr_db: float) -> np.ndarray:
    """P(low < coordinate + noise < high), of shape (cells, points).

    `low` and `high` (cells,) are the edges of the cells, and `coordinates` (points,) the I or the Q of each point.
    """
    sigma = axis_sigma(snr_db)
    low_sigmas = (low[:, None] - coordinates) / sigma
    high_sigmas = (high[:, None] - coordinates) / sigma
    # A cell above the point is mirrored into the lower tail, where ndtr keeps its relative precision.
    side = np.where(low_sigmas > 0, -1.0, 1.0)
    mass = np.abs(ndtr(side * high_sigmas) - ndtr(side * low_sigmas))
    return np.where(mass < _NEGLIGIBLE, 0.0, mass)


def nearest_cells(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The low and the high edge of the cell that rounds to each ascending level. The outer cells take the tails."""
    midpoints = (levels[1:] + levels[:-1]) / 2
    edges = np.concatenate([[-np.inf], midpoints, [np.inf]])
    return edges[:-1], edges[1:]
