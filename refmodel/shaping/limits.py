"""The limits on the kurtosis and on the noise gain: how far a constellation is beyond them, and the way back.

Each is held as an excess over a single ring. Near a ring, both excesses are the variance of |x|^2.
"""

import math

import torch
from torch import Tensor

from refmodel.golden.radar.filters import NoiseGainLimit
from refmodel.shaping.bfgs import with_gradient
from refmodel.shaping.constellation_batch import ConstellationBatch
from refmodel.shaping.families import Family, FreeFamily
from refmodel.shaping.goal import Goal

_TOLERANCE = 1e-9  # by which a result's excess may pass the limit
_NEGLIGIBLE = 1e-6  # of the largest probability
_MOST_STEPS = 400
_LONGEST_STEP = 0.1  # of Newton's method; parameters are of the order of 1
_SMOOTHING = 1e-4
_TINY = 1e-20


def noise_gain_excess(batch: ConstellationBatch, limit: NoiseGainLimit) -> tuple[Tensor, float]:
    """The excess of each constellation (batch,), and the most that the limit allows."""
    energy = batch.points.square().sum(-1)
    cost = limit.cost((batch.probabilities * limit.terms(energy)).sum(-1))
    scale = 1 + limit.noise_ratio
    return scale * cost.log().relu(), scale * math.log(limit.most)


def violations(batch: ConstellationBatch, goal: Goal, smoothing: float = _SMOOTHING) -> Tensor:
    """(batch, limits): how far each constellation is beyond each limit. It is negative within one, and with none.

    It compares roots of the excess, since the excess itself is flat at a ring. `smoothing` is added to both sides,
    which keeps the slope of the root finite there.
    """
    beyond = [(excess + smoothing).sqrt() - math.sqrt(most + smoothing) for excess, most in _excesses(batch, goal)]
    if not beyond:
        return torch.full((len(batch.points), 1), -1.0, dtype=torch.float64)
    return torch.stack(beyond, 1)


def projected(family: Family, parameters: Tensor, goal: Goal) -> Tensor:
    """Each row of (batch, parameters) moved onto the limits if beyond them, and with negligible probabilities zero.

    A row that cannot get there becomes the family's single ring.
    """
    if goal.kurtosis is None and goal.noise_gain_db is None:
        return _pruned(family, parameters)
    for _ in range(_MOST_STEPS):
        parameters = _pruned(family, parameters)
        within_each = [excess <= most + _TOLERANCE for excess, most in _excesses(family.batch(parameters), goal)]
        within = torch.stack(within_each, 1).all(1, keepdim=True)
        if within.all():
            return parameters
        if isinstance(family, FreeFamily):
            moved = _squeezed(family, parameters, goal)
        else:
            moved = _newton_step(family, parameters, goal)
        parameters = torch.where(within, parameters, moved)
    return torch.where(within, parameters, family.ring())


def _excesses(batch: ConstellationBatch, goal: Goal) -> list[tuple[Tensor, float]]:
    """For each limit of the goal: the excess of each constellation, and the most that is allowed."""
    excesses = []
    if goal.kurtosis is not None:
        excesses.append((batch.excess(), goal.kurtosis - 1))
    if goal.noise_gain_limit is not None:
        excesses.append(noise_gain_excess(batch, goal.noise_gain_limit))
    return excesses


def _newton_step(family: Family, parameters: Tensor, goal: Goal) -> Tensor:
    """Each row moved down the gradient of its worst violation, by as much as would end it if it were linear."""

    def unsmoothed_violation(rows: Tensor) -> Tensor:
        return violations(family.batch(rows), goal, smoothing=_TINY).amax(1)

    value, gradient = with_gradient(unsmoothed_violation, parameters)
    slope = gradient.norm(dim=1, keepdim=True) + _TINY
    distance = (value[:, None] / slope).clamp(max=_LONGEST_STEP)
    return parameters - distance * gradient / slope


def _squeezed(family: FreeFamily, parameters: Tensor, goal: Goal) -> Tensor:
    """Every |x|^2 drawn towards 1 in proportion. For the kurtosis that is exact, but for a shift of the mean."""
    batch = family.batch(parameters)
    powers = batch.points.square().sum(-1, keepdim=True)
    shrinkage = torch.stack([(most / excess).sqrt() for excess, most in _excesses(batch, goal)]).amin(0)
    wanted_powers = 1 + (powers - 1) * shrinkage[:, None, None]
    points = batch.points * (wanted_powers / powers).sqrt()
    return family.parameters(batch._replace(points=points))


def _pruned(family: Family, parameters: Tensor) -> Tensor:
    """The rows with their negligible probabilities set to zero."""
    if not family.root_count:
        return parameters
    roots = parameters[:, : family.root_count]
    geometry = parameters[:, family.root_count :]
    weights = roots.square()
    kept = weights > _NEGLIGIBLE * weights.amax(1, keepdim=True)
    return torch.cat([torch.where(kept, roots, 0), geometry], 1)
