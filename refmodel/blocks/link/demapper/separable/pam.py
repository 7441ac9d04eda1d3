"""Finding pulse amplitude modulation (PAM) among free forms. One axis of the separable demapper serves it."""

from dataclasses import replace

import numpy as np

from refmodel.constellation import Constellation, Structure

_POINT_TOLERANCE = 1e-3
"""How far a point may lie off the I axis, or off the mirror image of its partner, as a share of the largest radius."""
_PROBABILITY_TOLERANCE = 0.05
"""How far the probabilities of partners may differ, summed over all points. A CCDM's counts are never quite even."""


def as_pam(constellation: Constellation) -> Constellation | None:
    """The same constellation as PAS with one axis, whose standard label is the amplitude and then the sign.

    None unless it is a free form on the I axis, in which one bit of the label only mirrors the point.
    """
    tolerance = _POINT_TOLERANCE * constellation.radius
    if constellation.structure.kind != "free" or np.abs(constellation.points.imag).max() > tolerance:
        return None
    for bit in range(constellation.bits):
        is_one = constellation.label_bits[:, bit] == 1
        is_negative = constellation.points.real < 0
        disagrees = is_one != is_negative
        if _only_mirrors(constellation, bit, tolerance) and disagrees.min() == disagrees.max():
            return replace(constellation, structure=_with_sign_at(bit, constellation.bits, int(disagrees[0])))
    return None


def _only_mirrors(constellation: Constellation, bit: int, tolerance: float) -> bool:
    """Whether flipping this bit of any label gives the mirror image of its point, which is as likely."""
    partners = constellation.labels ^ (1 << (constellation.bits - 1 - bit))
    points = constellation.points
    probabilities = constellation.probabilities
    are_mirrored = np.abs(points + points[partners]).max() <= tolerance
    are_as_likely = np.abs(probabilities - probabilities[partners]).sum() <= _PROBABILITY_TOLERANCE
    return bool(are_mirrored and are_as_likely)


def _with_sign_at(bit: int, bits: int, inverted: int) -> Structure:
    """The amplitude bits keep their order around the sign."""
    amplitude_bits = bits - 1
    order = list(range(amplitude_bits))
    invert = [0] * amplitude_bits
    order.insert(bit, amplitude_bits)
    invert.insert(bit, inverted)
    return Structure("pas", (amplitude_bits,), tuple(order), tuple(invert))
