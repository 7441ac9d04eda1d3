"""A power as its length in bits and the bits behind its leading one. Side by side they are close to its logarithm."""

import numpy as np

MAX_POWER_BITS = 48
"""Of a power that a detector takes."""
CODE_FRAC = 7
"""The bits behind the leading one in a code, so a code's step is at most 0.034 dB."""


def split(power: np.ndarray, mantissa_bits: int) -> tuple[np.ndarray, np.ndarray]:
    """Powers of up to 52 bits -> their lengths, and so many bits behind the leading one, rounded down."""
    _, exponent = np.frexp(power)  # exact for such powers
    length = exponent.astype(np.int64)
    with_leading_one = (power << (mantissa_bits + 1)) >> length
    return length, with_leading_one % (1 << mantissa_bits)


def log_code(power: np.ndarray) -> np.ndarray:
    """{length, mantissa}. A greater power never has a lower code, and 0 has the code 0."""
    length, mantissa = split(power, CODE_FRAC)
    return (length << CODE_FRAC) | mantissa


def power_of(code: np.ndarray) -> np.ndarray:
    """The middle of the powers that have this code, rounded down. A power of up to 8 bits comes back as it was."""
    length, mantissa = np.divmod(code, 1 << CODE_FRAC)
    with_leading_one = (1 << CODE_FRAC) | mantissa
    with_half_a_step = 2 * with_leading_one + 1
    return (with_half_a_step << length) >> (CODE_FRAC + 2)
