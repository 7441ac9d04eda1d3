"""The plots of the range-Doppler radar, for the report and for `refmodel run`."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from refmodel.analysis.radar.map_figures import STANDARD_SHARE, EchoDetection
from refmodel.analysis.summary import Report
from refmodel.design import Design
from refmodel.report.canvas import PATH_STYLES, draw_intervals, panels, section

_A_MAP = "a range-Doppler map"
_LEAST_CODE = 0.5
"""Stands for a code of zero, which has no logarithm."""
_LOWEST_DB = -5
_HIGHEST_DB = (15, 40)
"""The colours end at the strongest cell, but within these."""


def draw_map(panel: Axes, design: Design, power_db: np.ndarray, records: Sequence[Sequence[float]]) -> None:
    """Powers over the median cell (M, range bins), with a circle at each range and velocity. One row is a curve."""
    spec = design.spec
    ranges_m = design.range_doppler.ranges_m
    found_m, found_mps = np.reshape(records, (-1, 2)).T
    circles = {"s": 130, "facecolors": "none", "edgecolors": "red", "linewidths": 1.2, "clip_on": False, "zorder": 3}
    if not spec.doppler.has_map:
        panel.plot(ranges_m, power_db[0], linewidth=0.7)
        panel.scatter(found_m, np.interp(found_m, ranges_m, power_db[0]), **circles)  # type: ignore[arg-type]
        panel.set(xlabel="range (m)", ylabel="power over the median cell (dB)")
        return

    velocities_mps = design.range_doppler.velocities_mps
    edges = (*_outer_edges(ranges_m, spec.ofdm.bin_m), *_outer_edges(velocities_mps, spec.geometry.bin_mps))
    highest_db = float(np.clip(power_db.max(), *_HIGHEST_DB))
    image = panel.imshow(power_db, extent=edges, origin="lower", aspect="auto", vmin=_LOWEST_DB, vmax=highest_db)
    panel.figure.colorbar(image, ax=panel, label="over the median cell (dB)", pad=0.01)
    panel.scatter(found_m, found_mps, **circles)  # type: ignore[arg-type]
    panel.set(xlabel="range (m)", ylabel="velocity (m/s)", xlim=edges[:2], ylim=edges[2:])
    panel.grid(False)


def _outer_edges(middles: np.ndarray, width: float) -> tuple[float, float]:
    return middles[0] - width / 2, middles[-1] + width / 2


def maps(design: Design, report: Report) -> Figure:
    """One map of the spec's scene in fixed point, and below it the same in float."""
    figures = section(report.range_doppler, _A_MAP)
    figure, axes = panels(rows=2, width=9.6, height=2.7)
    shown = {"fixed point": figures.map.fixed, "float": figures.map.in_float}
    for panel, (title, each) in zip(axes, shown.items(), strict=True):
        draw_map(panel, design, np.array(each.power_db), each.records)
        panel.set_title(title, fontsize=10)
    return figure


def recording(design: Design, strongest: np.ndarray, records: Sequence[Sequence[float]], count: int) -> Figure:
    """The highest code of each cell (M, range bins) over so many maps, with all their targets."""
    figure, (panel,) = panels(width=9.6, height=4.2)
    power = np.maximum(strongest, _LEAST_CODE)
    draw_map(panel, design, 10 * np.log10(power / np.median(power)), records)
    panel.set_title("one map" if count == 1 else f"each cell at its strongest in {count:,} maps", fontsize=10)
    return figure


def against_range(report: Report) -> Figure:
    """The probability that the target is listed, and the errors of its record."""
    figures = section(report.range_doppler, _A_MAP)
    figure, (listed_panel, range_panel, velocity_panel) = panels(3, width=3.3, height=3.0)
    listed_panel.axhline(1 - STANDARD_SHARE, linestyle=":", color="0.4", label="5% missed")
    _draw_echo_detections(listed_panel, figures.detection, "listed", "detection (probability)")
    _draw_echo_detections(range_panel, figures.detection, "range_error_m", "rms range error (m)")
    _draw_echo_detections(velocity_panel, figures.detection, "velocity_error_mps", "rms velocity error (m/s)")
    listed_panel.set_ylim(0, 1.04)  # so that markers at 1 are whole
    listed_panel.legend(fontsize=8, loc="lower left")
    return figure


def _draw_echo_detections(panel: Axes, echo_detections: Sequence[EchoDetection], field: str, ylabel: str) -> None:
    for path, (style, label) in PATH_STYLES.items():
        figures = {each.range_m: getattr(getattr(each, field), path) for each in echo_detections}
        draw_intervals(panel, {at: each.interval for at, each in figures.items() if each}, style, label)
    panel.set(xlabel="target range (m)", ylabel=ylabel, ylim=(0, None))
