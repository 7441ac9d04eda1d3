"""A code that is simple enough to follow by hand, and LLRs that leave no doubt."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Repetition:
    """A user's own code: the parity repeats the first bits."""

    k: int
    n: int
    punctured: int = 0

    def encode(self, bits):
        return np.hstack([bits, bits[:, : self.n - self.k]])

    def decode(self, llrs):
        return (llrs[:, : self.k] + np.pad(llrs[:, self.k :], ((0, 0), (0, 2 * self.k - self.n))) < 0).astype(int)


def certain(labels, bits):
    return 10.0 - 20 * ((labels[..., None] >> np.arange(bits)[::-1]) & 1)
