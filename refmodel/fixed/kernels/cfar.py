"""The CFAR, with running sums and within int64."""

import numpy as np

from refmodel.fixed.cfar import Cfar, Detections
from refmodel.fixed.kernels.jit import kernel
from refmodel.fixed.monitor import Monitor

_LARGE_WHOLE = 1 << 45
"""Below this, a product with any factor of 17 bits fits in int64."""
_LARGE_FACTOR = 16
"""Below this, a product with any level of 58 bits fits in int64. Where both are large, it passes any 48-bit power."""


def detect(block: Cfar, power: np.ndarray, factor: int, edge_factor: int, monitor: Monitor | None) -> Detections:
    """Powers (..., N) -> a decision and a threshold for each cell."""
    if block.variant == "os":
        return _detect_by_rank(block, power, block.factors(factor, edge_factor), monitor)
    threshold = np.empty_like(power)
    saturated = _thresholds(
        frames=power.reshape(-1, block.size),
        guard=block.guard,
        reach=block.reach,
        edge_cells=block.edge_cells,
        greatest_of=block.variant == "go",
        smallest_of=block.variant == "so",
        factor=factor,
        edge_factor=edge_factor,
        frac=block.factor_format.frac,
        limit=block.output_format.max,
        threshold=threshold.reshape(-1, block.size),
    )
    block.record(monitor, threshold, saturated)
    return Detections(power > threshold, threshold)


def _detect_by_rank(block: Cfar, power: np.ndarray, factors: np.ndarray, monitor: Monitor | None) -> Detections:
    threshold = np.ascontiguousarray(block.ordered_level(power)["level"])
    frames = threshold.reshape(-1, block.size)
    saturated = _scale_in_place(frames, factors, block.factor_format.frac, block.output_format.max)
    block.record(monitor, threshold, saturated)
    return Detections(power > threshold, threshold)


@kernel
def _scale_in_place(levels: np.ndarray, factors: np.ndarray, frac: int, limit: int) -> int:
    """Turn levels (frames, N) into thresholds. Returns how many saturated."""
    saturated = 0
    for frame in range(len(levels)):
        for cell in range(len(factors)):
            scaled = _scaled(levels[frame, cell], factors[cell], frac, limit)
            saturated += scaled > limit
            levels[frame, cell] = min(scaled, limit)
    return saturated


@kernel
def _scaled(level: int, scale: int, frac: int, limit: int) -> int:
    """floor(level * scale / 2^frac), or some number past `limit`. In two parts, as the product can pass int64."""
    whole = level >> frac
    part = level & ((1 << frac) - 1)
    if whole >= _LARGE_WHOLE and scale >= _LARGE_FACTOR:
        return limit + 1
    return whole * scale + ((part * scale) >> frac)


@kernel
def _thresholds(
    frames: np.ndarray,
    guard: int,
    reach: int,
    edge_cells: int,
    greatest_of: bool,
    smallest_of: bool,
    factor: int,
    edge_factor: int,
    frac: int,
    limit: int,
    threshold: np.ndarray,
) -> int:
    """Fill `threshold` for powers (frames, N). Returns how many saturated."""
    size = frames.shape[1]
    saturated = 0
    for frame in range(len(frames)):
        power = frames[frame]
        lead = power[guard + 1 : reach + 1].sum()
        lag = power[size - reach : size - guard].sum()
        for cell in range(size):
            if cell < edge_cells:
                scaled = _scaled(lead, edge_factor, frac, limit)
            elif cell >= size - edge_cells:
                scaled = _scaled(lag, edge_factor, frac, limit)
            elif greatest_of:
                scaled = _scaled(max(lead, lag), factor, frac, limit)
            elif smallest_of:
                scaled = _scaled(min(lead, lag), factor, frac, limit)
            else:
                scaled = _scaled(lead + lag, factor, frac, limit)
            saturated += scaled > limit
            threshold[frame, cell] = min(scaled, limit)

            # One cell enters each side and one leaves. A negative index wraps around, which is the cyclic edge.
            lead += power[cell + 1 + reach - size] - power[cell + 1 + guard - size]
            lag += power[cell - guard] - power[cell - reach]
    return saturated
