"""Float checks for a user's core whose output codes are `gain` times ours, in lanes of any width."""

import numpy as np

from hdl_tb.scoreboard import HALF_A_STEP, at_most, check_sqnr, mean_power

_GAIN_PRECISION = 5e-6
"""The relative error of a gain that is written with six digits."""
_SCALED_ROUNDING = 2.0
"""The error power that a core adds by rounding to its output's step in every stage: about one step in I and in Q."""
_SMALL_LLR = 4.0
"""In nats. At a high SNR few LLRs are this small, and the smallest `_FEWEST_LLRS` count."""
_FEWEST_LLRS = 50
_LLR_SLOPE = 0.05
"""What a demapper's approximations may add to the slope of its LLRs, or take from it."""
_STANDARD_ERRORS = 4
_MOST_ERROR = 0.05
"""With an error of at most this share of its power, an output counts as a multiple of ours."""
_CLEARLY_BETTER = 4
"""Another gain is suggested if it leaves this many times less error power."""


def check_rounded_once(got: np.ndarray, exact: np.ndarray, our_codes: np.ndarray, gain: float) -> str:
    """For codes that are each rounded once. `exact` holds the float model's values, in our steps.

    A core may scale those or our codes, and round to nearest, down, or toward zero. One way must hold for all codes.
    """
    scaled = [gain * exact, gain * our_codes]
    ways = [rounded for each in scaled for rounded in (each, np.floor(each), np.trunc(each), _below_full_scale(each))]
    error = min(abs(got - rounded).max() for rounded in ways)
    return at_most("largest error in steps", error, HALF_A_STEP + _GAIN_PRECISION * abs(scaled[0]).max())


def _below_full_scale(values: np.ndarray) -> np.ndarray:
    """Two's complement holds -1.0, and falls one step short of +1.0."""
    highest = round(values.max())
    return np.minimum(values, highest - 1) if highest > 1 and highest.bit_count() == 1 else values


def check_scaled_sqnr(got: np.ndarray, reference: np.ndarray, predicted_noise: float, gain: float | None) -> str:
    """`check_sqnr` for complex codes. With a gain, the reference and the noise are scaled, and rounding is added."""
    if gain is None:
        return check_sqnr(got, reference, predicted_noise)
    return check_sqnr(got, gain * reference, gain**2 * predicted_noise + _SCALED_ROUNDING)


def check_scaled_powers(
    got: np.ndarray, reference: np.ndarray, predicted_noise: float, step: float, gain: float | None
) -> str:
    """`check_sqnr` on the amplitudes of powers, whose codes have our `step`. A gain adds one step of the core's own."""
    amplitudes = np.sqrt(reference)
    if gain is None:
        return check_sqnr(np.sqrt(got), amplitudes, predicted_noise)
    rounding = mean_power(np.sqrt(reference + step / gain) - amplitudes)
    return check_sqnr(np.sqrt(got / gain), amplitudes, predicted_noise + rounding)


def llr_rounding_loss(llrs: np.ndarray, step: float) -> float:
    """Bit/symbol lost by rounding these LLRs (symbols, bits) to the nearest step."""
    curvature = (1 - np.tanh(llrs / 2) ** 2) / 4
    return curvature.sum(axis=1).mean() * (step**2 / 12) / 2 / np.log(2)


def check_llr_scale(got: np.ndarray, exact: np.ndarray, ours: np.ndarray, step: float, our_limit: float) -> str:
    """The slope of the core's LLRs over the exact ones or ours, all in nats. The GMI hardly depends on it.

    Only small LLRs count, since a core may saturate at another level than `our_limit`.
    """
    sizes = abs(ours)
    least_range = np.sort(sizes, axis=None)[:_FEWEST_LLRS].max()
    small = (sizes <= max(_SMALL_LLR, least_range)) & (sizes < our_limit)
    assert ours[small].any(), "the float check cannot judge the gain: every LLR of this design saturates"
    slopes = [np.vdot(each[small], got[small]) / np.vdot(each[small], each[small]) for each in (exact, ours)]
    by_rounding = _STANDARD_ERRORS * step / np.sqrt(12 * np.vdot(ours[small], ours[small]))
    return at_most("relative error of the gain", min(abs(slope - 1) for slope in slopes), _LLR_SLOPE + by_rounding)


def better_gain(got: np.ndarray, our_codes: np.ndarray, stated: float) -> float | None:
    """For advice only: the gain that brings our codes near these, if it fits clearly better than the stated one."""
    ours = our_codes.astype(float)
    if not ours.any():
        return None
    gain = float(np.vdot(ours, got) / np.vdot(ours, ours))
    error = mean_power(got - gain * ours)
    is_near = gain > 0 and error < _MOST_ERROR * mean_power(got.astype(float))
    return gain if is_near and _CLEARLY_BETTER * error < mean_power(got - stated * ours) else None
