"""A finished sweep: its rows, and their page of plots."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure

from refmodel.explore.sweep_store import PointFigures
from refmodel.report.canvas import COST_LABEL, CsvRow, page, panels

_PLOTTED = {
    "gmi_fixed": "fixed GMI (bit/symbol)",
    "gmi_loss": "GMI loss (bit/symbol)",
    "net_rate": "net rate (bit/symbol)",
    "detection_probability": "detection (probability)",
    "sinr_loss_db": "SINR loss (dB)",
    "cost": COST_LABEL,
}
"""The label of each figure's axis."""
_PLOTTED_FOR_A_DATA_RATE = {"snr_db": "predicted SNR (dB)"} | {
    name: label for name, label in _PLOTTED.items() if name != "gmi_fixed"
}
_MOST_LINES_IN_A_LEGEND = 12


@dataclass(frozen=True)
class SweepRow:
    """One point of the grid, with its figures, or else with the reason that it has none."""

    values: dict[str, int | float | str]
    """Of each key that is swept."""
    figures: PointFigures | None
    error: str = ""

    def cells(self) -> CsvRow:
        """Its line in sweep.csv."""
        if self.figures is None:
            return {**self.values, "status": "failed", "error": self.error}
        return {**self.values, "status": "ok", **self.figures.as_dict(), "error": ""}


def sweep_page(name: str, keys: Sequence[str], rows: Sequence[SweepRow]) -> str:
    """The text of sweep.html, for the spec of this name swept over these keys."""
    figure = _figure(keys, rows)
    return page("sweep.html", name=name, rows=rows, axes=list(keys), figure=figure, has_snrs=_has_a_data_rate(rows))


def _has_a_data_rate(rows: Sequence[SweepRow]) -> bool:
    """Each point is then made for an SNR of its own, which says more than its GMI does."""
    return {row.figures.snr_db is not None for row in rows if row.figures} == {True}


def _figure(keys: Sequence[str], rows: Sequence[SweepRow]) -> Figure:
    """A panel for each figure, against the key with the most values, with a line for each combination of the others."""
    x_key = max(keys, key=lambda key: len({row.values[key] for row in rows}))
    is_numeric = not any(isinstance(row.values[x_key], str) for row in rows)
    lines = _lines(rows, [key for key in keys if key != x_key])

    plotted = _PLOTTED_FOR_A_DATA_RATE if _has_a_data_rate(rows) else _PLOTTED
    figure, axes = panels(3, 2, width=3.5, height=2.9)
    for label, line in lines.items():
        if is_numeric:
            line = sorted(line, key=lambda row: row.values[x_key])
        x = [row.values[x_key] if is_numeric else _literal(row.values[x_key]) for row in line]
        for panel, name in zip(axes, plotted, strict=True):
            panel.plot(x, [getattr(row.figures, name) for row in line], ".-", label=_literal(label))
    for panel, y_label in zip(axes, plotted.values(), strict=True):
        panel.set(xlabel=x_key, ylabel=y_label)
        panel.ticklabel_format(axis="y", useOffset=False)
    if 1 < len(lines) <= _MOST_LINES_IN_A_LEGEND:
        axes[0].legend(fontsize=7)
    return figure


def _lines(rows: Sequence[SweepRow], keys: Sequence[str]) -> dict[str, list[SweepRow]]:
    """The rows that have figures, grouped under a label of their values for these keys, like `llr s8/3, knots 9`."""
    lines: dict[str, list[SweepRow]] = {}
    for row in rows:
        if row.figures is not None:
            label = ", ".join(f"{key.split('.')[-1]} {row.values[key]}" for key in keys)
            lines.setdefault(label, []).append(row)
    return lines


def _literal(text: object) -> str:
    """Matplotlib would read what follows a dollar sign as a formula."""
    return str(text).replace("$", r"\$")
