"""The best member of one family: a population climbs on a coarse grid, then its best few on a fine one."""

from dataclasses import replace

import numpy as np
import torch
from torch import Tensor

from refmodel.shaping.bfgs import Bfgs
from refmodel.shaping.families import Family
from refmodel.shaping.goal import LOOSEST_LIMIT, Goal
from refmodel.shaping.limits import projected, violations
from refmodel.shaping.objective import Objective

_TIE = 1e-5  # rates that differ by less count as equal, in bit/symbol

# The size of the population.
_WORK = 2e6  # for one step of all its members, in the units of `Objective.work`; it bounds time and memory
_MIRRORED_STARTS = (9, 64)  # the fewest and the most
_UNMIRRORED_STARTS = (1, 32)
_LEAST_TO_BREED = 3  # members that the work allows; with fewer there are no further generations
_STARTS_PER_ELITE = 8
_LEAST_ELITE = 2
_STARTS_PER_FINALIST = 16
_PROBE_STARTS = 9
_SEED_NOISE = 0.02  # relative to the parameters

# A climb is some rounds of BFGS. The multiplier of each limit is updated after each.
_STEPS_PER_ROUND = 20
_PROBE_ROUNDS = 3
_COARSE_ROUNDS = 4
_FINE_ROUNDS = 8
_COARSE_TOLERANCE = 3e-7  # the gain in bit/symbol that is not worth a step
_FINE_TOLERANCE = 1e-9
_FIRST_STIFFNESS = 100
_STUBBORN_VIOLATION = 1e-3  # a member that ends a round further beyond the limit has its stiffness doubled


def search(family: Family, goal: Goal, generations: int, seeds: Tensor | None = None) -> Tensor:
    """The best row (parameters,) that is found within the goal's limit.

    In each of `generations`, the best members so far are mutated and climb again. `seeds` (rows, parameters) join the
    random starts, and the result is no worse than any of them that is within the limit.
    """
    rng = np.random.default_rng(goal.seed)
    coarse = Objective(goal, fine=False)
    fine = Objective(goal, fine=not goal.is_rough)
    ring = family.ring()
    if seeds is None:
        seeds = ring.new_empty(0, ring.shape[1])

    affordable = _affordable_members(family, coarse)
    fewest, most = _MIRRORED_STARTS if family.batch(ring).mirrored else _UNMIRRORED_STARTS
    count = fewest if goal.is_rough else min(max(affordable, fewest), most)
    elite_count = max(count // _STARTS_PER_ELITE, _LEAST_ELITE)
    finalist_count = max(count // _STARTS_PER_FINALIST, 1)
    if affordable < _LEAST_TO_BREED or goal.is_rough:
        generations = 0

    # A probability of exactly zero, or an exact symmetry, has no gradient to leave by. So the seeds are shaken.
    population = torch.cat([family.shaken(seeds, _SEED_NOISE, rng), family.starts(count, rng)])
    elite = _climb(family, coarse, population, _COARSE_ROUNDS)[:elite_count]
    for _ in range(generations):
        parents = elite[torch.arange(count) % len(elite)]
        population = torch.cat([elite, family.mutated(parents, rng)])
        elite = _climb(family, coarse, population, _COARSE_ROUNDS)[:elite_count]
    finalists = elite if goal.is_rough else _climb(family, fine, elite[:finalist_count], _FINE_ROUNDS)

    # The simplest come first, and so win a tie.
    candidates = projected(family, torch.cat([ring, family.uniform(), seeds, finalists]), goal)
    rates = torch.cat([fine(family.batch(row[None])) for row in candidates])
    among_best = rates >= rates.max() - _TIE
    return candidates[among_best][0]


def natural_kurtosis(family: Family, goal: Goal) -> float:
    """A quick estimate of the kurtosis that the family takes under the loosest limit."""
    starts = family.starts(_PROBE_STARTS, np.random.default_rng(goal.seed))
    objective = Objective(replace(goal, kurtosis=LOOSEST_LIMIT), fine=False)
    best = _climb(family, objective, starts, _PROBE_ROUNDS)[:1]
    return 1 + float(family.batch(best).excess())


def _affordable_members(family: Family, objective: Objective) -> int:
    """How many members can take a step within _WORK."""
    member = family.ring()
    curvature_work = 2 * member.shape[1] ** 2  # BFGS reads and updates a square matrix
    return int(_WORK / (objective.work(family.batch(member)) + curvature_work))


def _climb(family: Family, objective: Objective, parameters: Tensor, rounds: int) -> Tensor:
    """Move each row towards its local optimum within the limit. Returns the distinct results, best first.

    The method is an augmented Lagrangian. Each member minimizes max(0, multiplier + stiffness violation)^2 /
    (2 stiffness) - rate, with such a term for each limit, whose multiplier settles at its price in bit/symbol.
    """
    goal = objective.goal
    multiplier = torch.zeros_like(violations(family.batch(parameters), goal))
    stiffness = torch.full_like(multiplier, _FIRST_STIFFNESS)

    def loss(members: Tensor, rows: Tensor) -> Tensor:
        batch = family.batch(rows)
        force = (multiplier[members] + stiffness[members] * violations(batch, goal)).relu()
        penalty = force.square() / (2 * stiffness[members])
        return penalty.sum(1) - objective(batch)

    bfgs = Bfgs(parameters, _FINE_TOLERANCE if objective.fine else _COARSE_TOLERANCE)
    for _ in range(rounds):
        bfgs.descend(loss, _STEPS_PER_ROUND)
        beyond = violations(family.batch(bfgs.position), goal)
        multiplier = (multiplier + stiffness * beyond).relu()
        stiffness = torch.where(beyond > _STUBBORN_VIOLATION, 2 * stiffness, stiffness)

    # A member that is still beyond the limit is charged for the rest of the way.
    worth = objective(family.batch(bfgs.position)) - (multiplier * beyond.relu()).sum(1)
    return _distinct_best_first(bfgs.position, worth)


def _distinct_best_first(rows: Tensor, worth: Tensor) -> Tensor:
    """The rows by falling worth. One that ties with the row before is taken for the same optimum, and dropped."""
    worth, order = worth.sort(descending=True, stable=True)
    above_the_best = worth[:1] + 1
    distinct = worth.diff(prepend=above_the_best) < -_TIE
    return rows[order[distinct]]
