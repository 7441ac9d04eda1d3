"""CFAR detection without a divider: the factor holds the division by the number of cells."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.kernel import kernel
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.ports import Signal, give, take

VARIANTS = ("ca", "go", "so")
MAX_POWER_BITS, MAX_WINDOW, FACTOR_BITS = 48, 1024, 17


class Detections(NamedTuple):
    detected: np.ndarray
    threshold: Signal


@dataclass(frozen=True)
class Cfar:
    size: int
    window: int
    """Reference cells, half on each side."""
    guard: int
    variant: Literal["ca", "go", "so"]
    edges: Literal["cyclic", "one_sided"]
    input_format: Format
    factor_format: Format
    factor: int
    """It multiplies the sum of both sides (ca), or the greater (go) or smaller (so) side's sum."""
    edge_factor: int
    """With one-sided edges, it multiplies the sum of the one side that lies within the frame."""

    def __post_init__(self) -> None:
        require(self.input_format.width <= MAX_POWER_BITS, f"CFAR takes at most {MAX_POWER_BITS} bits of power")
        require(2 <= self.window <= MAX_WINDOW and self.window % 2 == 0, f"the window is even, 2 to {MAX_WINDOW}")
        require(self.guard >= 0 and 2 * self.reach < self.size, "the CFAR window does not fit in the frame")
        require(self.factor_format.width <= FACTOR_BITS and 0 <= self.factor_format.frac <= 40, "impossible factor")

    @property
    def reach(self) -> int:
        return self.guard + self.window // 2

    @property
    def output_format(self) -> Format:
        return self.input_format

    def __call__(
        self, power: Signal, factor: int = 0, edge_factor: int = 0, monitor: Monitor | None = None
    ) -> Detections:
        """(..., N) -> a decision and a threshold for each cell. A factor of 0 stands for the design's own."""
        cells = take(power, self.input_format, "CFAR", (self.size,))
        factors = self.factor_format.checked([factor or self.factor, edge_factor or self.edge_factor], "the factor")
        threshold, limit = np.empty_like(cells), self.output_format.max
        edge = self.reach if self.edges == "one_sided" else 0
        shape = (self.guard, self.reach, edge, VARIANTS.index(self.variant), self.factor_format.frac, limit)
        saturated = _thresholds(cells.reshape(-1, self.size), factors, *shape, threshold.reshape(-1, self.size))
        if monitor is not None:
            monitor.record("cfar.threshold", limit, cells.size, saturated, threshold.max(initial=0))
        return Detections(cells > threshold, give(threshold, self.output_format, power))


@kernel
def _thresholds(
    cells: np.ndarray,
    factors: np.ndarray,
    guard: int,
    reach: int,
    edge: int,
    variant: int,
    frac: int,
    limit: int,
    threshold: np.ndarray,
) -> int:
    size, saturated = cells.shape[1], 0
    for frame in range(len(cells)):
        x = cells[frame]  # negative indices wrap, which is the cyclic edge
        lead, lag = x[guard + 1 : reach + 1].sum(), x[size - reach : size - guard].sum()
        for i in range(size):
            if i < edge or i >= size - edge:
                level, factor = lead if i < edge else lag, factors[1]
            else:
                level, factor = (lead + lag, max(lead, lag), min(lead, lag))[variant], factors[0]
            # floor(level * factor / 2^frac) in two parts: the whole product can pass 63 bits. Past 2^45, it saturates.
            whole, part = level >> frac, level & ((1 << frac) - 1)
            scaled = whole * factor + (part * factor >> frac) if whole < 1 << 45 or factor < 16 else limit + 1
            saturated += scaled > limit
            threshold[frame, i] = min(scaled, limit)
            lead += x[i + 1 + reach - size] - x[i + 1 + guard - size]
            lag += x[i - guard] - x[i - reach]
    return saturated
