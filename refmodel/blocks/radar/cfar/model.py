"""Detection at a constant false-alarm rate (CFAR), without a divider. See docs/blocks/cfar.md."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.log_code import MAX_POWER_BITS, log_code, power_of
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.signals import Signal, give, take, take_banks
from refmodel.fixed.trace import Trace, detached

if TYPE_CHECKING:
    from refmodel.blocks.radar.cfar.kernel import CfarKernel

VARIANTS = ("ca", "go", "so", "os")
"""Cell averaging, greatest-of, smallest-of and ordered statistic, in the order in which the cores number them."""
MAX_WINDOW = 1024
FACTOR_BITS = 17
MAX_FACTOR_FRAC = 40


class Detections(NamedTuple):
    """What the CFAR finds in each cell. Both have the shape (..., N)."""

    detected: np.ndarray
    """True where the power is above the threshold."""
    threshold: Signal


@dataclass(frozen=True)
class Cfar:
    """Compares each cell's power with a multiple of its neighbours'. The factor holds the division by their number."""

    size: int
    """N, the cells in a frame."""
    window: int
    """W, the reference cells, half on each side."""
    guard: int
    """G, the cells on each side that lie between the cell under test and its reference cells."""
    variant: Literal["ca", "go", "so", "os"]
    edges: Literal["cyclic", "one_sided"]
    input_format: Format
    factor_format: Format
    factors: tuple[int, ...]
    """For each profile. It multiplies both sides' sum (ca), the greater (go) or smaller (so) sum, or one cell (os)."""
    edge_factors: tuple[int, ...]
    """For each profile. With one-sided edges, it multiplies what the one side within the frame gives."""
    solved_for: tuple[int | None, ...]
    """For each profile: the one whose weights its factors were solved for, or None for weights of one magnitude."""
    rank: int | None = None
    """For an ordered statistic: which of the reference cells counts, where 1 is the weakest."""
    edge_rank: int | None = None
    """Likewise among those of one side."""

    def __post_init__(self) -> None:
        require(self.input_format.width <= MAX_POWER_BITS, f"CFAR takes at most {MAX_POWER_BITS} bits of power")
        require(2 <= self.window <= MAX_WINDOW and self.window % 2 == 0, f"the window is even, 2 to {MAX_WINDOW}")
        require(self.guard >= 0 and 2 * self.reach < self.size, "the CFAR window does not fit in the frame")
        require(
            self.factor_format.width <= FACTOR_BITS and 0 <= self.factor_format.frac <= MAX_FACTOR_FRAC,
            "impossible factor",
        )

    @property
    def reach(self) -> int:
        """G + W/2: how far the farthest reference cell is from the cell under test."""
        return self.guard + self.window // 2

    @property
    def edge_cells(self) -> int:
        """The cells at each end of the frame that use one side alone."""
        return self.reach if self.edges == "one_sided" else 0

    @property
    def output_format(self) -> Format:
        """The format of a threshold, which is that of a power."""
        return self.input_format

    def datapath(
        self, power: np.ndarray, factor: np.ndarray, edge_factor: np.ndarray, monitor: Monitor | None = None
    ) -> Trace:
        """Powers (..., N) and each frame's factors (...) -> `threshold` and `detected`. Every signal is (..., N)."""
        signals = self._ordered_level(power) if self.variant == "os" else self._summed_level(power)
        level = signals["level"]
        scale = self.scales(factor, edge_factor)  # factor_format

        # The exact product has up to 75 bits. So it is held in Python's integers, and is no part of the trace.
        product = level.astype(object) * scale.astype(object)
        scaled = product >> self.factor_format.frac  # rounded down
        threshold = np.minimum(scaled, self.output_format.max).astype(np.int64)  # output_format
        self._record(monitor, threshold, saturated=int(np.count_nonzero(scaled > self.output_format.max)))
        detected = power > threshold
        return {"power": power, **signals, "scale": scale, "threshold": threshold, "detected": detected}

    def scales(self, factor: np.ndarray, edge_factor: np.ndarray) -> np.ndarray:
        """Each frame's factors (...) -> (..., N): the one of the two that each cell uses."""
        return np.where(self._near_start | self._near_end, edge_factor[..., None], factor[..., None])

    @property
    def _near_start(self) -> np.ndarray:
        return np.arange(self.size) < self.edge_cells

    @property
    def _near_end(self) -> np.ndarray:
        return np.arange(self.size) >= self.size - self.edge_cells

    def _summed_level(self, power: np.ndarray) -> Trace:
        lead = np.zeros_like(power)  # the exact sum of the reference cells after each cell
        lag = np.zeros_like(power)  # and of those before it
        for distance in range(self.guard + 1, self.reach + 1):
            lead += np.roll(power, -distance, axis=-1)
            lag += np.roll(power, distance, axis=-1)
        level = np.select([self._near_start, self._near_end], [lead, lag], default=self._both_sides(lead, lag))
        return {"lead": lead, "lag": lag, "level": level}

    def _ordered_level(self, power: np.ndarray) -> Trace:
        """Powers (..., N) -> `level`: the reference cell of the design's rank, to 8 significant bits."""
        assert self.rank is not None and self.edge_rank is not None
        half = self.window // 2
        code = log_code(power)
        ranked = np.empty_like(code)
        for frame in np.ndindex(power.shape[:-1]):  # one at a time, since each grows W-fold
            cyclic = np.pad(code[frame].astype(np.int32), self.reach, mode="wrap")
            around = sliding_window_view(cyclic, 2 * self.reach + 1)
            lag = around[:, :half]
            lead = around[:, -half:]
            ranked[frame] = np.sort(np.hstack([lag, lead]))[:, self.rank - 1]
            ranked[frame][self._near_start] = np.sort(lead[self._near_start])[:, self.edge_rank - 1]
            ranked[frame][self._near_end] = np.sort(lag[self._near_end])[:, self.edge_rank - 1]
        return {"code": code, "ranked": ranked, "level": power_of(ranked)}

    def _both_sides(self, lead: np.ndarray, lag: np.ndarray) -> np.ndarray:
        if self.variant == "go":
            return np.maximum(lead, lag)
        if self.variant == "so":
            return np.minimum(lead, lag)
        return lead + lag

    def _record(self, monitor: Monitor | None, threshold: np.ndarray, saturated: int) -> None:
        """Tell a monitor of these thresholds. Their peak is taken after saturation, since before it can pass int64."""
        if monitor is not None:
            peak = threshold.max(initial=0)
            monitor.record("cfar.threshold", self.output_format.max, threshold.size, saturated, peak)

    def __call__(
        self, power: Signal, factor: int = 0, edge_factor: int = 0, monitor: Monitor | None = None, profile: Signal = 0
    ) -> Detections:
        """Powers (..., N) -> a decision and a threshold for each cell.

        A factor of 0 stands for the design's own: that of `profile`, which is one for all frames or one for each.
        """
        cells, factors, edge_factors = self._take(power, factor, edge_factor, profile)
        if kernels.enabled():
            threshold, saturated = self._kernel.thresholds(cells, factors, edge_factors)
            self._record(monitor, threshold, saturated)
            detected = cells > threshold
        else:
            signals = self.datapath(cells, factors, edge_factors, monitor)
            detected = signals["detected"]
            threshold = signals["threshold"]
        return Detections(detected, give(threshold, self.output_format, power))

    def trace(self, power: Signal, factor: int = 0, edge_factor: int = 0, profile: Signal = 0) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(*self._take(power, factor, edge_factor, profile)))

    def _take(
        self, power: Signal, factor: int, edge_factor: int, profile: Signal
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The cells (..., N), and the factor and the edge factor of each frame (...)."""
        cells = take(power, self.input_format, "CFAR", (self.size,))
        profiles = take_banks(profile, len(self.factors), cells.shape[:-1], "profile")
        factor, edge_factor = self.factor_format.checked([factor, edge_factor], "the factor").tolist()
        factors = np.where(factor, factor, np.take(self.factors, profiles))
        edge_factors = np.where(edge_factor, edge_factor, np.take(self.edge_factors, profiles))
        return cells, factors, edge_factors

    @cached_property
    def _kernel(self) -> "CfarKernel":
        from refmodel.blocks.radar.cfar.kernel import CfarKernel

        window = (self.guard, self.reach, self.edge_cells, self.variant, self.rank, self.edge_rank)
        return CfarKernel(*window, self.factor_format.frac, self.output_format.max)
