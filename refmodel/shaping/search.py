"""The best member of one family: a population on a coarse grid, then its best few on a fine one."""

import numpy as np
import torch
from torch import Tensor

from refmodel.shaping.bfgs import Bfgs
from refmodel.shaping.families import Family
from refmodel.shaping.goal import Goal
from refmodel.shaping.limit import projected, violation
from refmodel.shaping.rates import Rate

_COARSE, _FINE = 1.0, 0.6  # node spacing in noise deviations
_STEPS = 20  # between updates of the multiplier
_WORK = 2e6  # for one step of the whole population; it bounds time and memory
_TIE = 1e-5  # bit


def search(family: Family, goal: Goal, generations: int, seeds: Tensor | None = None) -> Tensor:
    """One row of parameters within the limit, and no worse than any seed within it."""
    rng = np.random.default_rng(goal.seed)
    coarse, fine, ring = Rate(goal, _COARSE), Rate(goal, _FINE), family.ring()
    seeds = ring[:0] if seeds is None else seeds
    size = ring.shape[1]
    count = int(np.clip(_WORK / (coarse.work(family.shape(ring)) + size**2), 4, 64))

    # A probability of exactly zero, or an exact symmetry, has no gradient to leave by.
    population = torch.cat([family.shaken(seeds, 0.02, rng), family.starts(count, rng)])
    elite = _climb(family, coarse, population, rounds=4)[: max(count // 8, 2)]
    for _ in range(generations):
        children = family.mutated(elite[torch.arange(count) % len(elite)], rng)
        elite = _climb(family, coarse, torch.cat([elite, children]), rounds=4)[: max(count // 8, 2)]
    finalists = _climb(family, fine, elite[: max(count // 16, 1)], rounds=10)

    candidates = projected(family, torch.cat([ring, family.uniform(), seeds, finalists]), goal.kurtosis)
    rates = torch.cat([fine(family.shape(row[None])) for row in candidates])
    return candidates[rates >= rates.max() - _TIE][0]


def _climb(family: Family, rate: Rate, parameters: Tensor, rounds: int) -> Tensor:
    """Each row towards its local optimum, by an augmented Lagrangian. Returns the distinct ones, best first."""
    limit = rate.goal.kurtosis
    multiplier = torch.zeros(len(parameters), dtype=torch.float64)
    stiffness = torch.full_like(multiplier, 100)

    def loss(rows: Tensor) -> Tensor:
        shape = family.shape(rows)
        force = (multiplier + stiffness * violation(shape, limit)).relu()
        return force.square() / (2 * stiffness) - rate(shape)

    bfgs = Bfgs(parameters)
    for _ in range(rounds):
        bfgs.descend(loss, _STEPS)
        beyond = violation(family.shape(bfgs.position), limit)
        multiplier = (multiplier + stiffness * beyond).relu()
        stiffness = torch.where(beyond > 1e-3, 2 * stiffness, stiffness)

    # The multiplier is the price in bits of the rest of the way to the limit.
    worth = rate(family.shape(bfgs.position)) - multiplier * beyond.relu()
    worth, order = worth.sort(descending=True, stable=True)
    distinct = worth.diff(prepend=worth[:1] + 1) < -_TIE
    return bfgs.position[order[distinct]]
