"""Each bit of a label as a channel of its own, which is how a decoder that takes LLRs sees it."""

import math

import numpy as np

from refmodel.constellation import Constellation
from refmodel.golden.link.fading import snr_law
from refmodel.golden.rates import equivocations
from refmodel.spec.channel import ChannelSpec

_STEP_DB = 1.0
"""Between the SNRs that are computed. A straight line between two of them is right to about 0.002 bit."""
_FADING_STEP_DB = 2.5


class BitChannels:
    """Those of one constellation on one channel, in the order of its standard label. It keeps what it has computed."""

    def __init__(self, constellation: Constellation, channel: ChannelSpec) -> None:
        self.constellation = constellation.standard()
        self.channel = channel
        self._without_fading: dict[float, list[float]] = {}
        self._at_step: dict[int, np.ndarray] = {}

    def equivocations(self, snr_db: float) -> np.ndarray:
        """(M,): what the receiver does not know of each bit, in bits. With fading it is the mean over the fades."""
        below = math.floor(snr_db / _STEP_DB)
        share = snr_db / _STEP_DB - below
        return (1 - share) * self._of_step(below) + share * self._of_step(below + 1)

    def _of_step(self, step: int) -> np.ndarray:
        if step not in self._at_step:
            law = snr_law(self.channel, [step * _STEP_DB], _FADING_STEP_DB)
            for snr_db in set(law.snrs_db.tolist()) - self._without_fading.keys():
                self._without_fading[snr_db] = equivocations(self.constellation, snr_db)
            (self._at_step[step],) = law.mean([self._without_fading[snr_db] for snr_db in law.snrs_db.tolist()])
        return self._at_step[step]
