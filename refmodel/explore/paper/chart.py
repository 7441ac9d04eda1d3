"""A figure that keeps the data of its curves, so that it can be written as a CSV too."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from refmodel.analysis.statistics import Proportion
from refmodel.report.canvas import CsvRow, panels

Numbers = Sequence[float] | np.ndarray


class Drawing(NamedTuple):
    """A figure, and its data as the rows of a CSV."""

    figure: Figure
    rows: list[CsvRow]


class Chart:
    """Curves on panels side by side. The labels of the axes also head the columns of the data."""

    def __init__(self, x_label: str, y_label: str, columns: int = 1) -> None:
        self._figure, self.axes = panels(columns, width=6 if columns == 1 else 4.6, height=4)
        self._x_label = x_label
        self._y_label = y_label
        self._rows: list[CsvRow] = []
        for panel in self.axes:
            panel.set(xlabel=x_label, ylabel=y_label)

    def add(self, label: str, x: Numbers, y: Numbers, style: str = "-", panel: int = 0) -> None:
        """A curve, in a format string of matplotlib's: "C1--" is dashed, in the second colour."""
        self.axes[panel].plot(x, y, style, label=label)
        for at, value in zip(x, y, strict=True):
            self._rows.append(self._row(label, at, value))

    def add_counted(self, label: str, x: Numbers, counted: Sequence[Proportion], style: str, panel: int) -> None:
        """Rates from trials, as open markers. Their intervals go into the data."""
        self.axes[panel].plot(x, [each.rate for each in counted], style, label=label, fillstyle="none")
        for at, each in zip(x, counted, strict=True):
            self._rows.append({**self._row(label, at, each.rate), "low": each.low, "high": each.high})

    def finish(self) -> Drawing:
        """Add the legends, once every curve is there."""
        for panel in self.axes:
            panel.legend(fontsize=7)
        return Drawing(self._figure, self._rows)

    def _row(self, label: str, x: float, y: float) -> CsvRow:
        return {"curve": label, self._x_label: float(x), self._y_label: float(y)}
