"""Where each bit lies in a frame of probabilistic amplitude shaping (PAS).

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

import numpy as np

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.constellation import Structure, from_bits, to_bits
from refmodel.errors import require
from refmodel.fixed.format import BIT
from refmodel.fixed.signals import take
from refmodel.framing.systematic_code import CodeSizes


@dataclass(frozen=True)
class PasLayout:
    """One code word on the symbols of a whole number of the matchers' blocks. It only moves bits, and runs no code."""

    profile: Profile
    code: CodeSizes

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

    def information(self, amplitudes: Sequence[np.ndarray], plain: np.ndarray) -> np.ndarray:
        """Each matcher's Gray-coded letters (frames, symbols) and the plain data -> the code's input (frames, k)."""
        punctured = self.code.punctured
        amplitude_bits = self._join_fields(amplitudes, len(plain)).reshape(len(plain), -1)
        return np.hstack([plain[:, :punctured], amplitude_bits, plain[:, punctured:]])

    def parts_of(self, information: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        """The inverse of `information`."""
        start = self.code.punctured
        end = start + self._amplitude_bits
        shaped = information[:, start:end].reshape(len(information), self.symbols, self.profile.shaped_bits)
        plain = np.hstack([information[:, :start], information[:, end:]])
        return self._split_fields(shaped), plain

    def labels(self, words: np.ndarray) -> np.ndarray:
        """Code words (frames, n) -> labels (frames, symbols)."""
        shaped = words[:, : self._amplitude_bits].reshape(len(words), self.symbols, self.profile.shaped_bits)
        uniform = words[:, self._amplitude_bits :].reshape(len(words), self.symbols, -1)
        standard_labels = from_bits(np.concatenate([shaped, uniform], axis=-1))
        return self.profile.trained.structure.wire(standard_labels)

    def code_word_llrs(self, llrs: np.ndarray) -> np.ndarray:
        """The inverse of `labels`, for LLRs: those of the labels' bits (frames, symbols, M) -> (frames, n)."""
        shaped_bits = self.profile.shaped_bits
        llrs = _in_standard_order(llrs, self.profile.trained.structure)
        amplitude_llrs = llrs[..., :shaped_bits].reshape(len(llrs), -1)
        uniform_llrs = llrs[..., shaped_bits:].reshape(len(llrs), -1)
        return np.hstack([amplitude_llrs, uniform_llrs])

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
