"""BFGS on many independent problems at once, so that they share the overhead of each tensor operation."""

from collections.abc import Callable
from functools import partial

import torch
from torch import Tensor

_LONGEST_MOVE = 0.3  # parameters are of the order of 1


def with_gradient(loss: Callable[[Tensor], Tensor], position: Tensor) -> tuple[Tensor, Tensor]:
    """(batch, size) -> the loss (batch) and its gradient (batch, size)."""
    position = position.detach().requires_grad_()
    value = loss(position)
    return value.detach(), torch.autograd.grad(value.sum(), position)[0]


class Bfgs:
    """Keeps the curvature that it has learnt from one call to the next, for a loss that changes little."""

    def __init__(self, position: Tensor, tolerance: float) -> None:
        self.position, self._tolerance = position, tolerance
        self._inverse_hessian = torch.eye(position.shape[1], dtype=position.dtype).repeat(len(position), 1, 1)

    def descend(self, loss: Callable[[Tensor, Tensor], Tensor], steps: int) -> None:
        """`loss(members, rows)` is given the indices of the members that still move, and a row for each.

        A step is one evaluation: a member whose trial fails stays put, and tries a shorter move in the next.
        """
        value, gradient = with_gradient(partial(loss, torch.arange(len(self.position))), self.position)
        length = torch.ones_like(value)
        for _ in range(steps):
            direction = -(gradient[:, None] @ self._inverse_hessian)[:, 0]
            length = torch.minimum(length, _LONGEST_MOVE / direction.norm(dim=1))
            move = length[:, None] * direction
            promise = -(move * gradient).sum(1)
            members = (promise > self._tolerance).nonzero()[:, 0]
            if not len(members):
                return
            trial, trial_value, trial_gradient = self.position + move, value.clone(), gradient.clone()
            trial_value[members], trial_gradient[members] = with_gradient(partial(loss, members), trial[members])
            self._learn(move, (trial_gradient - gradient).nan_to_num(0, 0, 0))

            better = trial_value < value - 1e-4 * promise.abs()
            self.position = torch.where(better[:, None], trial, self.position)
            gradient = torch.where(better[:, None], trial_gradient, gradient)
            value = torch.where(better, trial_value, value)
            length = torch.where(better, (length * 4).clamp(max=1), length / 2)

    def _learn(self, move: Tensor, change: Tensor) -> None:
        curvature = (move * change).sum(1, keepdim=True)
        usable = curvature > 1e-8 * move.norm(dim=1, keepdim=True) * change.norm(dim=1, keepdim=True) + 1e-20
        scale = torch.where(usable, 1 / curvature, 0)
        image = (change[:, None] @ self._inverse_hessian)[:, 0]
        partner = scale * ((1 + scale * (change * image).sum(1, keepdim=True)) / 2 * move - image)
        self._inverse_hessian.baddbmm_(torch.stack([move, partner], 2), torch.stack([partner, move], 1))
