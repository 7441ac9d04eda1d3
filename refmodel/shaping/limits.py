"""The kurtosis limit: how far a constellation is beyond it, and the way back."""

import math

import torch
from torch import Tensor

from refmodel.shaping.bfgs import with_gradient
from refmodel.shaping.constellation_batch import ConstellationBatch
from refmodel.shaping.families import Family, FreeFamily

_TOLERANCE = 1e-9  # by which a result's kurtosis may exceed the limit
_NEGLIGIBLE = 1e-6  # of the largest probability
_MOST_STEPS = 400
_LONGEST_STEP = 0.1  # of Newton's method; parameters are of the order of 1
_SMOOTHING = 1e-4
_TINY = 1e-20


def violation(batch: ConstellationBatch, limit: float | None, smoothing: float = _SMOOTHING) -> Tensor:
    """(batch,): how far each constellation is beyond the limit. It is negative within it, and with no limit.

    It compares standard deviations of |x|^2, since the variance is flat at kurtosis 1. `smoothing` is added to both
    variances, which keeps the slope of the root finite there.
    """
    if limit is None:
        return torch.full((len(batch.points),), -1.0, dtype=torch.float64)
    return (batch.excess() + smoothing).sqrt() - math.sqrt(limit - 1 + smoothing)


def projected(family: Family, parameters: Tensor, limit: float | None) -> Tensor:
    """Each row of (batch, parameters) moved onto the limit if beyond it, and with negligible probabilities zero.

    A row that cannot get there becomes the family's single ring.
    """
    if limit is None:
        return _pruned(family, parameters)
    for _ in range(_MOST_STEPS):
        parameters = _pruned(family, parameters)
        within = family.batch(parameters).excess()[:, None] <= limit - 1 + _TOLERANCE
        if within.all():
            return parameters
        if isinstance(family, FreeFamily):
            moved = _squeezed(family, parameters, limit)
        else:
            moved = _newton_step(family, parameters, limit)
        parameters = torch.where(within, parameters, moved)
    return torch.where(within, parameters, family.ring())


def _newton_step(family: Family, parameters: Tensor, limit: float) -> Tensor:
    """Each row moved down the gradient of its violation, by as much as would end it if it were linear."""

    def unsmoothed_violation(rows: Tensor) -> Tensor:
        return violation(family.batch(rows), limit, smoothing=_TINY)

    value, gradient = with_gradient(unsmoothed_violation, parameters)
    slope = gradient.norm(dim=1, keepdim=True) + _TINY
    distance = (value[:, None] / slope).clamp(max=_LONGEST_STEP)
    return parameters - distance * gradient / slope


def _squeezed(family: FreeFamily, parameters: Tensor, limit: float) -> Tensor:
    """Every |x|^2 drawn towards 1 in proportion. That is exact, but for the shift that it may give the mean."""
    batch = family.batch(parameters)
    powers = batch.points.square().sum(-1, keepdim=True)
    shrinkage = ((limit - 1) / batch.excess()).sqrt()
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
