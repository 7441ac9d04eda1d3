"""The law of a subcarrier's SNR on a fading channel, as weights on a lattice of SNRs.

On every fading model a subcarrier's gain is complex Gaussian, so its SNR is exponential about the mean. The models
differ only in how the gains of neighbouring subcarriers go together, which a mean over the SNR does not see.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from refmodel.errors import require
from refmodel.spec.channel import ChannelSpec

_NEPERS_A_DB = np.log(10) / 10
_REACH_DB = (-100, 14)
"""From the mean. Beyond it lies a probability of less than 1e-10."""
_DISTINCT_DB = (-30, 45)
"""Below this a symbol carries nothing, and above it all that it can. An SNR outside counts as the nearer end."""
_DEEPEST_FADE_DB = -40
"""A deeper one has a probability of 1e-4, and counts as this."""


class SnrLaw(NamedTuple):
    """The SNRs that a channel gives, and how often, for each of several mean SNRs."""

    snrs_db: np.ndarray
    """(SNRs,), ascending where the channel fades."""
    weights: np.ndarray
    """(means, SNRs). Each row sums to 1."""

    def mean(self, values: ArrayLike) -> np.ndarray:
        """A value for each SNR, (SNRs, ...) -> its expectation at each mean, (means, ...)."""
        return self.weights @ np.asarray(values)


def snr_law(
    channel: ChannelSpec, means_db: Sequence[float], step_db: float, deepest_fade_db: float = _DEEPEST_FADE_DB
) -> SnrLaw:
    """The trapezoid rule in dB. For a smooth function its error falls like exp(-43 / step_db): to 1e-6 at 3 dB.

    Without fading, the SNRs are the means themselves.
    """
    require(
        isinstance(channel, ChannelSpec), f"give the channel as a spec holds it, like spec.channel, not {channel!r}"
    )
    means = np.array(means_db, float)
    if not channel.fades:
        return SnrLaw(means, np.eye(len(means)))

    steps = np.arange(round((means.min() + _REACH_DB[0]) / step_db), round((means.max() + _REACH_DB[1]) / step_db) + 1)
    log_gain = (steps * step_db - means[:, None]) * _NEPERS_A_DB
    density = np.exp(log_gain - np.exp(log_gain))

    lowest_db = max(_DISTINCT_DB[0], means.min() + deepest_fade_db)
    kept_steps = steps.clip(np.floor(lowest_db / step_db), np.ceil(_DISTINCT_DB[1] / step_db))
    distinct_steps, firsts = np.unique(kept_steps, return_index=True)
    weights = np.add.reduceat(density, firsts, axis=1)
    return SnrLaw(distinct_steps * step_db, weights / weights.sum(axis=1, keepdims=True))
