"""The SNR at which a tenth of the frames fail, by simulation. A frame is one code word."""

import math
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from refmodel.golden.link.multipath import DELAY_PROFILES
from refmodel.mcs.code_words import subcarriers_a_word
from refmodel.spec import Spec
from refmodel.spec.channel import ChannelSpec

TARGET_FER = 0.1
_STEP_DB_TIMES_ROOT_N = 12
"""A code's waterfall is wider for a smaller n, and so is the climb's step."""
_PROBE_FRAMES = 20
_HOPELESS_FER = 0.5
"""If the first frames of a point fail so often, it lies below the target, and needs no more."""
_BATCH_LABELS = 1 << 15
_MOST_POINTS = 40

LostFrames = Callable[[float, int, int], np.ndarray]
"""An SNR in dB, the number of a batch and its frames -> (receivers, frames): which of them each receiver lost."""


class Climb(NamedTuple):
    """How a channel's curve is taken."""

    target_fer: float
    """The frame error rate at which `link` compares float with fixed. Its climb ends below it."""
    step_db: float
    errors: int
    """A point's default. The flatter the curve, the more it takes to tell a small gap."""
    start_above_threshold_db: float = 0.5


IN_WHITE_NOISE = Climb(target_fer=0.01, step_db=0.15, errors=30)
_ON_INDEPENDENT_FADES = Climb(target_fer=0.1, step_db=0.3, errors=60)
_ON_A_DELAY_PROFILE = Climb(target_fer=0.1, step_db=1.5, errors=150, start_above_threshold_db=1.5)
"""A code word meets only a few fades there, so the curve falls slowly."""


def climb_for(channel: ChannelSpec) -> Climb:
    """The one that suits this channel."""
    if not channel.fades:
        return IN_WHITE_NOISE
    return _ON_A_DELAY_PROFILE if channel.model in DELAY_PROFILES else _ON_INDEPENDENT_FADES


def waterfall(spec: Spec, lost_frames: LostFrames, n: int, ideal_db: float, frames: int) -> dict[float, np.ndarray]:
    """Climb from the SNR that an ideal code needs, until every receiver is below TARGET_FER with a code of n bits.

    For each SNR it gives what `lost_frames` does. Those near that rate have so many frames.
    """
    step_db = max(climb_for(spec.channel).step_db, _STEP_DB_TIMES_ROOT_N / math.sqrt(n))
    most = max(_BATCH_LABELS // subcarriers_a_word(spec), 1)
    batches = [min(most, frames - start) for start in range(_PROBE_FRAMES, frames, most)]

    lost_at: dict[float, np.ndarray] = {}
    has_passed = np.array(False)
    snr_db = ideal_db
    while not has_passed.all() and len(lost_at) < _MOST_POINTS:
        lost = lost_frames(snr_db, 0, _PROBE_FRAMES)
        if (~has_passed & (lost.mean(axis=1) < _HOPELESS_FER)).any():
            lost = np.hstack([lost, *(lost_frames(snr_db, *batch) for batch in enumerate(batches, start=1))])
            has_passed = has_passed | (lost.mean(axis=1) < TARGET_FER)
        lost_at[snr_db] = lost
        snr_db += step_db
    return lost_at


def needed_db(lost_at: Mapping[float, np.ndarray], receiver: int = 0) -> float | None:
    """Where one receiver of a `waterfall` falls through TARGET_FER. No error counts as half of one."""
    rates = {snr_db: max(lost[receiver].sum(), 0.5) / lost.shape[1] for snr_db, lost in lost_at.items()}
    return crossing_db(rates, TARGET_FER)


def crossing_db(rates: Mapping[float, float], target: float) -> float | None:
    """The SNR at which rates at ascending SNRs first fall through `target`, if they do."""
    snrs_db = bracket(rates, target)
    return None if snrs_db is None else float(interpolated_db(rates, snrs_db, target))


def bracket(rates: Mapping[float, float], target: float) -> tuple[float, float] | None:
    """The two SNRs between which the rate first falls through the target."""
    return next(((low, high) for low, high in pairwise(rates) if rates[low] >= target > rates[high]), None)


def interpolated_db(
    rates: Mapping[float, float | np.ndarray], snrs_db: tuple[float, float], target: float
) -> np.ndarray:
    """Where the line through the rate's logarithm at those two SNRs meets the target."""
    low_db, high_db = snrs_db
    share = np.log(rates[low_db] / target) / np.log(rates[low_db] / rates[high_db])
    return np.asarray(low_db + share * (high_db - low_db))
