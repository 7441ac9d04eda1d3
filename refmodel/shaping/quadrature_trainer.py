"""The default trainer, which integrates the metric instead of sampling it.

This file says which searches each family needs. A family starts from the results of the simpler ones that it contains.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import torch
from torch import Tensor

from refmodel.constellation import Constellation
from refmodel.shaping.constellation_batch import ConstellationBatch
from refmodel.shaping.families import Family, FreeFamily, GpasFamily, PasFamily, ProbabilisticFamily
from refmodel.shaping.goal import LOOSEST_LIMIT, Goal
from refmodel.shaping.population_search import natural_kurtosis, search

_FEW_AMPLITUDE_BITS = 2  # with so few rings, the starts alone find the optimum
_TIGHT_LIMIT = 1.25  # below this a limit nearly always binds, so it is not worth a probe
_PROBE_MARGIN = 0.03  # between the kurtosis that a probe finds and that of the final design


class _Optimum(NamedTuple):
    """The member of a family that a search has found."""

    family: Family
    parameters: Tensor

    @property
    def batch(self) -> ConstellationBatch:
        """The member as a batch of one."""
        return self.family.batch(self.parameters[None])


class _FreeOptima(NamedTuple):
    """The best free points with quadrant symmetry, which is several times cheaper to search, and the best without."""

    mirrored: _Optimum
    whole: _Optimum


def train(goal: Goal, progress: Callable[[str], None]) -> Constellation:
    """The best constellation found for a goal whose family is trained. `progress` is told of each search."""
    match goal.family:
        case "gpas":
            best = _gpas(goal, progress)
        case "pas":
            best = _pas(goal, progress)
        case "probabilistic":
            best = _probabilistic(goal, progress)
        case _:
            best = _free(goal, progress, joint=goal.family == "joint").whole
    return best.family.constellation(best.parameters)


def _gpas(goal: Goal, progress: Callable[[str], None]) -> _Optimum:
    generations = 2 if goal.amplitude_bits > _FEW_AMPLITUDE_BITS else 0
    if not goal.shaped or goal.is_rough:
        progress("Training the rings")
        family = GpasFamily(goal.bits, goal.amplitude_bits, goal.train_radii, goal.shaped)
        return _Optimum(family, search(family, goal, generations))
    progress("Training ring probabilities")
    family = GpasFamily(goal.bits, goal.amplitude_bits, train_radii=False)
    parameters = search(family, goal, generations)
    if goal.train_radii:
        progress("Training ring radii")
        family = GpasFamily(goal.bits, goal.amplitude_bits, train_radii=True)
        parameters = search(family, goal, generations, seeds=family.evenly_spaced(parameters[None]))
    return _Optimum(family, parameters)


def _pas(goal: Goal, progress: Callable[[str], None]) -> _Optimum:
    progress("Training amplitude probabilities")
    family = PasFamily(goal.bits)
    return _Optimum(family, search(family, goal, generations=1))


def _probabilistic(goal: Goal, progress: Callable[[str], None]) -> _Optimum:
    family = ProbabilisticFamily(goal.bits)
    seeds = family.parameters(_pas(goal, progress).batch)
    progress("Training point probabilities")
    return _Optimum(family, search(family, goal, generations=2, seeds=seeds))


def _free(goal: Goal, progress: Callable[[str], None], joint: bool) -> _FreeOptima:
    """Geometric shaping or, if `joint`, joint shaping."""
    mirrored_family = FreeFamily(goal.bits, train_probabilities=joint, mirrored=True)
    whole_family = FreeFamily(goal.bits, train_probabilities=joint, mirrored=False)
    if _limit_seems_slack(mirrored_family, goal):
        # These families have many local optima. Limits that do not bind share one search, so luck cannot rank them.
        loosest = _free(replace(goal, kurtosis=LOOSEST_LIMIT), progress, joint)
        if 1 + loosest.whole.batch.excess() <= (goal.kurtosis or LOOSEST_LIMIT):
            return loosest

    mirrored_seeds = []
    whole_seeds = []
    if joint:
        geometric = _free(goal, progress, joint=False)
        mirrored_seeds = [geometric.mirrored, _probabilistic(goal, progress)]
        whole_seeds = [geometric.whole]

    trained = "points and probabilities" if joint else "points"
    progress(f"Training {trained} in one quadrant")
    mirrored = _search_from(mirrored_seeds, mirrored_family, goal)
    progress(f"Training {trained} in all quadrants")
    whole = _search_from([mirrored, *whole_seeds], whole_family, goal)
    return _FreeOptima(mirrored, whole)


def _limit_seems_slack(family: FreeFamily, goal: Goal) -> bool:
    """Whether the best constellation under the loosest limit will probably meet the goal's different limit too."""
    if goal.kurtosis == LOOSEST_LIMIT:
        return False
    limit = goal.kurtosis or LOOSEST_LIMIT
    return limit >= _TIGHT_LIMIT and natural_kurtosis(family, goal) + _PROBE_MARGIN < limit


def _search_from(optima: list[_Optimum], family: FreeFamily, goal: Goal) -> _Optimum:
    """Search a free family, with the optima of families that it contains among the starts."""
    rows = [family.parameters(optimum.batch) for optimum in optima]
    seeds = torch.cat(rows) if rows else None
    return _Optimum(family, search(family, goal, generations=2, seeds=seeds))
