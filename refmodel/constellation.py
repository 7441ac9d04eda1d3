"""A constellation: labelled points with probabilities. Also the standard ones: QAM, PSK and GPAS.

A label has M bits, and bit 1 is the most significant. Probabilistic amplitude shaping (PAS) chooses how often each
amplitude of a QAM axis is sent. Its generalized form (GPAS) does so for rings that each hold a PSK.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import entr

from refmodel.errors import require

MIN_BITS = 1
MAKE_A_CONSTELLATION = "refmodel.Constellation(points, probabilities) makes one"
MAX_BITS = 12
MAX_SMALL_BITS = 8
"""A label of more bits is large. Its free forms are not trained, and its demapper has defaults of its own."""

_SUM_TOLERANCE = 1e-6  # how far from 1 the sum of the probabilities may be
_UNIFORM_TOLERANCE = 1e-12  # how far apart probabilities may be, and count as equal


def gray(index: ArrayLike) -> np.ndarray:
    """The binary reflected Gray code of each index."""
    index = np.asarray(index)
    return index ^ (index >> 1)


def from_gray(codes: np.ndarray) -> np.ndarray:
    """The inverse of `gray`, for codes of up to MAX_BITS bits."""
    code_of_index = gray(np.arange(1 << MAX_BITS))
    index_of_code = np.argsort(code_of_index)
    return index_of_code[codes]


def to_bits(words: ArrayLike, width: int) -> np.ndarray:
    """Integers (...) -> their bits (..., width), the most significant first."""
    shifts = np.arange(width - 1, -1, -1)
    return (np.asarray(words)[..., None] >> shifts) & 1


def from_bits(bits: ArrayLike) -> np.ndarray:
    """The inverse of `to_bits`: bits (..., width), the most significant first -> integers (...)."""
    bits = np.asarray(bits, dtype=np.int64)
    shifts = np.arange(bits.shape[-1] - 1, -1, -1)
    return bits @ (1 << shifts)


@dataclass(frozen=True)
class Structure:
    """How labels relate to geometry. It decides the demapper and what the matcher shapes.

    The standard label is the amplitude fields, then the uniform bits. Phase bits are reflected Gray, and so are
    amplitude fields unless a user's file labels them otherwise:

        gpas    ring, phase
        pas     amplitude of I, amplitude of Q, sign of I, sign of Q
        free    no fields

    The real label, which the mapper takes, may have the same bits in another order, and some of them inverted.
    """

    kind: Literal["gpas", "pas", "free"] = "free"
    amplitude_bits: tuple[int, ...] = ()
    """The width of each amplitude field."""
    order: tuple[int, ...] = ()
    """Bit m of the real label is bit `order[m]` of the standard one, both counted from 0. Empty if the two agree."""
    invert: tuple[int, ...] = ()
    """1 for each bit of the real label that is inverted, and 0 for the others. Empty if `order` is."""

    def wire(self, standard: ArrayLike) -> np.ndarray:
        """Standard labels -> real labels, of the same shape."""
        if not self.order:
            return np.asarray(standard)
        standard_bits = to_bits(standard, len(self.order))
        reordered = standard_bits[..., list(self.order)]
        return from_bits(reordered ^ np.array(self.invert))


@dataclass(frozen=True, eq=False)
class Constellation:
    """Complex points (2^M,) and how often each is sent (2^M,), both in the order of their labels."""

    points: np.ndarray
    probabilities: np.ndarray
    structure: Structure = field(default_factory=Structure)
    rounded_power: float | None = field(default=None, kw_only=True)
    """If the points are a ROM's: their power, which is 1 only as nearly as the rounding allows."""

    def __repr__(self) -> str:
        sent = f"{self.points.size} {self.structure.kind} points, {self.entropy:.3f} bits of entropy"
        kurtosis = f"{self.kurtosis:.4f}" if self.power else "none"
        return f"<Constellation: {sent}, power {self.power:.4g}, kurtosis {kurtosis}>"

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", np.asarray(self.points, dtype=np.complex128))
        object.__setattr__(self, "probabilities", np.asarray(self.probabilities, dtype=np.float64))
        sizes = [(1 << bits,) for bits in range(MIN_BITS, MAX_BITS + 1)]
        require(
            self.points.shape in sizes,
            f"{self.points.size} points: give a power of two from {1 << MIN_BITS} to {1 << MAX_BITS}",
        )
        require(self.probabilities.shape == self.points.shape, "give one probability for each point")
        require(np.isfinite(self.points).all(), "every point must be finite")
        require(
            (self.probabilities >= 0).all() and abs(self.probabilities.sum() - 1) < _SUM_TOLERANCE,
            "probabilities must be non-negative and sum to 1",
        )

    @property
    def bits(self) -> int:
        """M, the bits in a label."""
        return self.points.size.bit_length() - 1

    @property
    def is_large(self) -> bool:
        """Whether a label has more than MAX_SMALL_BITS bits."""
        return self.bits > MAX_SMALL_BITS

    @property
    def labels(self) -> np.ndarray:
        """(2^M,): every label, from 0 up."""
        return np.arange(self.points.size)

    @property
    def label_bits(self) -> np.ndarray:
        """(2^M, M): the bits of every label, bit 1 first."""
        return to_bits(self.labels, self.bits)

    @property
    def power(self) -> float:
        """The mean power, E|x|^2."""
        return float(self.probabilities @ np.abs(self.points) ** 2)

    @property
    def kurtosis(self) -> float:
        """E|x|^4 / (E|x|^2)^2, about the origin, as the matched filter sees it."""
        return float(self.probabilities @ np.abs(self.points) ** 4) / self.power**2

    @property
    def noise_gain_db(self) -> float:
        """E|x|^2 E|x|^-2: what a reciprocal filter costs in noise. It is infinite if the origin is ever sent."""
        is_sent = self.probabilities > 0
        with np.errstate(divide="ignore"):
            mean_inverse = self.probabilities[is_sent] @ np.abs(self.points[is_sent]) ** -2.0
        return float(10 * np.log10(self.power * mean_inverse))

    @property
    def entropy(self) -> float:
        """The entropy of a label, in bits: the most that a symbol can carry."""
        return float(entr(self.probabilities).sum() / np.log(2))

    @property
    def is_uniform(self) -> bool:
        """Whether all points are equally likely, so that no matcher is needed."""
        return bool(np.ptp(self.probabilities) < _UNIFORM_TOLERANCE)

    @property
    def radius(self) -> float:
        """The largest |x| that is ever sent."""
        sent = self.points[self.probabilities > 0]
        return float(np.abs(sent).max())

    @property
    def spread(self) -> float:
        """The largest |I| or |Q| that is ever sent."""
        sent = self.points[self.probabilities > 0]
        return float(np.abs([sent.real, sent.imag]).max())

    def normalized(self) -> Constellation:
        """The same constellation, scaled to unit mean power."""
        return replace(self, points=self.points / np.sqrt(self.power))

    def standard(self) -> Constellation:
        """The same points under the structure's standard labels."""
        real_labels = self.structure.wire(self.labels)
        unwired = replace(self.structure, order=(), invert=())
        return replace(
            self, points=self.points[real_labels], probabilities=self.probabilities[real_labels], structure=unwired
        )

    def sample(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> np.ndarray:
        """An array of independent random labels, each drawn with its probability."""
        return rng.choice(self.points.size, size=shape, p=self.probabilities)


def fields(widths: tuple[int, ...]) -> list[np.ndarray]:
    """Cut every label into Gray-coded fields of these widths, the most significant first.

    For each field this gives the index that it stands for in each label, of shape (2^sum(widths),).
    """
    labels = np.arange(1 << sum(widths))
    bits_below = sum(widths)
    indices = []
    for width in widths:
        bits_below -= width
        codes = (labels >> bits_below) & ((1 << width) - 1)
        indices.append(from_gray(codes))
    return indices


def gpas(
    amplitude_bits: int, phase_bits: int, ring_probabilities: ArrayLike | None = None, radii: ArrayLike | None = None
) -> Constellation:
    """2^amplitude_bits rings of 2^P points each, at the phases pi (2m + 1) / 2^P, scaled to unit power.

    `ring_probabilities` and `radii` have one value for each ring, from the inside. Unless they are given, the rings
    are equally likely, and their radii are as 1, 2, 3, ...
    """
    require(amplitude_bits >= 0 and phase_bits >= 1, "GPAS needs at least one phase bit")
    rings = 1 << amplitude_bits
    phases = 1 << phase_bits
    ring, phase = fields((amplitude_bits, phase_bits))
    radius = np.arange(1, rings + 1) if radii is None else np.asarray(radii)
    weight = np.full(rings, 1 / rings) if ring_probabilities is None else np.asarray(ring_probabilities)
    points = radius[ring] * np.exp(1j * np.pi * (2 * phase + 1) / phases)
    return Constellation(points, weight[ring] / phases, Structure("gpas", (amplitude_bits,))).normalized()


def psk(bits: int) -> Constellation:
    """Gray-labelled PSK of 2^bits equally likely points: GPAS with one ring."""
    return gpas(0, bits)


def qam(bits: int, labels: Literal["standard", "nr"] = "standard") -> Constellation:
    """Gray-labelled QAM of 2^bits equally likely points, at unit power. For odd `bits`, I has the extra bit.

    One bit gives BPSK on the I axis: +1 for the label 0, and -1 for 1. It lacks the sign of Q, so it is a free form.
    With `labels="nr"` the points have the labels of TS 38.211, 5.1, as Sionna's do, and BPSK lies on the diagonal.
    """
    require(labels in ("standard", "nr"), f"labels is {labels!r}: choose standard or nr")
    if labels == "nr":
        return with_nr_labels(qam(bits))
    if bits == 1:
        return Constellation(np.array([1, -1]), np.full(2, 0.5))
    amplitude_bits = ((bits - 1) // 2, (bits - 2) // 2)
    level_i, level_q, sign_i, sign_q = fields((*amplitude_bits, 1, 1))
    in_phase = (2 * level_i + 1) * (1 - 2 * sign_i)
    quadrature = (2 * level_q + 1) * (1 - 2 * sign_q)
    probabilities = np.full(1 << bits, 0.5**bits)
    return Constellation(in_phase + 1j * quadrature, probabilities, Structure("pas", amplitude_bits)).normalized()


def with_nr_labels(square: Constellation) -> Constellation:
    """QAM or PAS under its standard labels -> the same under those of 5G NR.

    There the two signs come first, and I and Q take turns. An amplitude's bits are inverted, but for its first.
    """
    if square.bits == 1:
        return replace(square, points=square.points * np.exp(0.25j * np.pi))
    require(square.bits % 2 == 0, f"NR has labels for square QAM, and none for {square.bits} bits")
    width = square.bits // 2 - 1
    amplitudes = [axis * width + bit for bit in range(width) for axis in range(2)]
    order = (2 * width, 2 * width + 1, *amplitudes)
    invert = tuple(int(place >= 4) for place in range(square.bits))
    structure = replace(square.structure, order=order, invert=invert)
    standard_labels = structure.wire(square.labels).argsort()
    return Constellation(square.points[standard_labels], square.probabilities[standard_labels], structure)
