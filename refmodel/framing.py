"""The PAS encoding structure: data -> labels, and LLRs -> data, around a systematic code."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from refmodel.constellation import from_bits, from_gray, gray, to_bits
from refmodel.design import Profile
from refmodel.errors import require
from refmodel.fixed.ccdm import BIT
from refmodel.fixed.ports import take


class Code(Protocol):
    """A systematic code. A code word starts with the information bits from `punctured` on; parity follows."""

    @property
    def k(self) -> int: ...

    @property
    def n(self) -> int: ...

    @property
    def punctured(self) -> int:
        """Leading information bits that are not sent."""

    def encode(self, bits: np.ndarray) -> np.ndarray:
        """(frames, k) -> (frames, n)."""

    def decode(self, llrs: np.ndarray) -> np.ndarray:
        """ln P(0)/P(1) of shape (frames, n) -> (frames, k)."""


def amplitude_labels(profile: Profile, letters: np.ndarray) -> np.ndarray:
    """What stands for a CCDM's letters in the label."""
    return letters if profile.trained.structure.kind == "free" else gray(letters)


def random_labels(profile: Profile, rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """What the real transmitter sends for random data: consecutive CCDM blocks, and uniform remaining bits."""
    count, labels = int(np.prod(shape)), np.zeros(shape, np.int64)
    for ccdm in profile.ccdms:
        letters = ccdm.encode(rng.integers(0, 2, (-(-count // ccdm.n), ccdm.k), np.uint8))
        labels = labels << ccdm.output_format.width | amplitude_labels(profile, letters.ravel()[:count].reshape(shape))
    uniform = profile.trained.bits - profile.shaped_bits
    return profile.trained.structure.wire(labels << uniform | rng.integers(0, 1 << uniform, shape))


class Decoded(NamedTuple):
    data: np.ndarray
    valid: np.ndarray
    """For each frame: whether every CCDM block was a code word."""


@dataclass(frozen=True)
class PasFrame:
    """One code word on one CCDM block.

    The code's information is: plain data in the punctured places, the amplitude bits, the rest of the plain data.
    That rest and the parity fill the phase or sign bits, symbol by symbol.
    """

    profile: Profile
    code: Code

    def __post_init__(self) -> None:
        bits, code = self.profile.trained.bits, self.code
        require(self.profile.shaped_bits < bits, "a CCDM over all points leaves no uniform bit to carry parity")
        require(
            code.n % bits == 0 and all(ccdm.n == self.symbols for ccdm in self.profile.ccdms),
            f"a code word of {code.n} bits does not fill one CCDM block of {bits}-bit labels",
        )
        require(
            self._amplitude_bits + code.punctured <= code.k,
            f"PAS cannot carry code rate {code.k / code.n:.3f}: the amplitudes must be systematic bits, so the rate "
            f"must lie between {(self._amplitude_bits + code.punctured) / code.n:.3f} and 1",
        )

    @property
    def symbols(self) -> int:
        return self.code.n // self.profile.trained.bits

    @property
    def data_bits(self) -> int:
        return sum(ccdm.k for ccdm in self.profile.ccdms) + self.code.k - self._amplitude_bits

    @property
    def _amplitude_bits(self) -> int:
        return self.symbols * self.profile.shaped_bits

    def split(self, data: np.ndarray) -> list[np.ndarray]:
        """(frames, data_bits) -> the bits for each CCDM, and then the plain ones."""
        data = take(data, BIT, "the frame", (self.data_bits,)).reshape(-1, self.data_bits)
        return np.split(data, np.cumsum([ccdm.k for ccdm in self.profile.ccdms], dtype=int), axis=1)

    def protect(self, amplitudes: Sequence[np.ndarray], plain: np.ndarray) -> np.ndarray:
        """Each CCDM's amplitude labels (frames, symbols) and the plain data -> labels (frames, symbols)."""
        frames, cut = len(plain), self.code.punctured
        fields = [to_bits(each, c.output_format.width) for each, c in zip(amplitudes, self.profile.ccdms, strict=True)]
        shaped = np.concatenate([np.empty((frames, self.symbols, 0), np.int64), *fields], axis=-1)
        word = self.code.encode(np.hstack([plain[:, :cut], shaped.reshape(frames, -1), plain[:, cut:]]))
        require(
            np.array_equal(word[:, : self._amplitude_bits], shaped.reshape(frames, -1)), "the code is not systematic"
        )
        uniform = word[:, self._amplitude_bits :].reshape(frames, self.symbols, -1)
        return self.profile.trained.structure.wire(from_bits(np.concatenate([shaped, uniform], axis=-1)))

    def correct(self, llrs: np.ndarray) -> tuple[list[np.ndarray], np.ndarray]:
        """The inverse of `protect`, from ln P(0)/P(1) of shape (frames, symbols, bits)."""
        structure, shaped = self.profile.trained.structure, self.profile.shaped_bits
        frames, cut = len(llrs), self.code.punctured
        if structure.order:
            llrs = (llrs * (1 - 2 * np.array(structure.invert)))[..., np.argsort(structure.order)]
        bits = self.code.decode(
            np.hstack([llrs[..., :shaped].reshape(frames, -1), llrs[..., shaped:].reshape(frames, -1)])
        )
        fields = bits[:, cut : cut + self._amplitude_bits].reshape(frames, self.symbols, shaped)
        ends = np.cumsum([ccdm.output_format.width for ccdm in self.profile.ccdms], dtype=int)
        plain = np.hstack([bits[:, :cut], bits[:, cut + self._amplitude_bits :]])
        return [from_bits(field) for field in np.split(fields, ends, axis=-1)[:-1]], plain

    def encode(self, data: np.ndarray) -> np.ndarray:
        """(frames, data_bits) -> labels (frames, symbols)."""
        *matched, plain = self.split(data)
        return self.protect(
            [gray(ccdm.encode(bits)) for ccdm, bits in zip(self.profile.ccdms, matched, strict=True)], plain
        )

    def decode(self, llrs: np.ndarray) -> Decoded:
        """ln P(0)/P(1) of shape (frames, symbols, bits) -> data (frames, data_bits)."""
        amplitudes, plain = self.correct(llrs)
        blocks = [ccdm.dematch(from_gray(each)) for ccdm, each in zip(self.profile.ccdms, amplitudes, strict=True)]
        valid = np.all([np.ones(len(plain), bool), *(block.valid for block in blocks)], axis=0)
        return Decoded(np.hstack([*(block.bits for block in blocks), plain]), valid)
