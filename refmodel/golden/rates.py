"""MI and GMI in bit/symbol, without sampling.

The noise is separable, so the density of any weighted set of points on a grid is one matrix product,
G_I diag(weights) G_Q^T. The trapezoid rule converges exponentially on such smooth, fast-decaying integrands.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import entr

from refmodel.constellation import Constellation
from refmodel.golden.channel import axis_sigma

_STEP, _REACH = 0.4, 7.0  # in noise standard deviations


def _axis(coordinates: np.ndarray, sigma: float) -> tuple[np.ndarray, np.ndarray]:
    """The lattice nodes near any coordinate, and the probability of each node given each coordinate."""
    reach = int(_REACH / _STEP) + 1
    nodes = np.unique(np.rint(coordinates / (_STEP * sigma))[:, None] + np.arange(-reach, reach + 1)) * _STEP * sigma
    distance = np.minimum(np.abs(nodes[:, None] - coordinates) / sigma, 20)  # keeps products clear of denormals
    return nodes, np.exp(-0.5 * distance**2) * _STEP / np.sqrt(2 * np.pi)


class _Grid:
    def __init__(self, constellation: Constellation, snr_db: float) -> None:
        sent = constellation.probabilities > 0
        self.prior, self.ones = constellation.probabilities[sent], constellation.label_bits[sent].T
        self.i, self.given_i = _axis(constellation.points[sent].real, axis_sigma(snr_db))
        self.q, self.given_q = _axis(constellation.points[sent].imag, axis_sigma(snr_db))

    def mass(self, members: np.ndarray | int = 1) -> np.ndarray:
        """P(node, the point sent is one of `members`)."""
        return (self.given_i * (self.prior * members)) @ self.given_q.T

    def entropy(self, members: np.ndarray | int = 1) -> float:
        return float(entr(self.mass(members)).sum() / np.log(2))


def mi(constellation: Constellation, snr_db: float) -> float:
    """I(X; Y) = h(Y) - h(noise)."""
    return _Grid(constellation, snr_db).entropy() - float(np.log2(2 * np.pi * np.e / _STEP**2))


def gmi(constellation: Constellation, snr_db: float, clip: bool = True) -> float:
    """[H(B) - sum over bits of H(B_m | Y)]+, the rate of bit-metric decoding with exact LLRs."""
    grid = _Grid(constellation, snr_db)
    received = grid.entropy()
    equivocation = sum(grid.entropy(ones) + grid.entropy(1 - ones) - received for ones in grid.ones)
    return max(constellation.entropy - equivocation, 0.0 if clip else -np.inf)


def gmi_with(demapper: Callable[[np.ndarray], np.ndarray], constellation: Constellation, snr_db: float) -> float:
    """The GMI of a float demapper, complex (...) -> (..., bits), with its LLRs taken as they are."""
    grid = _Grid(constellation, snr_db)
    llrs = np.moveaxis(demapper(grid.i[:, None] + 1j * grid.q), -1, 0)
    cost = sum(
        (grid.mass(1 - ones) * np.logaddexp(0, -llr) + grid.mass(ones) * np.logaddexp(0, llr)).sum()
        for ones, llr in zip(grid.ones, llrs, strict=True)
    )
    return max(constellation.entropy - float(cost / np.log(2)), 0.0)


def symbol_costs(constellation: Constellation, labels: np.ndarray, llrs: np.ndarray) -> np.ndarray:
    """Sum over bits of log2(1 + exp(-(1 - 2b) LLR)). The entropy less their mean estimates the GMI."""
    return np.logaddexp(0, (2 * constellation.label_bits[labels] - 1) * llrs).sum(axis=-1) / np.log(2)
