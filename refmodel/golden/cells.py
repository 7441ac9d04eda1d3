"""The probabilities of a quantiser's cells."""

import numpy as np
from scipy.special import ndtr

from refmodel.golden.channel import axis_sigma


def cell_probabilities(low: np.ndarray, high: np.ndarray, coordinates: np.ndarray, snr_db: float) -> np.ndarray:
    """(cells, points): the probability that a coordinate plus noise lies between `low` and `high`."""
    a, b = ((edge[:, None] - coordinates) / axis_sigma(snr_db) for edge in (low, high))
    side = np.where(a > 0, -1.0, 1.0)  # work in the lower tail, where ndtr keeps its relative precision
    mass = np.abs(ndtr(side * b) - ndtr(side * a))
    return np.where(mass < 1e-100, 0.0, mass)  # denormal products are slow


def nearest_cells(levels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The edges of the cells that round to these ascending levels. The outer cells take the tails."""
    edges = np.concatenate([[-np.inf], (levels[1:] + levels[:-1]) / 2, [np.inf]])
    return edges[:-1], edges[1:]
