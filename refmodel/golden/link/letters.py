"""Which part of a label each matcher chooses. What a matcher puts out is a letter: a ring, an amplitude or a point."""

from collections.abc import Sequence

import numpy as np

from refmodel.constellation import Constellation, Structure, fields


def letter_maps(structure: Structure, bits: int) -> list[np.ndarray]:
    """For each matcher of a shaped constellation: the letter of every label, of shape (2^M,).

    GPAS has one matcher for the ring, PAS one for each axis that has amplitudes, and a free form one over all points.
    """
    labels = np.arange(1 << bits)
    if structure.kind == "free":
        return [labels]
    uniform_bits = bits - sum(structure.amplitude_bits)
    amplitude_fields = fields((*structure.amplitude_bits, uniform_bits))[:-1]
    standard_labels = np.argsort(structure.wire(labels))  # the inverse of the wiring
    maps = []
    for width, letters in zip(structure.amplitude_bits, amplitude_fields, strict=True):
        if width > 0:
            maps.append(letters[standard_labels])
    return maps


def letter_probabilities(constellation: Constellation) -> list[np.ndarray]:
    """For each matcher: how often it should send each letter, of shape (letters,)."""
    maps = letter_maps(constellation.structure, constellation.bits)
    return [np.bincount(letters, weights=constellation.probabilities) for letters in maps]


def are_alike(first: np.ndarray, second: np.ndarray) -> bool:
    """Whether two matchers should send the same, as those of square PAS do."""
    return first.shape == second.shape and np.allclose(first, second, atol=1e-9)


def with_compositions(constellation: Constellation, compositions: Sequence[Sequence[float]]) -> Constellation:
    """The same points, sent as often as matchers with these letter counts and uniform other bits send them.

    With no composition, all points are equally likely.
    """
    maps = letter_maps(constellation.structure, constellation.bits)
    weights = np.ones(constellation.points.size)
    for letters, counts in zip(maps, compositions, strict=False):
        weights *= np.array(counts)[letters]
    return Constellation(constellation.points, weights / weights.sum(), constellation.structure)
