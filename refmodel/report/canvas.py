"""Figures as bytes, and pages that hold them. The same data gives the same bytes."""

import base64
import csv
import io
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refmodel.constellation import Constellation


def panels(columns: int = 1, rows: int = 1, width: float = 4.8, height: float = 3.4) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(columns * width, rows * height), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False).ravel())
    for each in axes:
        each.grid(alpha=0.25)
        each.spines[["top", "right"]].set_visible(False)
    return figure, axes


def draw_constellation(axes: Axes, constellation: Constellation, scale: float = 1.0) -> None:
    """A point's area is its probability; a cross is never sent."""
    points, weights = constellation.points, constellation.probabilities
    axes.scatter(points.real, points.imag, s=np.maximum(weights * 2400 * scale, 1.5) * (weights > 0), linewidths=0)
    axes.scatter(
        points.real[weights == 0], points.imag[weights == 0], s=8 * scale, marker="x", color="0.7", linewidths=0.6
    )
    reach = 1.15 * max(min(np.abs(points.view(float)).max(), 2.2), constellation.spread)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")


def png(figure: Figure) -> bytes:
    figure.savefig(buffer := io.BytesIO(), format="png", dpi=100, metadata={"Software": None})
    return buffer.getvalue()


def page(template: str, **values: Any) -> str:
    pages = Environment(
        loader=PackageLoader("refmodel.report"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    pages.filters["embedded"] = lambda figure: "data:image/png;base64," + base64.b64encode(png(figure)).decode()
    return pages.get_template(template).render(**values)


def csv_text(rows: Iterable[Mapping[str, Any]]) -> str:
    """Text that a spreadsheet would take for a formula gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        is_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if is_formula else value

    rows, text = list(rows), io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(name for row in rows for name in row)), lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: cell(value) for name, value in row.items()} for row in rows)
    return text.getvalue()
