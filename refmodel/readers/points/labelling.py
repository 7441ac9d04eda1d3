"""Which label each row of a file gets: the file's own, the number of the row, or our Gray label."""

from typing import NamedTuple

import numpy as np

from refmodel.constellation import Constellation
from refmodel.errors import InputError, require
from refmodel.golden.rates import gmi, mi
from refmodel.readers.points.gray_labels import gray_labels, rows_are_gray
from refmodel.readers.points.point_list import PointList
from refmodel.readers.points.sheet import Sheet
from refmodel.readers.points.structure import StandardLabels
from refmodel.readers.points.variable import titles

_GMI_TOLERANCE = 1e-3
"""A labelling whose GMI is lower by no more than this many bits is as good."""
_SATURATED = 0.9
"""Where the GMI is above this share of the entropy, it hardly tells a good labelling from a poor one."""
_SNR_STEP_DB = 3


class Labelling(NamedTuple):
    """The label of each row, and how they were come by."""

    labels: np.ndarray
    origin: str
    """A sentence for the report."""
    warning: str | None = None


class _Comparison(NamedTuple):
    """The GMI in bit/symbol under the row order and under our Gray labels."""

    snr_db: float
    gmi_by_rows: float
    gmi_by_gray: float

    def __str__(self) -> str:
        rates = f"{self.gmi_by_rows:.3f} bit in row order and {self.gmi_by_gray:.3f} bit now"
        return f"at {self.snr_db:g} dB the GMI is {rates}"


def labelling_of(
    sheet: Sheet, listed: PointList, geometry: StandardLabels | None, rule: str, snr_db: float
) -> Labelling:
    """The labels under the spec's `constellation.labels`. `geometry` is the structure in which the points lie."""
    if listed.labels is not None:
        return Labelling(
            listed.labels.values, f"The labels are the file's own, from {titles(listed.labels.variables)}."
        )
    if rule == "rows":
        return Labelling(_rows(listed), "The labels are the order of the file's rows, as the spec asks.")
    if rule == "gray":
        return _gray_as_asked(sheet, listed)
    if geometry is None:
        return _rows_for_want_of_better(listed, snr_db)
    return _rows_if_good(sheet, listed, geometry, snr_db)


def labelled(listed: PointList, labels: np.ndarray) -> Constellation:
    """The points of a file under a label for each row, at the file's scale."""
    rows = labels.argsort()
    return Constellation(listed.points[rows], listed.probabilities.values[rows])


def _gray_as_asked(sheet: Sheet, listed: PointList) -> Labelling:
    ours = gray_labels(listed.points)
    if ours is None:
        raise InputError(
            f"constellation.labels is gray, but the points of {sheet.path} lie neither as in PAS or GPAS, nor as in "
            "PAM or PSK, so we know no Gray labels for them: give your own, or set it to `rows`"
        )
    origin = f"The labels are the Gray labels of {ours.layout}, as the spec asks. {_moved(ours.labels)}."
    return Labelling(ours.labels, origin)


def _rows_for_want_of_better(listed: PointList, snr_db: float) -> Labelling:
    by_rows = labelled(listed, _rows(listed)).normalized()
    rate = gmi(by_rows, snr_db)
    warning = (
        f"there are no labels, so the labels are the row order: at {snr_db:g} dB "
        f"the GMI is {rate:.3f} bit and the MI {mi(by_rows, snr_db):.3f} bit; a `label` column sets your own"
    )
    ours = gray_labels(listed.points)
    gray_rate = rate if ours is None else gmi(labelled(listed, ours.labels).normalized(), snr_db)
    if gray_rate > rate + _GMI_TOLERANCE:
        warning += f", and `constellation.labels: gray` gives a GMI of {gray_rate:.3f} bit"
    return Labelling(_rows(listed), "The file has no labels, so they are the order of its rows.", warning)


def _rows_if_good(sheet: Sheet, listed: PointList, geometry: StandardLabels, snr_db: float) -> Labelling:
    """Points in label order keep that order. Others, such as a raster of the plane, get the structure's labels."""
    rows = _rows(listed)
    if rows_are_gray(geometry):
        return Labelling(rows, "The file has no labels, so they are the order of its rows, which is a Gray labelling.")

    kind = geometry.structure.kind.upper()
    comparisons = _comparisons(listed, geometry.labels, snr_db)
    telling = comparisons[-1]
    if telling.gmi_by_rows >= telling.gmi_by_gray - _GMI_TOLERANCE:
        reason = f"whose GMI at {telling.snr_db:g} dB is as high as that of the Gray labels of {kind}"
        return Labelling(rows, f"The file has no labels, so they are the order of its rows, {reason}.")

    require(
        not listed.counters,
        f"{sheet.path}: {titles(listed.counters)} counts the rows, and may be meant as labels, though poor ones: "
        "set `constellation.labels` to `rows` if it is, and to `gray` if it is not",
    )
    cause = f"has no labels, and its row order is a poor labelling, so the points take the Gray labels of {kind}"
    change = f"{_moved(geometry.labels)}: {'; '.join(map(str, comparisons))}"
    cure = "`constellation.labels: rows` keeps them, and a `label` column sets your own"
    return Labelling(geometry.labels, f"The file {cause}. {change}.", f"the file {cause}. {change}. {cure}")


def _comparisons(listed: PointList, gray: np.ndarray, snr_db: float) -> list[_Comparison]:
    """At the design's SNR, and then at a lower one if the first is so high that any labelling would do."""
    by_rows = labelled(listed, _rows(listed)).normalized()
    by_gray = labelled(listed, gray).normalized()
    at_design = _Comparison(snr_db, gmi(by_rows, snr_db), gmi(by_gray, snr_db))
    gray_rate = at_design.gmi_by_gray
    lower_snr_db = snr_db
    while gray_rate > _SATURATED * by_gray.entropy + _GMI_TOLERANCE:
        lower_snr_db -= _SNR_STEP_DB
        gray_rate = gmi(by_gray, lower_snr_db)
    if lower_snr_db == snr_db:
        return [at_design]
    return [at_design, _Comparison(lower_snr_db, gmi(by_rows, lower_snr_db), gray_rate)]


def _moved(labels: np.ndarray) -> str:
    count = len(labels)
    return f"{np.count_nonzero(labels != np.arange(count))} of {count} labels moved from the row order"


def _rows(listed: PointList) -> np.ndarray:
    return np.arange(len(listed.points))
