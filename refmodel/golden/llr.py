"""Exact log-likelihood ratios (LLRs): what every demapper approximates."""

import numpy as np
from numpy.typing import ArrayLike

from refmodel.constellation import Constellation
from refmodel.errors import InputError
from refmodel.golden.channel import noise_variance

CERTAIN = 690.0
"""|LLR| is limited to this, in nats: beyond it the less likely value underflows in float64, or is never sent."""

_LEAST_EXPONENT = -CERTAIN - 10  # its exponential is still a normal float64; denormals are slow
# These two bound the symbols that are taken at a time, and so the memory for (symbols, points).
_MOST_SYMBOLS = 4096
_MOST_EXPONENTS = 1 << 20

GRID_CERTAIN = 80.0
"""`grid_llrs` limits |LLR| to this, in nats."""
_LEAST_AXIS_EXPONENT = -340  # the product of two such factors is still a normal float64
_LEAST_TRUSTED_SUM = np.exp(_LEAST_AXIS_EXPONENT + GRID_CERTAIN + 20)  # far above what that floor can add


def exact_llrs(constellation: Constellation, received: ArrayLike, snr_db: ArrayLike) -> np.ndarray:
    """The LLR of each label bit in nats, priors included: complex (...) -> (..., M), always finite.

    LLR_m(y) = ln S_0 - ln S_1, where S_b sums P(x) exp(-|y - x|^2 / noise variance) over the points x whose bit m is b.
    `snr_db` is one for all symbols, or one for each. At -inf the LLRs are the priors.
    """
    received = np.asarray(received, dtype=np.complex128)
    sent = constellation.probabilities > 0
    points = constellation.points[sent]
    is_one = constellation.label_bits[sent].astype(float)
    is_zero = 1 - is_one

    # |y|^2 is the same for every point and cancels. What is left of each exponent is linear in I and Q.
    # Where the symbols have SNRs of their own, the exponents are made for 0 dB and then scaled.
    has_one_snr = np.ndim(snr_db) == 0
    variance = noise_variance(np.asarray(snr_db).item()) if has_one_snr else 1.0
    snrs = _for_each_symbol(10 ** (np.asarray(snr_db) / 10), received.shape)
    slope = 2 * np.stack([points.real, points.imag]) / variance
    energy = np.abs(points) ** 2 / variance
    log_prior = np.log(constellation.probabilities[sent])

    iq = np.stack([received.real.ravel(), received.imag.ravel()], axis=-1)
    llrs = np.empty((len(iq), constellation.bits))
    at_a_time = min(_MOST_SYMBOLS, _MOST_EXPONENTS // len(points))
    for start in range(0, len(iq), at_a_time):
        chunk = slice(start, start + at_a_time)
        exponents = iq[chunk] @ slope
        if has_one_snr:
            exponents += log_prior - energy
        else:
            exponents = (exponents - energy) * snrs[chunk] + log_prior
        exponents -= exponents.max(axis=1, keepdims=True)
        np.maximum(exponents, _LEAST_EXPONENT, out=exponents)
        weights = np.exp(exponents, out=exponents)
        with np.errstate(divide="ignore"):  # a bit value that is never sent has a sum of 0
            llrs[chunk] = np.log(weights @ is_zero) - np.log(weights @ is_one)
    return llrs.clip(-CERTAIN, CERTAIN).reshape(*received.shape, constellation.bits)


def _for_each_symbol(snrs: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """SNRs that broadcast to symbols of this shape -> (symbols, 1)."""
    try:
        return np.broadcast_to(snrs, shape).reshape(-1, 1)
    except ValueError:
        raise InputError(f"snr_db has shape {snrs.shape}, which does not broadcast to {shape}") from None


def prior_llrs(constellation: Constellation) -> np.ndarray:
    """(M,): the LLR of each label bit when nothing is received. `exact_llrs` tends to it as the SNR falls."""
    of_ones = constellation.probabilities @ constellation.label_bits
    of_zeros = constellation.probabilities @ (1 - constellation.label_bits)
    with np.errstate(divide="ignore"):  # a bit value that is never sent
        return (np.log(of_zeros) - np.log(of_ones)).clip(-CERTAIN, CERTAIN)


def grid_llrs(constellation: Constellation, i: np.ndarray, q: np.ndarray, snr_db: float) -> np.ndarray:
    """`exact_llrs` within +-GRID_CERTAIN, at every pair of the values `i` and `q`: (len(i), len(q), M).

    Each exponential is a factor for I times one for Q, so the sums are matrix products. With thousands of points that
    is many times faster. Only far from every point do the products underflow, and those pairs are taken one by one.
    """
    weighted_i = _axis_factors(i, constellation.points.real, snr_db) * constellation.probabilities
    factors_q = _axis_factors(q, constellation.points.imag, snr_db)
    llrs = np.empty((len(i), len(q), constellation.bits))
    for bit, is_one in enumerate(constellation.label_bits.T == 1):
        of_zeros = weighted_i[:, ~is_one] @ factors_q[:, ~is_one].T
        of_ones = weighted_i[:, is_one] @ factors_q[:, is_one].T
        with np.errstate(divide="ignore", invalid="ignore"):  # a sum of 0: never sent, or far and replaced below
            llrs[..., bit] = np.log(of_zeros) - np.log(of_ones)

    is_far = weighted_i @ factors_q.T < _LEAST_TRUSTED_SUM
    received = i[:, None] + 1j * q
    llrs[is_far] = exact_llrs(constellation, received[is_far], snr_db)
    return llrs.clip(-GRID_CERTAIN, GRID_CERTAIN)


def _axis_factors(values: np.ndarray, coordinates: np.ndarray, snr_db: float) -> np.ndarray:
    """(values, points): exp(-distance^2 / noise variance) on one axis, with each row scaled to a peak of 1."""
    exponents = -((values[:, None] - coordinates) ** 2) / noise_variance(snr_db)
    exponents -= exponents.max(axis=1, keepdims=True)
    return np.exp(np.maximum(exponents, _LEAST_AXIS_EXPONENT))
