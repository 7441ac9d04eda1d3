"""The codes of a demapper's input that a sum runs over, and how likely each is."""

from typing import NamedTuple

import numpy as np

from refmodel.constellation import Constellation
from refmodel.fixed.format import Format
from refmodel.golden.channel import axis_sigma
from refmodel.golden.link.cells import cell_probabilities
from refmodel.golden.link.levels import AxisLevels

_REACH_SIGMAS = 8
"""Codes that lie more standard deviations than this beyond the outermost point are left out."""


class AxisCodes(NamedTuple):
    """Some codes of I, or of Q."""

    fmt: Format
    codes: np.ndarray
    weights: np.ndarray
    """How many codes each stands for."""

    def given(self, levels: AxisLevels) -> np.ndarray:
        """P(code | level), of shape (codes, levels). The end codes take all that saturates."""
        low = np.where(self.codes == self.fmt.min, -np.inf, self.fmt.values(self.codes - 0.5))
        high = np.where(self.codes == self.fmt.max, np.inf, self.fmt.values(self.codes + 0.5))
        mass = cell_probabilities(low, high, levels.values, levels.snr_db) * self.weights[:, None]
        return mass / np.maximum(mass.sum(axis=0), 1e-300)


def reached_codes(fmt: Format, constellation: Constellation, snr_db: float) -> tuple[int, int]:
    """The lowest and the highest code that the noise reaches."""
    farthest = constellation.spread + _REACH_SIGMAS * axis_sigma(snr_db)
    reach = int(min(farthest / fmt.lsb + 1, -fmt.min))
    return -reach, min(reach, fmt.max)
