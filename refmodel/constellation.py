"""Labelled points with probabilities, and the standard ones."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from refmodel.errors import require

MIN_BITS, MAX_BITS = 2, 8


def gray(index: ArrayLike) -> np.ndarray:
    """The binary reflected Gray code of each index."""
    index = np.asarray(index)
    return index ^ (index >> 1)


def from_gray(codes: np.ndarray) -> np.ndarray:
    """The inverse of `gray`, for codes of up to MAX_BITS bits."""
    return np.argsort(gray(np.arange(1 << MAX_BITS)))[codes]


def to_bits(words: ArrayLike, width: int) -> np.ndarray:
    """(...) -> (..., width), the most significant bit first."""
    return (np.asarray(words)[..., None] >> np.arange(width - 1, -1, -1)) & 1


def from_bits(bits: ArrayLike) -> np.ndarray:
    """(..., width) -> (...), the most significant bit first."""
    bits = np.asarray(bits, dtype=np.int64)
    return bits @ (1 << np.arange(bits.shape[-1] - 1, -1, -1))


@dataclass(frozen=True)
class Structure:
    """How labels relate to geometry. It decides the demapper and what the CCDM shapes.

    The standard label is the amplitude fields, then the uniform bits. Phase bits are reflected Gray, and so are
    amplitude fields unless a user's file labels them otherwise:
    `gpas` ring | phase; `pas` |I| | |Q| | sign of I | sign of Q; `free` has no fields.
    Bit m of the real label is bit `order[m]` of the standard one, inverted where `invert[m]`.
    """

    kind: Literal["gpas", "pas", "free"] = "free"
    amplitude_bits: tuple[int, ...] = ()
    order: tuple[int, ...] = ()
    invert: tuple[int, ...] = ()

    def wire(self, standard: ArrayLike) -> np.ndarray:
        """Standard labels -> real labels."""
        if not self.order:
            return np.asarray(standard)
        return from_bits(to_bits(standard, len(self.order))[..., list(self.order)] ^ np.array(self.invert))


@dataclass(frozen=True, eq=False)
class Constellation:
    """2^bits complex points and their probabilities, both in the order of their labels."""

    points: np.ndarray
    probabilities: np.ndarray
    structure: Structure = field(default_factory=Structure)

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", np.asarray(self.points, dtype=np.complex128))
        object.__setattr__(self, "probabilities", np.asarray(self.probabilities, dtype=np.float64))
        sizes = [(1 << bits,) for bits in range(MIN_BITS, MAX_BITS + 1)]
        require(self.points.shape in sizes, f"{self.points.size} points: give a power of two from 4 to 256")
        require(self.probabilities.shape == self.points.shape, "give one probability for each point")
        require(np.isfinite(self.points).all(), "every point must be finite")
        require(
            (self.probabilities >= 0).all() and abs(self.probabilities.sum() - 1) < 1e-6,
            "probabilities must be non-negative and sum to 1",
        )

    @property
    def bits(self) -> int:
        return self.points.size.bit_length() - 1

    @property
    def labels(self) -> np.ndarray:
        return np.arange(self.points.size)

    @property
    def label_bits(self) -> np.ndarray:
        """(points, bits), bit 1 first."""
        return to_bits(self.labels, self.bits)

    @property
    def power(self) -> float:
        return float(self.probabilities @ np.abs(self.points) ** 2)

    @property
    def kurtosis(self) -> float:
        """E|x|^4 / (E|x|^2)^2, about the origin, as the matched filter sees it."""
        return float(self.probabilities @ np.abs(self.points) ** 4) / self.power**2

    @property
    def entropy(self) -> float:
        return float(entr(self.probabilities).sum() / np.log(2))

    @property
    def is_uniform(self) -> bool:
        return bool(np.ptp(self.probabilities) < 1e-12)

    @property
    def radius(self) -> float:
        """Of the outermost point that is ever sent."""
        return float(np.abs(self.points[self.probabilities > 0]).max())

    @property
    def spread(self) -> float:
        """The largest |I| or |Q| that is ever sent."""
        return float(np.abs(self.points[self.probabilities > 0].view(np.float64)).max())

    def normalized(self) -> Constellation:
        return replace(self, points=self.points / np.sqrt(self.power))

    def standard(self) -> Constellation:
        """The same points under the structure's standard labels."""
        real = self.structure.wire(self.labels)
        return Constellation(self.points[real], self.probabilities[real], replace(self.structure, order=(), invert=()))

    def sample(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> np.ndarray:
        """Independent labels."""
        return rng.choice(self.points.size, size=shape, p=self.probabilities)


def fields(widths: tuple[int, ...]) -> list[np.ndarray]:
    """For each label made of Gray-coded fields of these widths: the index that each field stands for."""
    labels, below = np.arange(1 << sum(widths)), sum(widths)
    indices = []
    for width in widths:
        below -= width
        indices.append(from_gray((labels >> below) & ((1 << width) - 1)))
    return indices


def gpas(
    amplitude_bits: int, phase_bits: int, ring_probabilities: ArrayLike | None = None, radii: ArrayLike | None = None
) -> Constellation:
    """Rings of radius 1, 2, ... (before normalising) with phases pi (2m + 1) / 2^phase_bits."""
    require(amplitude_bits >= 0 and phase_bits >= 1, "GPAS needs at least one phase bit")
    rings, phases = 1 << amplitude_bits, 1 << phase_bits
    ring, phase = fields((amplitude_bits, phase_bits))
    radius = np.arange(1, rings + 1) if radii is None else np.asarray(radii)
    weight = np.full(rings, 1 / rings) if ring_probabilities is None else np.asarray(ring_probabilities)
    points = radius[ring] * np.exp(1j * np.pi * (2 * phase + 1) / phases)
    return Constellation(points, weight[ring] / phases, Structure("gpas", (amplitude_bits,))).normalized()


def psk(bits: int) -> Constellation:
    return gpas(0, bits)


def qam(bits: int) -> Constellation:
    """Gray QAM; for odd `bits` a rectangle, with the extra bit on I."""
    amplitude_bits = ((bits - 1) // 2, (bits - 2) // 2)
    level_i, level_q, sign_i, sign_q = fields((*amplitude_bits, 1, 1))
    points = (2 * level_i + 1) * (1 - 2 * sign_i) + 1j * (2 * level_q + 1) * (1 - 2 * sign_q)
    return Constellation(points, np.full(1 << bits, 0.5**bits), Structure("pas", amplitude_bits)).normalized()
