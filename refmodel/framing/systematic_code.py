"""What a PAS frame needs of an error-correcting code."""

from typing import Protocol

import numpy as np


class CodeSizes(Protocol):
    """Of a systematic code. A code word starts with the information bits from `punctured` on; parity follows.

    Here k and n are the code's own sizes, not those of a matcher.
    """

    @property
    def k(self) -> int:
        """The information bits that one code word protects."""

    @property
    def n(self) -> int:
        """The bits of a code word that are sent."""

    @property
    def punctured(self) -> int:
        """How many leading information bits are not sent."""


class Code(CodeSizes, Protocol):
    """A systematic code with its encoder and its decoder."""

    def encode(self, bits: np.ndarray) -> np.ndarray:
        """Information bits (frames, k) -> code words (frames, n)."""

    def decode(self, llrs: np.ndarray) -> np.ndarray:
        """LLRs ln P(0)/P(1) in nats (frames, n) -> information bits (frames, k)."""
