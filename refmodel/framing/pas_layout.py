"""Where each bit lies in a frame of probabilistic amplitude shaping (PAS).

The matchers turn one part of the data into amplitudes. The rest, the plain data, bypasses them. Parity bits are
uniform, so they go where the label wants uniform bits, in the phases or signs:

    data            each matcher's first block | each one's second | ... | plain data
    information     leading plain data | amplitude bits | other plain data
    code word                            amplitude bits | other plain data | parity
    labels                               shaped bits    | uniform bits

The leading plain data fills the code's punctured places. Which bit of a label each stretch of the code word holds is
the profile's `placement`.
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
        amplitude_bits = _in_parts(self._join_fields(amplitudes, len(plain)), self.profile.shaped_parts)
        return np.hstack([plain[:, :punctured], amplitude_bits, plain[:, punctured:]])

    def parts_of(self, information: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        """The inverse of `information`."""
        start = self.code.punctured
        end = start + self._amplitude_bits
        shaped = _by_symbol(information[:, start:end], self.profile.shaped_parts, self.symbols)
        plain = np.hstack([information[:, :start], information[:, end:]])
        return self._split_fields(shaped), plain

    def labels(self, words: np.ndarray) -> np.ndarray:
        """Code words (frames, n) -> labels (frames, symbols)."""
        standard_labels = from_bits(_by_symbol(words, self.profile.placement, self.symbols))
        return self.profile.trained.structure.wire(standard_labels)

    def code_word_llrs(self, llrs: np.ndarray) -> np.ndarray:
        """The inverse of `labels`, for LLRs: those of the labels' bits (frames, symbols, M) -> (frames, n).

        Lanes beyond M, which a demapper has for the longer labels of other profiles, are left out.
        """
        trained = self.profile.trained
        require(
            llrs.ndim == 3 and llrs.shape[1] == self.symbols and llrs.shape[2] >= trained.bits,
            f"the frame takes LLRs of shape (frames, {self.symbols}, {trained.bits}), not {llrs.shape}",
        )
        return _in_parts(_in_standard_order(llrs[..., : trained.bits], trained.structure), self.profile.placement)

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


def _in_parts(by_symbol: np.ndarray, parts: Sequence[tuple[int, ...]]) -> np.ndarray:
    """Bits or LLRs (frames, symbols, bits) -> (frames, symbols * bits), one part after another."""
    frames, symbols, bits = by_symbol.shape
    return by_symbol.reshape(frames, symbols * bits)[:, _sources(parts, symbols)]


def _by_symbol(in_parts: np.ndarray, parts: Sequence[tuple[int, ...]], symbols: int) -> np.ndarray:
    """The inverse of `_in_parts`."""
    by_symbol = np.empty_like(in_parts)
    by_symbol[:, _sources(parts, symbols)] = in_parts
    return by_symbol.reshape(len(in_parts), symbols, sum(map(len, parts)))


def _sources(parts: Sequence[tuple[int, ...]], symbols: int) -> np.ndarray:
    """For each place of the parts: its place where one symbol follows another."""
    places = np.arange(symbols * sum(map(len, parts))).reshape(symbols, -1)
    return np.concatenate([places[:, []].ravel(), *(places[:, list(part)].ravel() for part in parts)])


def _in_standard_order(llrs: np.ndarray, structure: Structure) -> np.ndarray:
    """The LLRs (..., M) of the real label's bits -> those of the standard label's bits."""
    if not structure.order:
        return llrs
    signs = 1 - 2 * np.array(structure.invert)
    return (llrs * signs)[..., np.argsort(structure.order)]
