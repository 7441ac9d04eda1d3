"""Gray labels, under which neighbouring points differ in one bit: ours for some points, and a test for them."""

from typing import NamedTuple

import numpy as np

from refmodel.constellation import fields, gray
from refmodel.readers.points.structure import POINT_TOLERANCE, StandardLabels, geometric_labels


class GrayLabels(NamedTuple):
    """Our Gray labels for some points, each of shape (2^M,), and what the points form, like `PAS`."""

    layout: str
    labels: np.ndarray


def gray_labels(points: np.ndarray) -> GrayLabels | None:
    """The labels of points that lie as in PAS or GPAS, on a line, or evenly on a circle. None for any others."""
    geometry = geometric_labels(points)
    if geometry is not None:
        return GrayLabels(geometry.structure.kind.upper(), geometry.labels)
    tolerance = POINT_TOLERANCE * np.abs(points).max()
    return _on_a_line(points, tolerance) or _on_a_circle(points, tolerance)


def _on_a_line(points: np.ndarray, tolerance: float) -> GrayLabels | None:
    """The label 0 is at the end with the largest I, or on an upright line the largest Q."""
    offsets = points - points.mean()
    farthest = offsets[np.abs(offsets).argmax()]
    direction = np.exp(1j * np.angle(farthest))
    if (round(direction.real, 2), direction.imag) < (0, 0):
        direction = -direction
    turned = offsets / direction
    if np.abs(turned.imag).max() > tolerance:
        return None
    return GrayLabels("PAM", gray(_ranks(-turned.real)))


def _on_a_circle(points: np.ndarray, tolerance: float) -> GrayLabels | None:
    """The label 0 is at the first point from the I axis on, counted anticlockwise."""
    count = len(points)
    phases = (np.angle(points) + POINT_TOLERANCE) % (2 * np.pi)  # a point on the axis may be rounded to below it
    ranks = _ranks(phases)
    unturned = points / np.exp(2j * np.pi * ranks / count)
    if np.abs(unturned - unturned.mean()).max() > tolerance:
        return None
    return GrayLabels("PSK", gray(ranks))


def _ranks(values: np.ndarray) -> np.ndarray:
    return values.argsort(kind="stable").argsort()


def rows_are_gray(geometry: StandardLabels) -> bool:
    """Whether the row numbers of all neighbours in this structure differ in one bit."""
    rows = _rows_in_place(geometry)
    if geometry.structure.kind == "gpas":
        rows = np.column_stack([rows, rows[:, 0]])  # a ring closes on itself
    steps_down = rows[1:] ^ rows[:-1]
    steps_across = rows[:, 1:] ^ rows[:, :-1]
    return bool((np.bitwise_count(steps_down) == 1).all() and (np.bitwise_count(steps_across) == 1).all())


def _rows_in_place(geometry: StandardLabels) -> np.ndarray:
    """The row of each point, as a matrix over I and Q in PAS, and over ring and phase in GPAS."""
    amplitude_bits = geometry.structure.amplitude_bits
    bits = len(geometry.labels).bit_length() - 1
    if geometry.structure.kind == "gpas":
        down, across = fields((*amplitude_bits, bits - sum(amplitude_bits)))
    else:
        level_i, level_q, sign_i, sign_q = fields((*amplitude_bits, 1, 1))
        down = _place_on_axis(level_i, sign_i)
        across = _place_on_axis(level_q, sign_q)
    rows = np.zeros((down.max() + 1, across.max() + 1), np.int64)
    rows[down, across] = geometry.labels.argsort()
    return rows


def _place_on_axis(level: np.ndarray, is_negative: np.ndarray) -> np.ndarray:
    """Count the levels of both signs from the most negative on."""
    levels = level.max() + 1
    return np.where(is_negative, levels - 1 - level, levels + level)
