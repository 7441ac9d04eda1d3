"""How often a CFAR detects when strong steady echoes lie among its cells, by seeded sampling of those cells.

`gaussian_cfar` takes every echo for Gaussian. A steady one never fades, so it masks more surely than that.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from refmodel.golden.channel import complex_noise
from refmodel.golden.radar.gaussian_cfar import covariance_root
from refmodel.golden.radar.one_symbol import level
from refmodel.spec.cfar import CfarSpec

_MOST_SAMPLES = 2_000_000  # draws times cells
_MOST_DRAWS = 50_000
_DRAWS_AT_ONCE = 512  # so that their cells stay in the cache


def sampled_detections(
    cfar: CfarSpec, covariance: np.ndarray, steady: Sequence[np.ndarray], side: str | None, factor: float
) -> float:
    """The share of draws in which the cell under test is detected.

    The cells are that one, those that lead it, and those that lag. `covariance` is that of their Gaussian part, and
    `steady` holds each steady echo's amplitude in them. `side` is "lead" or "lag" where only one is used.
    """
    to_cells = np.vstack([covariance_root(covariance).T, *steady])
    draws = _draws(len(covariance), len(steady))

    detections = 0
    for start in range(0, len(draws), _DRAWS_AT_ONCE):
        cells = draws[start : start + _DRAWS_AT_ONCE] @ to_cells
        power = cells.real**2 + cells.imag**2
        detections += int(np.count_nonzero(power[:, 0] > factor * level(power[:, 1:], cfar, side)))
    return detections / len(draws)


@lru_cache(maxsize=2)
def _draws(cells: int, echoes: int) -> np.ndarray:
    """(draws, cells + echoes): white noise for each cell, and then a phasor for each steady echo.

    They take longer to draw than to use, and a report uses the same ones many times.
    """
    rng = np.random.default_rng(0)
    count = min(_MOST_SAMPLES // cells, _MOST_DRAWS)
    noise = complex_noise(rng, (count, cells))
    phasors = np.exp(2j * np.pi * rng.random((count, echoes)))
    return np.hstack([noise, phasors])
