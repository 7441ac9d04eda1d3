"""Two functions that the sums over the received plane spend their time in, from numpy's vectorised exp and log."""

import numpy as np

_LEAST_NORMAL = np.finfo(float).tiny


def softplus(x: np.ndarray) -> np.ndarray:
    """ln(1 + e^x), without overflow. For an LLR x it is what a sent 1 costs, in nats."""
    return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))


def entropy_nats(mass: np.ndarray) -> float:
    """The sum of -p ln p over probabilities of any shape. A probability of 0 adds nothing."""
    return -float(np.vdot(mass, np.log(np.maximum(mass, _LEAST_NORMAL))))
