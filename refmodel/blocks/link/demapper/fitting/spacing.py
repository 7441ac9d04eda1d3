"""Choosing where a table's knots lie: close together up to some input, and a few for the rest."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from refmodel.fixed.pwl import Spacing

USUAL_SHARE = 0.99


def spacing_for_doubt(
    width: int, knots: int, x: np.ndarray, information: np.ndarray, share: float = USUAL_SHARE, least_step: int = 0
) -> Spacing:
    """As `spacing_up_to`, as far as the samples `x` that hold this share of the doubt about a bit."""
    ascending = np.argsort(x)
    doubt_so_far = np.cumsum(information[ascending])
    last = np.searchsorted(doubt_so_far, share * doubt_so_far[-1])
    return spacing_up_to(width, knots, x[ascending][last], least_step)


def refining(spacings: Sequence[Spacing]) -> Spacing:
    """The spacing with the fewest knots whose segments are nowhere longer than those of any of these.

    They may differ in width. Beyond its own inputs, a spacing asks for nothing.
    """
    if len(spacings) == 1:
        return spacings[0]
    width = max(each.width for each in spacings)
    stretches = [(each.step - each.zoom, each.knee) for each in spacings if each.knee]
    stretches += [(each.step, 1 << each.width) for each in spacings]
    fine_step = min(step for step, _ in stretches)
    choices = []
    for step in range(max(fine_step, 1), width + 1):
        knee = max((end for its_step, end in stretches if its_step < step), default=0)
        if knee < 1 << width:
            choices.append(Spacing(width, step, zoom=step - fine_step if knee else 0, fine=knee >> fine_step))
    return min(choices, key=lambda each: each.knots)


def spacing_up_to(width: int, knots: int, last_fine: float, least_step: int = 0) -> Spacing:
    """At most `knots` knots over inputs of `width` bits, as close as they can be from 0 to the input `last_fine`.

    No segment is shorter than 2^least_step.
    """
    fine_inputs = min(int(last_fine) + 1, 1 << width)
    best = Spacing(width, width)
    for fine_step in reversed(range(least_step, width)):
        finer = _first_that_fits(width, knots, fine_inputs, fine_step)
        if finer is None:
            break
        best = finer

    # Spend the knots that are left on more short segments.
    while best.zoom:
        more = replace(best, fine=best.fine + 1)
        if more.knee >= 1 << width or more.knots > knots:
            break
        best = more
    return best


def _first_that_fits(width: int, knots: int, fine_inputs: int, fine_step: int) -> Spacing | None:
    """Short segments of 2^fine_step over `fine_inputs` inputs, and then the shortest long ones that `knots` allows."""
    fine = math.ceil(fine_inputs / 2**fine_step)
    for step in range(max(fine_step, 1), width + 1):
        spacing = Spacing(width, step, zoom=step - fine_step, fine=fine)
        if spacing.knots <= knots:
            return spacing
    return None
