"""BFGS on many independent problems at once, so that they share the overhead of each tensor operation."""

from collections.abc import Callable

import torch
from torch import Tensor

Loss = Callable[[Tensor], Tensor]

_LONGEST_MOVE = 0.3  # parameters are of the order of 1


def with_gradient(loss: Loss, position: Tensor) -> tuple[Tensor, Tensor]:
    """(batch, size) -> the loss (batch) and its gradient (batch, size)."""
    position = position.detach().requires_grad_()
    value = loss(position)
    return value.detach(), torch.autograd.grad(value.sum(), position)[0]


class Bfgs:
    """Keeps the curvature that it has learnt from one call to the next, for a loss that changes little."""

    def __init__(self, position: Tensor) -> None:
        self.position = position
        self._inverse_hessian = torch.eye(position.shape[1], dtype=position.dtype).repeat(len(position), 1, 1)

    def descend(self, loss: Loss, steps: int) -> Tensor:
        """Each step is one evaluation: a member whose trial fails stays put and tries a shorter one. Returns the loss."""
        value, gradient = with_gradient(loss, self.position)
        length = torch.ones_like(value)
        for _ in range(steps):
            direction = -(gradient[:, None] @ self._inverse_hessian)[:, 0]
            if not ((direction * gradient).sum(1) * length < -1e-11).any():
                break
            length = torch.minimum(length, _LONGEST_MOVE / direction.norm(dim=1))
            move = length[:, None] * direction
            trial_value, trial_gradient = with_gradient(loss, self.position + move)
            better = trial_value <= value + 1e-4 * (move * gradient).sum(1)
            self._learn(move, (trial_gradient - gradient).nan_to_num(0, 0, 0))
            self.position = torch.where(better[:, None], self.position + move, self.position)
            gradient = torch.where(better[:, None], trial_gradient, gradient)
            value = torch.where(better, trial_value, value)
            length = torch.where(better, (length * 4).clamp(max=1), length / 2)
        return value

    def _learn(self, move: Tensor, change: Tensor) -> None:
        curvature = (move * change).sum(1, keepdim=True)
        usable = curvature > 1e-8 * move.norm(dim=1, keepdim=True) * change.norm(dim=1, keepdim=True) + 1e-20
        scale = torch.where(usable, 1 / curvature, 0)
        image = (change[:, None] @ self._inverse_hessian)[:, 0]
        partner = scale * ((1 + scale * (change * image).sum(1, keepdim=True)) / 2 * move - image)
        self._inverse_hessian.baddbmm_(torch.stack([move, partner], 2), torch.stack([partner, move], 1))
