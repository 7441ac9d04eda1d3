"""The CFAR, with running sums or a running histogram, and within int64."""

import numpy as np

from refmodel.blocks.radar.cfar.model import MAX_POWER_BITS, Cfar, Detections
from refmodel.fixed.kernels.jit import kernel
from refmodel.fixed.kernels.log_code import fill_log_codes
from refmodel.fixed.log_code import CODE_FRAC, power_of
from refmodel.fixed.monitor import Monitor

_LARGE_WHOLE = 1 << 45
"""Below this, a product with any factor of 17 bits fits in int64."""
_LARGE_FACTOR = 16
"""Below this, a product with any level of 58 bits fits in int64. Where both are large, it passes any 48-bit power."""
_LEVEL_OF_CODE = power_of(np.arange((MAX_POWER_BITS + 1) << CODE_FRAC))


def detect(
    block: Cfar, power: np.ndarray, factor: np.ndarray, edge_factor: np.ndarray, monitor: Monitor | None
) -> Detections:
    """Powers (..., N) and each frame's factors (...) -> a decision and a threshold for each cell."""
    factors = factor.ravel()
    edge_factors = edge_factor.ravel()
    if block.variant == "os":
        return _detect_by_rank(block, power, factors, edge_factors, monitor)
    threshold = np.empty_like(power)
    saturated = _thresholds(
        frames=power.reshape(-1, block.size),
        guard=block.guard,
        reach=block.reach,
        edge_cells=block.edge_cells,
        greatest_of=block.variant == "go",
        smallest_of=block.variant == "so",
        factors=factors,
        edge_factors=edge_factors,
        frac=block.factor_format.frac,
        limit=block.output_format.max,
        threshold=threshold.reshape(-1, block.size),
    )
    block.record(monitor, threshold, saturated)
    return Detections(power > threshold, threshold)


def _detect_by_rank(
    block: Cfar, power: np.ndarray, factors: np.ndarray, edge_factors: np.ndarray, monitor: Monitor | None
) -> Detections:
    assert block.rank is not None and block.edge_rank is not None
    threshold = np.empty_like(power)
    frames = threshold.reshape(-1, block.size)
    codes = np.empty(frames.shape, np.int16)
    fill_log_codes(power.reshape(-1), CODE_FRAC, codes.reshape(-1))

    lead = (block.guard + 1, block.reach)
    lag = (-block.reach, -block.guard - 1)
    edge = block.edge_cells
    _fill_levels(codes, edge, block.size - edge, np.array([lead, lag]), block.rank, _LEVEL_OF_CODE, frames)
    if edge:
        _fill_levels(codes, 0, edge, np.array([lead]), block.edge_rank, _LEVEL_OF_CODE, frames)
        _fill_levels(codes, block.size - edge, block.size, np.array([lag]), block.edge_rank, _LEVEL_OF_CODE, frames)

    saturated = _scale_in_place(frames, factors, edge_factors, edge, block.factor_format.frac, block.output_format.max)
    block.record(monitor, threshold, saturated)
    return Detections(power > threshold, threshold)


@kernel
def _fill_levels(
    codes: np.ndarray,
    start: int,
    stop: int,
    sides: np.ndarray,
    rank: int,
    level_of_code: np.ndarray,
    levels: np.ndarray,
) -> None:
    """For the cells from `start` to `stop` of each frame: the level of the reference cell of this rank.

    `sides` holds the first and the last distance of each run of reference cells. Their codes are kept as a histogram.
    From one cell to the next the ranked code moves little, so the window's length hardly matters.
    """
    size = codes.shape[1]
    counts = np.empty(len(level_of_code), np.int16)
    for frame in range(len(codes)):
        code = codes[frame]
        counts[:] = 0
        for side in range(len(sides)):
            for distance in range(sides[side, 0], sides[side, 1] + 1):
                counts[code[_wrapped(start + distance, size)]] += 1

        ranked = 0
        below = 0  # the reference cells whose codes are lower than `ranked`
        for cell in range(start, stop):
            while below >= rank:
                ranked -= 1
                below -= counts[ranked]
            while below + counts[ranked] < rank:
                below += counts[ranked]
                ranked += 1
            levels[frame, cell] = level_of_code[ranked]

            for side in range(len(sides)):
                leaving = code[_wrapped(cell + sides[side, 0], size)]
                entering = code[_wrapped(cell + sides[side, 1] + 1, size)]
                counts[leaving] -= 1
                counts[entering] += 1
                below += int(entering < ranked) - int(leaving < ranked)


@kernel
def _wrapped(cell: int, size: int) -> int:
    """An index for a cell that may lie beyond the frame's end. A negative one wraps around by itself."""
    return cell - size if cell >= size else cell


@kernel
def _scale_in_place(
    levels: np.ndarray, factors: np.ndarray, edge_factors: np.ndarray, edge_cells: int, frac: int, limit: int
) -> int:
    """Turn levels (frames, N) into thresholds, with each frame's factors. Returns how many saturated."""
    size = levels.shape[1]
    saturated = 0
    for frame in range(len(levels)):
        for cell in range(size):
            is_inner = edge_cells <= cell < size - edge_cells
            factor = factors[frame] if is_inner else edge_factors[frame]
            scaled = _scaled(levels[frame, cell], factor, frac, limit)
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
    factors: np.ndarray,
    edge_factors: np.ndarray,
    frac: int,
    limit: int,
    threshold: np.ndarray,
) -> int:
    """Fill `threshold` for powers (frames, N). Returns how many saturated."""
    size = frames.shape[1]
    saturated = 0
    for frame in range(len(frames)):
        power = frames[frame]
        factor = factors[frame]
        edge_factor = edge_factors[frame]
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
