"""Reading a user's constellation file. docs/reference/constellation-files.md describes the files."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from refmodel.constellation import MAKE_A_CONSTELLATION, Constellation, Structure
from refmodel.errors import require, require_type, warn
from refmodel.readers.points.labelling import labelled, labelling_of
from refmodel.readers.points.point_list import FileRules, PointList, point_list_of
from refmodel.readers.points.sheet import Sheet
from refmodel.readers.points.sheet_file import read_sheet
from refmodel.readers.points.structure import ANY_PROBABILITIES, StandardLabels, fitted, geometric_labels, recognized

MAX_RADIUS = 1000
"""How far out a point may lie, in units of the rms."""
_EXACT = 1e-7
"""The step of probabilities that were not rounded for a file. They may have been float32."""
_MAX_SILENT_MEAN = 0.05
"""A mean further from 0, in units of the rms, gets a warning."""


class FileConstellation(NamedTuple):
    """A file's constellation, and a sentence on where its labels came from."""

    constellation: Constellation
    label_origin: str


def read_constellation(
    path: Path | str, snr_db: float, labels: str = "auto", probabilities: str = "auto", points: str = "auto"
) -> Constellation:
    """The constellation in a text, JSON, .npy, .npz or .mat file, at unit power and with any structure that it has.

    `labels`, `probabilities` and `points` are as the spec's keys of these names. `snr_db` serves to judge the row order
    of a file without labels. Whatever is changed or left out is told in a DesignWarning.
    """
    return read_with_origin(Path(path), snr_db, FileRules(points, labels, probabilities)).constellation


def read_with_origin(path: Path, snr_db: float, rules: FileRules) -> FileConstellation:
    """`read_constellation`, with the origin of the labels."""
    sheet = read_sheet(path)
    listed = point_list_of(sheet, rules)
    power = _checked_power(sheet, listed)
    geometry = geometric_labels(listed.points)
    labelling = labelling_of(sheet, listed, geometry, rules.labels, snr_db)
    given = labelled(listed, labelling.labels)
    probability_step = listed.probabilities.step

    # A constellation.json of ours comes back exactly as it was written.
    if listed.labels is not None and abs(power - 1) < 1e-3:
        stored = _with_stated_structure(given, sheet.structure, probability_step)
        if stored is not None:
            return FileConstellation(stored, labelling.origin)

    structured = recognized(given, probability_step)
    result = (structured or given).normalized()

    for note in _notes_on_points(power, result):
        sheet.warn(note)
    if labelling.warning:
        sheet.warn(labelling.warning)
    if geometry is not None and structured is None:
        sheet.warn(_note_on_broken_symmetry(geometry, given))
    return FileConstellation(result, labelling.origin)


def from_memory(given: Constellation) -> Constellation:
    """As a file's constellation would come out: at unit power, and with any structure that it has."""
    require_type(given, Constellation, MAKE_A_CONSTELLATION)
    power = given.power
    require(
        np.abs(given.points).max() ** 2 < MAX_RADIUS**2 * power < np.inf,
        f"the points must have some power, and none may lie over {MAX_RADIUS} times further out than their rms",
    )
    as_free = Constellation(given.points, given.probabilities)
    stated = (
        None if given.structure == Structure() else _with_stated_structure(as_free, asdict(given.structure), _EXACT)
    )
    result = (stated or recognized(as_free, _EXACT) or as_free).normalized()
    for note in _notes_on_points(power, result):
        warn(note)
    return result


def _checked_power(sheet: Sheet, listed: PointList) -> float:
    """The mean power at the file's scale. Points that cannot be brought to unit power are refused."""
    coordinates = listed.points.view(np.float64)
    peak = float(np.abs(coordinates).max())
    require(1e-100 < peak < 1e100, f"{sheet.path}: the largest coordinate is {peak:g}: scale the points to about 1")
    power = Constellation(listed.points, listed.probabilities.values).power
    outermost = sheet.place(int(np.abs(listed.points).argmax()))
    require(
        peak**2 < MAX_RADIUS**2 * power,
        f"{sheet.path}, {outermost}: this point lies over {MAX_RADIUS} times further out than "
        "the rms of those that are sent",
    )
    return power


def _with_stated_structure(given: Constellation, stated: Any, probability_step: float) -> Constellation | None:
    """With the structure that a constellation.json states. None if there is none, or an edit has made it untrue."""
    try:
        structure = Structure(
            kind=stated["kind"],
            amplitude_bits=tuple(map(int, stated["amplitude_bits"])),
            order=tuple(map(int, stated["order"])),
            invert=tuple(map(int, stated["invert"])),
        )
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    if structure == Structure():  # free-form, which is true of any points
        return given
    if not (_fields_fit(structure, given.bits) and _wiring_fits(structure, given.bits)):
        return None
    stored = replace(given, structure=structure)
    return stored if fitted(stored, probability_step) is not None else None


def _fields_fit(structure: Structure, bits: int) -> bool:
    """Whether the amplitude fields leave a label of `bits` bits a phase bit in GPAS, or its two sign bits in PAS."""
    widths = structure.amplitude_bits
    if any(width < 0 for width in widths):
        return False
    if structure.kind == "gpas":
        return len(widths) == 1 and sum(widths) < bits
    return structure.kind == "pas" and len(widths) == 2 and sum(widths) == bits - 2


def _wiring_fits(structure: Structure, bits: int) -> bool:
    """Whether `order` is empty or names each bit once, and `invert` has a 0 or a 1 for each of its entries."""
    if structure.order and sorted(structure.order) != list(range(bits)):
        return False
    return len(structure.invert) == len(structure.order) and set(structure.invert) <= {0, 1}


def _notes_on_points(file_power: float, result: Constellation) -> Iterator[str]:
    if abs(file_power - 1) > 1e-6:
        yield f"the mean power is {file_power:.6g}, so the points are scaled by {file_power**-0.5:.6g} to unit power"
    mean = result.probabilities @ result.points
    if abs(mean) > _MAX_SILENT_MEAN:
        yield f"the mean of the points is {mean:.3f}, not 0, which sends a carrier"


def _note_on_broken_symmetry(geometry: StandardLabels, given: Constellation) -> str:
    kind = geometry.structure.kind.upper()
    labels_fit = recognized(given, ANY_PROBABILITIES) is not None
    cause = "probabilities" if labels_fit else "labels"
    return f"the points lie as in {kind}, but the {cause} lack its symmetry, so this needs the grid demapper"
