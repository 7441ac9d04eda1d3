"""Finding the symmetry that the 1D demappers need.

GPAS: a reflected Gray code on phases pi (2m + 1) / 2^p, the same on every ring. PAS: independent axes, each symmetric
in its sign bit. The radii or levels, and the labels that choose among them, are free in both.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from refmodel.constellation import Constellation, Structure, fields, gray, to_bits

TOLERANCE = 1.2e-3
"""Of the largest radius. Three decimals move a point by up to 7.1e-4, and the mean of its ring by less."""


def geometric_labels(points: np.ndarray) -> tuple[np.ndarray, Structure] | None:
    """The standard labels of points that lie as a structure has them, in any order."""
    uniform = np.full(len(points), 1 / len(points))
    for structure, labels in _candidates(points):
        if len(set(labels)) == len(labels) and fitted(Constellation(points[labels.argsort()], uniform, structure), 1):
            return labels, structure
    return None


def recognized(constellation: Constellation, step: float) -> Constellation | None:
    """The constellation moved onto a structure that its points, labels and probabilities all have.

    `step` is the last decimal place of the probabilities.
    """
    for structure, standard in _candidates(constellation.points):
        wired = _wired(structure, standard, constellation)
        if wired and (result := fitted(replace(constellation, structure=wired), step)):
            return result
    return None


def fitted(constellation: Constellation, step: float) -> Constellation | None:
    """The nearest constellation that has the stated structure exactly, or None if that is more than rounding away."""
    structure, standard = constellation.structure, constellation.standard()
    given, widths = standard.points, structure.amplitude_bits
    uniform_bits = constellation.bits - sum(widths)
    *levels, rest = fields((*widths, uniform_bits))
    if structure.kind == "gpas":
        rays = [np.exp(1j * np.pi * (2 * rest + 1) / 2**uniform_bits)]
    else:
        rays = [1 - (standard.labels & 2), 1j * (1 - 2 * (standard.labels & 1))]
    points, probabilities = np.zeros_like(given), np.full(len(given), 0.5**uniform_bits)
    for level, ray in zip(levels, rays, strict=True):
        sizes = np.bincount(level, (given * ray.conj()).real) / np.bincount(level)
        points += np.abs(sizes)[level] * ray
        probabilities *= np.bincount(level, standard.probabilities)[level]
    moved, reweighed = np.abs(points - given).max(), np.abs(probabilities - standard.probabilities).max()
    if moved > TOLERANCE * np.abs(given).max() or reweighed > 1.5 * step + 1e-12:
        return None
    real = structure.wire(constellation.labels).argsort()
    return Constellation(points[real], probabilities[real] / probabilities.sum(), structure)


def _candidates(points: np.ndarray) -> Iterator[tuple[Structure, np.ndarray]]:
    """Each structure of this size, with the label that it would give each point. PAS leads: its demapper is exact."""
    bits = len(points).bit_length() - 1

    def level(sizes: np.ndarray, width: int) -> np.ndarray:
        return gray(sizes.argsort(kind="stable").argsort() >> (bits - width))

    for bits_i in range(bits - 1):
        bits_q = bits - 2 - bits_i
        amplitude = level(np.abs(points.real), bits_i) << bits_q | level(np.abs(points.imag), bits_q)
        yield Structure("pas", (bits_i, bits_q)), amplitude << 2 | (points.real < 0) << 1 | (points.imag < 0)
    for ring_bits in range(bits):
        phases = 1 << (bits - ring_bits)
        phase = np.floor(np.angle(points) / (2 * np.pi) * phases).astype(np.int64) % phases
        yield Structure("gpas", (ring_bits,)), level(np.abs(points), ring_bits) * phases + gray(phase)


def _wired(structure: Structure, standard: np.ndarray, constellation: Constellation) -> Structure | None:
    """The structure with the order and inversions that turn `standard` into the real labels, as far as any can."""
    bits, real, points = constellation.bits, constellation.label_bits, constellation.points
    wanted = to_bits(standard, bits)
    wires: dict[int, tuple[int, int]] = {}
    for m in range(bits):
        for source in range(bits):
            if np.ptp(differ := real[:, m] ^ wanted[:, source]) == 0:
                wires[m] = source, int(differ[0])
    unmatched = sorted(set(range(bits)) - {source for source, _ in wires.values()})
    if unmatched and unmatched[-1] >= sum(structure.amplitude_bits):
        return None

    def moves_q(m: int) -> bool:
        shift = points - points[constellation.labels ^ (1 << (bits - 1 - m))]
        return structure.kind == "pas" and bool(np.abs(shift.imag).sum() > np.abs(shift.real).sum())

    # Amplitude bits that are no Gray code keep their order, those of I ahead of those of Q.
    spare = sorted((m for m in range(bits) if m not in wires), key=moves_q)
    wires |= {m: (source, 0) for m, source in zip(spare, unmatched, strict=True)}
    order, invert = zip(*(wires[m] for m in range(bits)), strict=True)
    is_standard = order == tuple(range(bits)) and not any(invert)
    return structure if is_standard else replace(structure, order=order, invert=invert)
