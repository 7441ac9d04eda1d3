"""The signals of a walk through the tree, as a trace."""

import numpy as np

from refmodel.fixed.trace import Trace


def by_step(steps: list[Trace], batch: tuple[int, ...]) -> Trace:
    """Each step's signals (blocks,) -> each signal for all steps, (*batch, steps)."""
    signals = {}
    for name in steps[0]:
        step_first = np.array([step[name] for step in steps])
        signals[name] = step_first.T.reshape(*batch, len(steps))
    return signals
