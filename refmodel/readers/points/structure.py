"""Finding the symmetry that the 1D demappers need.

GPAS: a reflected Gray code on phases pi (2m + 1) / 2^P, the same on every ring. PAS: independent axes, each symmetric
in its sign bit. The radii or levels, and the labels that choose among them, are free in both.

A label is "standard" as `Structure` defines it, and "real" as the user's file has it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refmodel.constellation import Constellation, Structure, fields, gray, to_bits

POINT_TOLERANCE = 1.2e-3
"""How far a point may lie off its place, as a share of the largest radius.

Three decimals move a point by up to 7.1e-4, and the mean of its ring by less.
"""
PROBABILITY_TOLERANCE_STEPS = 1.5
"""How far a probability may be off, in units of its last decimal place."""
ANY_PROBABILITIES = 1.0
"""A `probability_step` so coarse that only the points and the labels count."""


class StandardLabels(NamedTuple):
    """A structure, and the standard label that it gives each of some points, of shape (2^M,)."""

    structure: Structure
    labels: np.ndarray


class _BitSource(NamedTuple):
    """Where a bit of the real label comes from: a bit of the standard label, and 1 if it is inverted."""

    bit: int
    inverted: int


def geometric_labels(points: np.ndarray) -> StandardLabels | None:
    """The structure in which 2^M complex points lie, in any order, and their labels in it. None if they lie in none."""
    uniform = np.full(len(points), 1 / len(points))
    for candidate in _candidates(points):
        if len(set(candidate.labels)) < len(points):
            continue
        labelled = Constellation(points[candidate.labels.argsort()], uniform, candidate.structure)
        if fitted(labelled, ANY_PROBABILITIES) is not None:
            return candidate
    return None


def recognized(constellation: Constellation, probability_step: float) -> Constellation | None:
    """The constellation moved onto a structure that its points, labels and probabilities all have, or None.

    `probability_step` is the last decimal place of the probabilities, like 0.001.
    """
    for candidate in _candidates(constellation.points):
        structure = _wired(candidate, constellation)
        if structure is None:
            continue
        exact = fitted(replace(constellation, structure=structure), probability_step)
        if exact is not None:
            return exact
    return None


def fitted(constellation: Constellation, probability_step: float) -> Constellation | None:
    """The nearest constellation that has the stated structure exactly, or None if that is more than rounding away."""
    given = constellation.standard()
    points, probabilities = _made_symmetric(given)
    if np.abs(points - given.points).max() > POINT_TOLERANCE * np.abs(given.points).max():
        return None
    if np.abs(probabilities - given.probabilities).max() > PROBABILITY_TOLERANCE_STEPS * probability_step + 1e-12:
        return None
    structure = constellation.structure
    real_order = structure.wire(constellation.labels).argsort()
    return Constellation(points[real_order], probabilities[real_order] / probabilities.sum(), structure)


def _made_symmetric(given: Constellation) -> tuple[np.ndarray, np.ndarray]:
    """The points and the probabilities of a constellation with standard labels, averaged over its symmetry.

    Each amplitude field of a label picks a level, and the uniform bits pick a direction for it. A point is the sum of
    level times direction: one term in GPAS, and one for each axis in PAS.
    """
    amplitude_bits = given.structure.amplitude_bits
    uniform_bits = given.bits - sum(amplitude_bits)
    *level_indices, phase_index = fields((*amplitude_bits, uniform_bits))
    if given.structure.kind == "gpas":
        directions = [np.exp(1j * np.pi * (2 * phase_index + 1) / 2**uniform_bits)]
    else:
        i_is_negative = (given.labels >> 1) & 1
        q_is_negative = given.labels & 1
        directions = [1 - 2 * i_is_negative, 1j * (1 - 2 * q_is_negative)]

    points = np.zeros_like(given.points)
    probabilities = np.full(len(points), 0.5**uniform_bits)
    for level_index, direction in zip(level_indices, directions, strict=True):
        along_direction = (given.points * direction.conj()).real
        mean_levels = np.bincount(level_index, weights=along_direction) / np.bincount(level_index)
        level_probabilities = np.bincount(level_index, weights=given.probabilities)
        points += np.abs(mean_levels)[level_index] * direction
        probabilities *= level_probabilities[level_index]
    return points, probabilities


def _candidates(points: np.ndarray) -> Iterator[StandardLabels]:
    """Each structure of this size, whether the points fit it or not. PAS leads, since its demapper is exact."""
    bits = len(points).bit_length() - 1
    level_bits = bits - 2
    # Where levels coincide, the bits can be shared between the axes in several ways. The most even is the cheapest.
    for i_bits in sorted(range(level_bits + 1), key=lambda i_bits: abs(2 * i_bits - level_bits)):
        yield _as_pas(points, i_bits, q_bits=level_bits - i_bits)
    for ring_bits in range(bits):
        yield _as_gpas(points, ring_bits, phase_bits=bits - ring_bits)


def _as_pas(points: np.ndarray, i_bits: int, q_bits: int) -> StandardLabels:
    i_level = _level_codes(np.abs(points.real), i_bits)
    q_level = _level_codes(np.abs(points.imag), q_bits)
    amplitude = (i_level << q_bits) | q_level
    signs = ((points.real < 0) << 1) | (points.imag < 0)
    return StandardLabels(Structure("pas", (i_bits, q_bits)), (amplitude << 2) | signs)


def _as_gpas(points: np.ndarray, ring_bits: int, phase_bits: int) -> StandardLabels:
    ring = _level_codes(np.abs(points), ring_bits)
    sectors = 1 << phase_bits
    turns = np.angle(points) / (2 * np.pi)
    sector = np.floor(turns * sectors).astype(np.int64) % sectors
    return StandardLabels(Structure("gpas", (ring_bits,)), (ring << phase_bits) | gray(sector))


def _level_codes(sizes: np.ndarray, level_bits: int) -> np.ndarray:
    """Sort the sizes into 2^level_bits equally large groups, and give each size the Gray code of its group."""
    ranks = sizes.argsort(kind="stable").argsort()
    group_size = len(sizes) >> level_bits
    return gray(ranks // group_size)


def _wired(candidate: StandardLabels, constellation: Constellation) -> Structure | None:
    """The candidate's structure, with the order and the inversions of bits that turn its labels into the real ones.

    Every phase bit and sign bit must be among the real bits; if one is not, the result is None. The amplitude bits need
    not be, since levels may have any labels.
    """
    structure = candidate.structure
    bits = constellation.bits
    sources = _matching_bits(constellation.label_bits, to_bits(candidate.labels, bits))
    used = {source.bit for source in sources.values()}
    unused = [bit for bit in range(bits) if bit not in used]
    if any(bit >= sum(structure.amplitude_bits) for bit in unused):
        return None

    # Amplitude bits that are no Gray code keep their order, those of I ahead of those of Q.
    unmatched = [real_bit for real_bit in range(bits) if real_bit not in sources]
    if structure.kind == "pas":
        unmatched.sort(key=lambda real_bit: _axis_moved(constellation, real_bit))
    for real_bit, bit in zip(unmatched, unused, strict=True):
        sources[real_bit] = _BitSource(bit, inverted=0)

    order = tuple(sources[real_bit].bit for real_bit in range(bits))
    invert = tuple(sources[real_bit].inverted for real_bit in range(bits))
    if order == tuple(range(bits)) and not any(invert):
        return structure
    return replace(structure, order=order, invert=invert)


def _matching_bits(real: np.ndarray, standard: np.ndarray) -> dict[int, _BitSource]:
    """The source of each real bit that equals a standard bit, or its inverse, at every point. Both are (2^M, M)."""
    bits = real.shape[1]
    sources = {}
    for real_bit in range(bits):
        for bit in range(bits):
            differs = real[:, real_bit] ^ standard[:, bit]
            if differs.min() == differs.max():
                sources[real_bit] = _BitSource(bit, inverted=int(differs[0]))
    return sources


def _axis_moved(constellation: Constellation, real_bit: int) -> int:
    """-1 if flipping this bit (0 is the most significant) moves the points mostly in I, 1 if in Q, 0 if not at all."""
    mask = 1 << (constellation.bits - 1 - real_bit)
    moves = constellation.points - constellation.points[constellation.labels ^ mask]
    return int(np.sign(np.abs(moves.imag).sum() - np.abs(moves.real).sum()))
