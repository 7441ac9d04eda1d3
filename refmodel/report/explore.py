"""The plots of a sweep, and of the word-length search."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from refmodel.report.canvas import panels

_SHOWN = ("gmi_fixed", "gmi_loss", "net_rate", "detection_probability", "sinr_loss_db", "cost")
_MOST_LINES = 12


def _plain(text: object) -> str:
    return str(text).replace("$", r"\$")  # matplotlib would read the rest as a formula


def sweep_figure(rows: list[dict[str, Any]], keys: list[str]) -> Figure:
    """Against the key with the most values, with a line for each combination of the others."""
    along = max(keys, key=lambda key: len({row[key] for row in rows}))
    numeric = not any(isinstance(row[along], str) for row in rows)
    lines: dict[str, list[dict[str, Any]]] = {}
    for row in rows:
        if row["status"] == "ok":
            label = ", ".join(f"{key.rpartition('.')[2]} {row[key]}" for key in keys if key != along)
            lines.setdefault(label, []).append(row)
    figure, axes = panels(3, 2, width=3.5, height=2.9)
    for each, name in zip(axes, _SHOWN, strict=True):
        for label, line in lines.items():
            line = sorted(line, key=lambda row: row[along]) if numeric else line
            x = [row[along] if numeric else _plain(row[along]) for row in line]
            each.plot(x, [row[name] for row in line], ".-", label=_plain(label))
        each.set(xlabel=along, ylabel=name)
    if 1 < len(lines) <= _MOST_LINES:
        axes[0].legend(fontsize=7)
    return figure


def search_figure(searches: Sequence[tuple[str, float, list[tuple[float, float]], tuple[float, float]]]) -> Figure:
    """For each search: its label, its budget, every (loss, cost) tried, and the one chosen."""
    figure, axes = panels(len(searches))
    for each, (label, allowed, tried, chosen) in zip(axes, searches, strict=True):
        each.plot(*zip(*tried, strict=True), ".", color="0.6", label="tried")
        each.plot(*chosen, "C3*", markersize=13, label="chosen")
        each.axvline(allowed, linestyle="--", label="budget")
        each.set_xscale("symlog", linthresh=max(allowed / 10, 1e-5))
        each.set_xlim(left=0)
        each.set(xlabel=label, ylabel="cost")
        each.legend()
    return figure
