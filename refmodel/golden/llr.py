"""Exact log-likelihood ratios."""

import numpy as np
from numpy.typing import ArrayLike

from refmodel.constellation import Constellation
from refmodel.golden.channel import noise_variance

CERTAIN = 690.0
"""|LLR| is limited to this: beyond it the less likely value underflows in float64, or is never sent."""

_CHUNK = 4096


def exact_llrs(constellation: Constellation, received: ArrayLike, snr_db: float) -> np.ndarray:
    """ln P(0 | y) / P(1 | y) in nats, priors included. Complex (...) -> (..., bits), always finite."""
    received = np.asarray(received, dtype=np.complex128)
    sent = constellation.probabilities > 0
    points, ones = constellation.points[sent], constellation.label_bits[sent].astype(float)
    variance = noise_variance(snr_db)
    # -|y - x|^2 without |y|^2, which is the same for every point.
    slope = 2 * np.stack([points.real, points.imag]) / variance
    offset = np.log(constellation.probabilities[sent]) - np.abs(points) ** 2 / variance
    pairs = np.stack([received.real.ravel(), received.imag.ravel()], axis=-1)
    llrs = np.empty((len(pairs), constellation.bits))
    for start in range(0, len(pairs), _CHUNK):
        metric = pairs[start : start + _CHUNK] @ slope + offset
        weight = np.exp(np.maximum(metric - metric.max(axis=1, keepdims=True), -CERTAIN - 10))
        with np.errstate(divide="ignore"):
            llrs[start : start + _CHUNK] = np.log(weight @ (1 - ones)) - np.log(weight @ ones)
    return llrs.clip(-CERTAIN, CERTAIN).reshape(*received.shape, constellation.bits)
