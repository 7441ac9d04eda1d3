"""An FFT's schedule: the bits that each stage drops. See docs/blocks/fft.md."""

import math
from collections.abc import Sequence

import numpy as np

from refmodel.blocks.ofdm.levels import ROUNDING_POWER, FftLevels
from refmodel.fixed.format import Format

_GUARD_BITS = 1
"""An input's magnitude is up to sqrt(2) times full scale. What is left of this bit holds the rounding errors."""
_ROUNDING_MARGIN = 1.03
"""PSK's first sums reach a power of two, and the coarsest twiddles and their rounding lift them this far past it."""
_NO_LOSS_DB = 0.005
"""Headroom that raises the floor by less than this costs nothing."""


def worst_case_bits(radices: Sequence[int], input_format: Format) -> np.ndarray:
    """The width behind each stage that holds any input, if no bit is dropped. A stage gains at most its radix."""
    growth_bits = [(int(growth) - 1).bit_length() for growth in np.cumprod(radices)]
    return input_format.width + _GUARD_BITS + np.array(growth_bits)


def derived_shifts(radices: Sequence[int], input_format: Format, width: int, levels: FftLevels | None) -> list[int]:
    """Drop bits as late as possible, and keep as much headroom above the signal as costs nothing.

    With enough of it, no input can overflow. So it is without `levels`, where nothing is known of the signal.
    """
    worst_case = worst_case_bits(radices, input_format)
    dropped = _dropped_so_far(worst_case, width)
    if levels is not None:
        growths = np.cumprod(radices)
        signal_bits = np.array([_bits_for(levels.peak(int(growth))) for growth in growths])
        most_headroom = max(int((worst_case - signal_bits).max()), 0)
        least_headroom_first = [
            _dropped_so_far(np.minimum(signal_bits + headroom, worst_case), width)
            for headroom in range(most_headroom + 1)
        ]
        floors = [levels.floor + _rounding_power(each, growths) for each in least_headroom_first]
        highest_floor = floors[0] * 10 ** (_NO_LOSS_DB / 10)
        dropped = least_headroom_first[np.count_nonzero(np.array(floors) <= highest_floor) - 1]
    return np.diff(dropped, prepend=0).tolist()


def _bits_for(peak: float) -> int:
    """With the sign."""
    return math.ceil(math.log2(peak * _ROUNDING_MARGIN)) + 1


def _dropped_so_far(needed_bits: np.ndarray, width: int) -> np.ndarray:
    """By the end of each stage, so that a word of `width` holds what is left."""
    return np.maximum.accumulate((needed_bits - width).clip(0))


def _rounding_power(dropped_so_far: np.ndarray, growths: np.ndarray) -> float:
    """The noise at the input, in squared codes, that would add as much to each bin as the stages' rounding does."""
    return float((ROUNDING_POWER * 4.0**dropped_so_far / growths).sum())
