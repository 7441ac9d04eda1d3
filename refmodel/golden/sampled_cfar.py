"""How often a CFAR detects when strong steady echoes lie among its cells, by seeded sampling of those cells.

`gaussian_cfar` takes every echo for Gaussian. A steady one never fades, so it masks more surely than that.
"""

from collections.abc import Sequence

import numpy as np

from refmodel.golden.channel import complex_noise
from refmodel.golden.radar import level
from refmodel.spec import CfarSpec

_MOST_SAMPLES = 2_000_000  # draws times cells
_MOST_DRAWS = 50_000


def sampled_detections(
    cfar: CfarSpec, covariance: np.ndarray, steady: Sequence[np.ndarray], side: str | None, factor: float
) -> float:
    """The share of draws in which the cell under test is detected.

    The cells are that one, those that lead it, and those that lag. `covariance` is that of their Gaussian part, and
    `steady` holds each steady echo's amplitude in them. `side` is "lead" or "lag" where only one is used.
    """
    rng = np.random.default_rng(0)
    draws = min(_MOST_SAMPLES // len(covariance), _MOST_DRAWS)
    variances, axes = np.linalg.eigh(covariance)
    root = (axes * np.sqrt(variances.clip(0))) @ axes.conj().T  # it changes smoothly with the covariance
    cells = complex_noise(rng, (draws, len(covariance))) @ root.T
    cells += np.exp(2j * np.pi * rng.random((draws, len(steady)))) @ np.array(steady)

    power = cells.real**2 + cells.imag**2
    return float(np.mean(power[:, 0] > factor * level(power[:, 1:], cfar, side)))
