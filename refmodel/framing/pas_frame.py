"""The frame of probabilistic amplitude shaping (PAS): data -> labels, and LLRs -> data, around a systematic code.

The matchers turn one part of the data into amplitudes. The rest, the plain data, bypasses them. Parity bits are
uniform, so they go where the label wants uniform bits, in the phases or signs:

    data            each matcher's first block | each one's second | ... | plain data
    information     leading plain data | amplitude bits | other plain data
    code word                            amplitude bits | other plain data | parity
    labels                               shaped bits    | uniform bits

The leading plain data fills the code's punctured places. Each part of the code word runs symbol by symbol.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.model import BIT
from refmodel.constellation import Structure, from_bits, from_gray, gray, to_bits
from refmodel.design import Profile
from refmodel.errors import require
from refmodel.fixed.signals import take
from refmodel.framing.systematic_code import Code


class DecodedFrames(NamedTuple):
    """What a receiver makes of some frames."""

    data: np.ndarray
    """(frames, data_bits): the bits, as `PasFrame.encode` takes them."""
    valid: np.ndarray
    """(frames,): whether every block was one that the matcher can send. If not, the frame has an error."""


@dataclass(frozen=True)
class PasFrame:
    """One code word on the symbols of a whole number of the matchers' blocks.

    `encode` and `decode` do the whole job. `split`, `protect`, `correct` and `join` are the steps around the
    matchers, for those who run the matcher and the dematcher elsewhere, as in a core.
    """

    profile: Profile
    code: Code

    def __post_init__(self) -> None:
        bits = self.profile.trained.bits
        code = self.code
        require(self.profile.shaped_bits < bits, "a matcher over all points leaves no uniform bit to carry parity")
        require(
            code.n % bits == 0 and all(self.symbols % matcher.n == 0 for matcher in self.profile.matchers),
            f"a code word of {code.n} bits does not fill whole blocks of the matcher with {bits}-bit labels",
        )
        least_information = self._amplitude_bits + code.punctured
        require(
            least_information <= code.k,
            f"PAS cannot carry code rate {code.k / code.n:.3f}: the amplitudes must be systematic bits, so the rate "
            f"must lie between {least_information / code.n:.3f} and 1",
        )

    @property
    def symbols(self) -> int:
        """The symbols in a frame."""
        return self.code.n // self.profile.trained.bits

    @property
    def blocks(self) -> int:
        """The blocks that each matcher gives for a frame; 1 if there is none."""
        return self.profile.blocks(self.symbols)

    @property
    def data_bits(self) -> int:
        """The data that a frame carries: what the matchers take in, and the plain data."""
        return self.profile.data_bits(self.symbols, self.code.k)

    def encode(self, data: np.ndarray) -> np.ndarray:
        """Data bits (frames, data_bits) -> labels (frames, symbols)."""
        *matched, plain = self.split(data)
        amplitudes = []
        for matcher, bits in zip(self.profile.matchers, matched, strict=True):
            amplitudes.append(gray(matcher.encode(bits)).reshape(len(plain), self.symbols))
        return self.protect(amplitudes, plain)

    def decode(self, llrs: np.ndarray) -> DecodedFrames:
        """The inverse of `encode`, from LLRs ln P(0)/P(1) in nats, of shape (frames, symbols, M)."""
        amplitudes, plain = self.correct(llrs)
        matched = []
        valid = np.ones(len(plain), bool)
        for matcher, labels in zip(self.profile.matchers, amplitudes, strict=True):
            blocks = matcher.dematch(from_gray(labels).reshape(-1, matcher.n))
            matched.append(blocks.bits)
            valid &= blocks.valid.reshape(len(plain), self.blocks).all(axis=1)
        return DecodedFrames(self.join([*matched, plain]), valid)

    def split(self, data: np.ndarray) -> list[np.ndarray]:
        """Data bits (frames, data_bits) -> the bits (frames * blocks, k) of each matcher, and last the plain data."""
        data = take(data, BIT, "the frame", (self.data_bits,)).reshape(-1, self.data_bits)
        ends = np.cumsum([0, *(matcher.k for matcher in self.profile.matchers)])
        matched, plain = np.split(data, [self.blocks * ends[-1]], axis=1)
        by_block = matched.reshape(len(data) * self.blocks, ends[-1])
        return [*(by_block[:, start:end] for start, end in itertools.pairwise(ends)), plain]

    def join(self, parts: Sequence[np.ndarray]) -> np.ndarray:
        """The inverse of `split`."""
        *matched, plain = parts
        if not matched:
            return plain
        by_block = np.hstack(matched)
        return np.hstack([by_block.reshape(len(plain), self.blocks * by_block.shape[1]), plain])

    def protect(self, amplitudes: Sequence[np.ndarray], plain: np.ndarray) -> np.ndarray:
        """Add the parity: each matcher's Gray-coded letters (frames, symbols) and plain data -> labels, likewise."""
        frames = len(plain)
        punctured = self.code.punctured
        shaped = self._join_fields(amplitudes, frames)
        amplitude_bits = shaped.reshape(frames, -1)

        information = np.hstack([plain[:, :punctured], amplitude_bits, plain[:, punctured:]])
        word = self.code.encode(information)
        require(np.array_equal(word[:, : self._amplitude_bits], amplitude_bits), "the code is not systematic")

        uniform = word[:, self._amplitude_bits :].reshape(frames, self.symbols, -1)
        standard_labels = from_bits(np.concatenate([shaped, uniform], axis=-1))
        return self.profile.trained.structure.wire(standard_labels)

    def correct(self, llrs: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        """The inverse of `protect`: LLRs ln P(0)/P(1) (frames, symbols, M) -> its amplitudes and its plain data."""
        frames = len(llrs)
        shaped_bits = self.profile.shaped_bits
        llrs = _in_standard_order(llrs, self.profile.trained.structure)
        amplitude_llrs = llrs[..., :shaped_bits].reshape(frames, -1)
        uniform_llrs = llrs[..., shaped_bits:].reshape(frames, -1)
        information = self.code.decode(np.hstack([amplitude_llrs, uniform_llrs]))

        start = self.code.punctured
        end = start + self._amplitude_bits
        shaped = information[:, start:end].reshape(frames, self.symbols, shaped_bits)
        plain = np.hstack([information[:, :start], information[:, end:]])
        return self._split_fields(shaped), plain

    @property
    def _amplitude_bits(self) -> int:
        """How many bits of a code word the matchers choose."""
        return self.symbols * self.profile.shaped_bits

    def _join_fields(self, amplitudes: Sequence[np.ndarray], frames: int) -> np.ndarray:
        """Each matcher's field of the labels (frames, symbols) -> their bits (frames, symbols, shaped bits)."""
        shaped = np.empty((frames, self.symbols, 0), np.int64)  # all that there is without a matcher
        for field, matcher in zip(amplitudes, self.profile.matchers, strict=True):
            shaped = np.concatenate([shaped, to_bits(field, matcher.output_format.width)], axis=-1)
        return shaped

    def _split_fields(self, shaped: np.ndarray) -> list[np.ndarray]:
        """The inverse of `_join_fields`."""
        amplitudes = []
        start = 0
        for matcher in self.profile.matchers:
            end = start + matcher.output_format.width
            amplitudes.append(from_bits(shaped[..., start:end]))
            start = end
        return amplitudes


def _in_standard_order(llrs: np.ndarray, structure: Structure) -> np.ndarray:
    """The LLRs (..., M) of the real label's bits -> those of the standard label's bits."""
    if not structure.order:
        return llrs
    signs = 1 - 2 * np.array(structure.invert)
    return (llrs * signs)[..., np.argsort(structure.order)]
