"""Bounds on the largest MI of any input under a kurtosis limit (arXiv:2509.04055).

Given E|z|^2 and E|z|^4, the density of most entropy is exp(g0 + g2 |z|^2 + g4 |z|^4): the phase is uniform, and
|z|^2 is a normal variable cut off at zero. The kurtosis depends only on where the cut falls, so one root gives all.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import erfcx, log_ndtr

from refmodel.errors import require
from refmodel.golden.channel import noise_variance

_GAUSSIAN = 2 - 1e-12  # the kurtosis from which the cut is as good as infinitely far out


class Bounds(NamedTuple):
    """In bit/symbol."""

    lower: float
    upper: float


@dataclass(frozen=True)
class MaxEntropy:
    """ln f(z) = log_peak - slope v - (v / width)^2 / 2, with v = |z|^2 - mode. The entropy is in bits.

    Kurtosis 1 is a ring: it has no width and an entropy of minus infinity.
    """

    entropy: float
    log_peak: float
    mode: float
    slope: float
    width: float

    def density(self, radius: ArrayLike) -> np.ndarray:
        """Per unit area of the complex plane, at |z| = radius."""
        offset = np.square(radius) - self.mode
        if self.width == 0:
            return np.where(np.isclose(offset, 0, atol=1e-12 * self.mode), np.inf, 0.0)
        return np.exp(self.log_peak - self.slope * offset - (offset / self.width) ** 2 / 2)


def _tail(cut: float) -> tuple[float, float]:
    """The mean of t - cut and its variance over its squared mean, for a standard normal t above the cut."""
    if cut < 3:
        hazard = np.sqrt(2 / np.pi) / erfcx(cut / np.sqrt(2))
        mean = hazard - cut
        return mean, (1 - hazard * mean) / mean**2
    # Those differences cancel far out. The continued fraction for the ratios of successive moments does not.
    ratio = 0.0
    for order in range(100, 1, -1):
        ratio = order / (cut + ratio)
    return 1 / (cut + ratio), ratio * (cut + ratio) - 1


def max_entropy(power: float, fourth_moment: float) -> MaxEntropy:
    """The complex density of most entropy with E|z|^2 = power and E|z|^4 = fourth_moment."""
    require(0 < power < np.inf, f"the power is {power}: give a positive one")
    kurtosis = fourth_moment / power**2
    require(1 - 1e-12 <= kurtosis <= 2 + 1e-12, f"these moments have a kurtosis of {kurtosis}: give 1 to 2")
    if kurtosis <= 1:
        return MaxEntropy(-np.inf, np.inf, mode=power, slope=0, width=0)
    if kurtosis >= _GAUSSIAN:
        return MaxEntropy(float(np.log2(np.pi * np.e * power)), -np.log(np.pi * power), 0, 1 / power, np.inf)

    excess = kurtosis - 1
    cut = brentq(lambda cut: _tail(cut)[1] - excess, -2 / np.sqrt(excess), 2 / np.sqrt(1 - excess))
    mean = _tail(cut)[0]
    width = power / mean
    if cut < 0:
        mode, slope, log_area = -cut * width, 0.0, np.log(2 * np.pi) / 2 + log_ndtr(-cut)
    else:
        mode, slope, log_area = 0.0, cut / width, -np.log(cut + mean)
    log_peak = -np.log(np.pi * width) - log_area
    nats = -log_peak + slope * power + (excess * power**2 + (power - mode) ** 2) / (2 * width**2)
    return MaxEntropy(float(nats / np.log(2)), log_peak, mode, slope, width)


def received_density(kurtosis: float, snr_db: float) -> MaxEntropy:
    """The density of most entropy with the moments of a unit-power input of this kurtosis plus noise."""
    require(1 <= kurtosis <= 2, f"the kurtosis is {kurtosis}: give 1 to 2")
    require(-10 <= snr_db <= 40, f"the SNR is {snr_db} dB: give -10 to 40")
    noise = noise_variance(snr_db)
    return max_entropy(1 + noise, kurtosis + 4 * noise + 2 * noise**2)


def mi_bounds(kurtosis: float, snr_db: float) -> Bounds:
    """Lower: the entropy power inequality on the input of most entropy. Upper: the output of most entropy."""
    received = received_density(kurtosis, snr_db).entropy
    noise = float(np.log2(np.pi * np.e * noise_variance(snr_db)))
    lower = float(np.logaddexp2(max_entropy(1, kurtosis).entropy - noise, 0))
    return Bounds(lower, max(received - noise, lower))  # where they meet, rounding could cross them
