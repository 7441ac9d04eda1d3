"""The inputs on which a demapper's tables are fitted, each with its weight and its exact LLRs."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from refmodel.constellation import Constellation
from refmodel.fixed.format import Format
from refmodel.golden.channel import awgn, axis_sigma
from refmodel.golden.link.cells import cell_probabilities, nearest_cells
from refmodel.golden.llr import exact_llrs, grid_llrs

_EXTENT_SIGMAS = 2
_REACH_SIGMAS = 4.5
_FAR_CODES = 20
"""Sampled on each half axis beyond the reach of the noise."""
_DRAWS = 8192
_TINY = 1e-300
"""Keeps a probability of zero out of a denominator."""


@dataclass(frozen=True)
class Bank:
    """What one bank of a demapper's tables is made for."""

    constellation: Constellation
    snr_db: float
    group: int = 0
    """The banks of a group choose their knots together. Each table then gets knots that are as close as any group's."""

    @property
    def extent(self) -> float:
        """The largest |I| or |Q| that is often received."""
        return self.constellation.spread + _EXTENT_SIGMAS * axis_sigma(self.snr_db)

    @property
    def reach(self) -> float:
        """The radius that holds nearly everything received."""
        return self.constellation.radius + _REACH_SIGMAS * axis_sigma(self.snr_db)


@dataclass(frozen=True)
class BitEvidence:
    """What each sample says about one bit. Every field has the shape (samples,)."""

    zero: np.ndarray
    """The probability that the bit is 0 and this sample is the nearest to what is received."""
    one: np.ndarray
    """The same for a 1."""
    llr: np.ndarray
    """The exact LLR at the sample, in nats."""

    @property
    def information(self) -> np.ndarray:
        """How much an error in the LLR costs at each sample."""
        return self.zero * self.one / np.maximum(self.zero + self.one, _TINY)

    def flipped(self, where: np.ndarray) -> "BitEvidence":
        """With the bit's values exchanged at some samples, as after a fold."""
        return BitEvidence(
            zero=np.where(where, self.one, self.zero),
            one=np.where(where, self.zero, self.one),
            llr=np.where(where, -self.llr, self.llr),
        )


@dataclass(frozen=True)
class FitSamples:
    """Inputs of a demapper, and what each says about every bit."""

    iq: np.ndarray
    """Codes, of shape (samples, 2)."""
    bits: list[BitEvidence]


def axis_codes(fmt: Format, bank: Bank, near: int) -> np.ndarray:
    """Ascending codes, symmetric but for the ends: up to `near` a side within reach, and a few out to full scale."""
    reach = min(bank.reach / fmt.lsb, fmt.max)
    within_reach = np.linspace(0, reach, near)
    beyond = np.linspace(reach, fmt.max, _FAR_CODES)
    half = np.rint(np.concatenate([within_reach, beyond])).astype(np.int64)
    return np.unique(np.concatenate([-half, half, [fmt.min]]))


def sample(fmt: Format, bank: Bank, i: np.ndarray, q: np.ndarray, quadrant: bool) -> FitSamples:
    """Every pair of the codes `i` and `q`. With `quadrant` only I, Q >= 0, which stand for their mirror images too."""
    constellation = bank.constellation
    i, given_i = _axis(fmt, i, constellation.points.real, bank.snr_db, quadrant)
    q, given_q = _axis(fmt, q, constellation.points.imag, bank.snr_db, quadrant)
    iq = np.stack(np.meshgrid(i, q, indexing="ij"), axis=-1).reshape(-1, 2)
    if constellation.is_large:
        llrs = grid_llrs(constellation, fmt.values(i), fmt.values(q), bank.snr_db).reshape(len(iq), -1)
    else:
        llrs = exact_llrs(constellation, fmt.complex_values(iq), bank.snr_db)

    def joint(members: np.ndarray) -> np.ndarray:
        """For each sample: the probability of receiving it from a point where `members` is 1."""
        return ((given_i * (constellation.probabilities * members)) @ given_q.T).ravel()

    bits = []
    for ones, llr in zip(constellation.label_bits.T, llrs.T, strict=True):
        bits.append(BitEvidence(zero=joint(1 - ones), one=joint(ones), llr=llr))
    return FitSamples(iq, bits)


def drawn_evidence(bank: Bank) -> list[BitEvidence]:
    """What random symbols through the bank's channel say about each bit. They are the same ones every time."""
    rng = np.random.default_rng(0)
    constellation = bank.constellation
    received = awgn(constellation.points[constellation.sample(rng, _DRAWS)], bank.snr_db, rng)
    llrs = exact_llrs(constellation, received, bank.snr_db)
    return [BitEvidence(zero=expit(llr) / _DRAWS, one=expit(-llr) / _DRAWS, llr=llr) for llr in llrs.T]


def _axis(
    fmt: Format, codes: np.ndarray, coordinates: np.ndarray, snr_db: float, mirrored: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The codes that are kept of one axis, and the probability (codes, points) of each one's cell given each point."""
    levels, level_of_point = np.unique(coordinates, return_inverse=True)
    given_level = cell_probabilities(*nearest_cells(fmt.values(codes)), levels, snr_db)
    if mirrored:
        images = np.where(codes > 0, 2, 1)
        kept = codes >= 0
        given_level = (given_level * images[:, None])[kept]
        codes = codes[kept]
    return codes, given_level.take(level_of_point, axis=1)
