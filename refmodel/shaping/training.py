"""From a goal to a constellation."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import minimize

from refmodel.constellation import Constellation, gpas, psk, qam
from refmodel.errors import require
from refmodel.golden import rates
from refmodel.shaping.goal import Goal


def train(goal: Goal, progress: Callable[[str], None] | None = None) -> Constellation:
    if goal.family in ("qam", "psk"):
        return (qam if goal.family == "qam" else psk)(goal.bits)
    require(goal.family in ("gpas", "auto"), f"the {goal.family} family cannot be trained yet")
    rings, limit = 1 << goal.amplitude_bits, goal.kurtosis or 100

    def shaped(roots: np.ndarray) -> Constellation:
        weights = np.where(roots**2 < 1e-7, 0, roots**2)
        return gpas(goal.amplitude_bits, goal.bits - goal.amplitude_bits, weights / weights.sum())

    def loss(roots: np.ndarray) -> float:
        return -getattr(rates, goal.metric)(shaped(roots), goal.snr_db)

    found = [np.eye(rings)[-1]]
    for centre in np.linspace(0.4, 1, 4) * rings if limit > 1 and rings > 1 else ():
        start = np.exp(-(((np.arange(1, rings + 1) - centre) / rings * 2) ** 2))
        constraint = {"type": "ineq", "fun": lambda roots: limit - shaped(roots).kurtosis}
        found.append(minimize(loss, start, method="SLSQP", constraints=constraint, tol=1e-8).x)
    return shaped(min((roots for roots in found if shaped(roots).kurtosis <= limit + 1e-6), key=loss))
