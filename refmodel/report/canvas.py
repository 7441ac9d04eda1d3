"""Figures as bytes, pages that hold them, and rows as CSV. The same data gives the same bytes."""

import base64
import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from refmodel.constellation import Constellation
from refmodel.errors import InputError

T = TypeVar("T")

CsvRow = Mapping[str, str | int | float]
"""The cells of one line, by the name of their column."""

PATH_STYLES = {"in_float": ("C0o", "float"), "fixed": ("C1x", "fixed")}
"""The marker and the label of each path, by its field in a result."""
PLANE_LABELS: dict[str, Any] = {"xlabel": "I (rms = 1)", "ylabel": "Q (rms = 1)"}
"""Of the axes of received or sent symbols."""
COST_LABEL = "cost (LUT equivalents)"

_AREA_OF_CERTAINTY = 2400
"""Of the marker of a point of probability 1, in squared typographic points."""
_FEWEST_FULL_SIZE_POINTS = 8
"""Fewer points are drawn smaller, so that they stay within the axes."""
_LEAST_AREA = 1.5
_FARTHEST_SHOWN = 2.2
"""Training can push a point that is hardly ever sent far out. Beyond this, it does not widen the plot."""
_SPAN_OF_TWO_LABELS = 100
"""A logarithmic axis whose ends are in this ratio holds at least two powers of ten."""
_DOTS_AN_INCH = 100
_FORMULA_STARTS = ("=", "+", "-", "@")


class _ShownFigure(Figure):
    """A notebook shows it, although pyplot does not know it."""

    def _repr_png_(self) -> bytes:
        return png(self)


def panels(columns: int = 1, rows: int = 1, width: float = 4.8, height: float = 3.4) -> tuple[Figure, list[Axes]]:
    """A figure and its panels, row by row. `width` and `height` are those of one panel, in inches."""
    figure = _ShownFigure(figsize=(columns * width, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, axes


def section(figures: T | None, needs: str) -> T:
    """A part of a report that only some designs have, for its plot."""
    if not figures:
        raise InputError(f"this report has no such plot: it is for a design with {needs}")
    return figures


def plain_decades(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers. Typeset powers and minor ticks take longer than a whole plot."""
    axis.set_major_formatter("{x:g}")
    low, high = axis.get_view_interval()
    if high / low >= _SPAN_OF_TWO_LABELS:
        axis.set_minor_locator(NullLocator())


def draw_constellation(panel: Axes, constellation: Constellation, scale: float = 1.0) -> None:
    """Draw each point with an area of its probability, times `scale`. A point that is never sent is a cross."""
    points = constellation.points
    is_sent = constellation.probabilities > 0
    areas = constellation.probabilities * _AREA_OF_CERTAINTY * scale
    areas *= min(len(points) / _FEWEST_FULL_SIZE_POINTS, 1)
    areas = np.maximum(areas, _LEAST_AREA)
    panel.scatter(points.real, points.imag, s=np.where(is_sent, areas, 0), linewidths=0)
    unsent = points[~is_sent]
    panel.scatter(unsent.real, unsent.imag, s=8 * scale, marker="x", color="0.7", linewidths=0.6)

    outermost = max(np.abs(points.real).max(), np.abs(points.imag).max())
    reach = 1.15 * max(min(outermost, _FARTHEST_SHOWN), constellation.spread)
    panel.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")


def draw_intervals(panel: Axes, at: Mapping[float, tuple[float, float, float]], style: str, label: str) -> None:
    """At each place along the x axis: a value, with a bar from the low end of its interval to the high one."""
    low, value, high = np.reshape(list(at.values()), (-1, 3)).T
    panel.errorbar(list(at), value, [value - low, high - value], fmt=style, label=label, capsize=3, fillstyle="none")


def png(figure: Figure) -> bytes:
    """The figure as a PNG file, without the name of matplotlib's release."""
    buffer = io.BytesIO()
    figure.set_dpi(_DOTS_AN_INCH)
    FigureCanvasAgg(figure).print_png(buffer, metadata={"Software": None})  # `savefig` would draw it twice
    return buffer.getvalue()


def page(template: str, **values: object) -> str:
    """Fill a page of templates/. There, `figure | embedded` gives the address of an image that holds the figure."""
    pages = Environment(
        loader=PackageLoader("refmodel.report"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    pages.filters["embedded"] = _data_address
    return pages.get_template(template).render(**values)


def _data_address(figure: Figure) -> str:
    return "data:image/png;base64," + base64.b64encode(png(figure)).decode()


def csv_text(rows: Sequence[CsvRow]) -> str:
    """The columns stand in the order in which the rows first name them. A cell that a row lacks is empty."""
    columns: list[str] = []
    for row in rows:
        columns += [name for name in row if name not in columns]

    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    for row in rows:
        writer.writerow({name: _without_formula(cell) for name, cell in row.items()})
    return text.getvalue()


def _without_formula(cell: str | int | float) -> str | int | float:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell
