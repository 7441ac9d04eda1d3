"""A user's constellation file -> a Constellation. docs/constellation_files.md describes the files."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from refmodel.constellation import Constellation, Structure
from refmodel.errors import DesignWarning, require
from refmodel.golden.rates import gmi, mi
from refmodel.readers.columns import entries_of
from refmodel.readers.sheet import read_sheet
from refmodel.readers.structure import fitted, geometric_labels, recognized

MAX_RADIUS = 1000
"""In units of the rms."""


def read_constellation(path: Path, snr_db: float) -> Constellation:
    """At unit power, with any structure that it has. `snr_db` only serves the rates in a warning."""

    def tell(message: str) -> None:
        warnings.warn(f"{path}: {message}", DesignWarning, stacklevel=3)

    sheet = read_sheet(path)
    points, probabilities, labels, step = entries_of(sheet)
    peak = float(np.abs(points.view(np.float64)).max())
    require(1e-100 < peak < 1e100, f"{path}: the largest coordinate is {peak:g}: scale the points to about 1")
    power = Constellation(points, probabilities).power
    require(
        peak**2 < MAX_RADIUS**2 * power,
        f"{path}, {sheet.places[np.abs(points).argmax()]}: this point lies over {MAX_RADIUS} times further out than "
        "the rms of those that are sent",
    )
    geometry = geometric_labels(points)
    rows = np.argsort(labels if labels is not None else geometry[0] if geometry else np.arange(len(points)))
    given = Constellation(points[rows], probabilities[rows])

    if labels is not None and (stored := _stored(sheet.structure, given, step)) and abs(power - 1) < 1e-3:
        return stored
    if abs(power - 1) > 1e-6:
        tell(f"the mean power is {power:.6g}, so the points are scaled by {power**-0.5:.6g} to unit power")
    structured = recognized(given, step)
    result = (structured or given).normalized()
    if abs(mean := result.probabilities @ result.points) > 0.05:
        tell(f"the mean of the points is {mean:.3f}, not 0, which sends a carrier")
    if geometry:
        kind = geometry[1].kind.upper()
        if labels is None:
            tell(f"there are no labels, so the points take the Gray labels of {kind}; a `label` column sets your own")
        if not structured:
            cause = "probabilities" if recognized(given, 1) else "labels"
            tell(f"the points lie as in {kind}, but the {cause} lack its symmetry, so this needs the grid demapper")
    elif labels is None:
        tell(
            f"there are no labels and no structure to give them, so the labels are the row order: at {snr_db:g} dB "
            f"the GMI is {gmi(result, snr_db):.3f} bit and the MI {mi(result, snr_db):.3f} bit; "
            "a `label` column sets your own"
        )
    return result


def _stored(stated: Any, given: Constellation, step: float) -> Constellation | None:
    """With the structure that a constellation.json states, unless an edit has made that untrue."""
    try:
        numbers = (tuple(map(int, stated[name])) for name in ("amplitude_bits", "order", "invert"))
        structure = Structure(stated["kind"], *numbers)
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    if structure == Structure():
        return given
    widths, bits = structure.amplitude_bits, given.bits
    sized = {"gpas": len(widths) == 1 and sum(widths) < bits, "pas": len(widths) == 2 and sum(widths) == bits - 2}
    wired = sorted(structure.order) in ([], list(range(bits))) and len(structure.invert) == len(structure.order)
    if not (sized.get(str(structure.kind)) and min(widths) >= 0 and wired and set(structure.invert) <= {0, 1}):
        return None
    stored = replace(given, structure=structure)
    return stored if fitted(stored, step) else None
