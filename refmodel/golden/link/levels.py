"""A constellation as weights on a product of levels of I and of Q, which makes sums over the received plane cheap.

The noise on I and on Q is independent. So whatever is received from a set of points has the distribution
G_I W G_Q^T, where W holds the set's probability at each pair of levels, and G is P(what is received | level) on one
axis. The cost follows the number of levels, and not that of the points: 4096-QAM has 64 on each axis.

Points that share no coordinates get levels another way. Gaussian noise is the sum of two independent halves, and the
first half carries each point to a lattice of levels. The trapezoid rule makes that exact to about 1e-12.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from refmodel.constellation import Constellation
from refmodel.golden.channel import axis_sigma

_HALF_THE_NOISE_DB = 10 * np.log10(2)
_LATTICE_STEP = 0.55  # in standard deviations of half the noise
_LATTICE_REACH = 14  # in steps, from a point to its last level
_MOST_DENSE_POINTS = 256


class AxisLevels(NamedTuple):
    """The levels of I, or of Q."""

    values: np.ndarray
    """(levels,), ascending."""
    shares: np.ndarray | sparse.csc_array
    """(levels, points): P(level | point). Sparse only for many points, since a sparse product is slow to start."""
    snr_db: float
    """The SNR that gives the noise which is still to be added to a level."""


class Levels:
    """The points of a constellation that are ever sent, on their way through the channel."""

    def __init__(self, constellation: Constellation, snr_db: float) -> None:
        self._probabilities = constellation.probabilities
        self._sent = np.flatnonzero(constellation.probabilities > 0)
        points = constellation.points[self._sent]
        self.i = _axis_levels(points.real, snr_db)
        self.q = _axis_levels(points.imag, snr_db)

    def weights(self, members: np.ndarray | int = 1) -> np.ndarray:
        """(I levels, Q levels): P(these levels, and the point sent is a member). `members` is 1 or 0 for each label."""
        probabilities = (self._probabilities * members)[self._sent]
        if isinstance(self.i.shares, np.ndarray):
            return (self.i.shares * probabilities) @ self.q.shares.T
        members_shares = self.i.shares @ sparse.diags_array(probabilities)
        return (members_shares @ self.q.shares.T).toarray()


def _axis_levels(coordinates: np.ndarray, snr_db: float) -> AxisLevels:
    """The distinct coordinates, or the lattice if that has fewer levels."""
    as_they_are = _gathered(coordinates[:, None], np.ones((len(coordinates), 1)), snr_db)

    half_noise_db = snr_db + _HALF_THE_NOISE_DB
    pitch = _LATTICE_STEP * axis_sigma(half_noise_db)
    steps = np.rint(coordinates / pitch)[:, None] + np.arange(-_LATTICE_REACH, _LATTICE_REACH + 1)
    distances = (steps - coordinates[:, None] / pitch) * _LATTICE_STEP
    shares = np.exp(-0.5 * distances**2) * _LATTICE_STEP / np.sqrt(2 * np.pi)
    on_a_lattice = _gathered(steps * pitch, shares, half_noise_db)

    return min(as_they_are, on_a_lattice, key=lambda axis: len(axis.values))


def _gathered(places: np.ndarray, shares: np.ndarray, snr_db: float) -> AxisLevels:
    """Each point lies at some places, with a share at each; both are (points, places). Equal places are one level."""
    values, level = np.unique(places.ravel(), return_inverse=True)
    point = np.repeat(np.arange(len(places)), places.shape[1])
    shape = (len(values), len(places))
    if len(places) > _MOST_DENSE_POINTS:
        return AxisLevels(values, sparse.csc_array((shares.ravel(), (level, point)), shape=shape), snr_db)
    matrix = np.zeros(shape)
    matrix[level, point] = shares.ravel()
    return AxisLevels(values, matrix, snr_db)
