"""Dropping the low bits of integer codes. docs/reference/fixed-point.md shows each rule at work."""

import numpy as np


def round_half_up(codes: np.ndarray, shift: int) -> np.ndarray:
    """Drop `shift` >= 0 bits, to the nearest code. A tie goes towards plus infinity."""
    if shift == 0:
        return codes
    half = 1 << (shift - 1)
    return (codes + half) >> shift


def round_half_even(codes: np.ndarray, shift: int) -> np.ndarray:
    """Drop `shift` >= 0 bits, to the nearest code. A tie goes to the even code, which leaves no bias."""
    if shift == 0:
        return codes
    half = 1 << (shift - 1)
    odd = (codes >> shift) & 1
    return (codes + half - 1 + odd) >> shift


def round_half_away(codes: np.ndarray, shift: int) -> np.ndarray:
    """Drop `shift` >= 0 bits, to the nearest code. A tie goes away from zero."""
    return np.sign(codes) * round_half_up(np.abs(codes), shift)


def round_floor(codes: np.ndarray, shift: int) -> np.ndarray:
    """Drop `shift` >= 0 bits, towards minus infinity."""
    return codes >> shift
