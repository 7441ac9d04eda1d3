"""Draw the README's two pictures into docs/images/, from the tables in luts/. It takes about a minute."""

from pathlib import Path

import numpy as np

import refmodel
from refmodel.analysis.radar.map_figures import map_figures
from refmodel.fixed.monitor import Monitor
from refmodel.report import map_plots, plots
from refmodel.report.canvas import panels, png

ROOT = Path(__file__).parents[2]


def link_picture() -> bytes:
    """What shaping buys the preset `profiles`."""
    design = refmodel.load(ROOT / "luts/profiles")
    return png(plots.shaping(refmodel.measure(design)))


def modes_picture() -> bytes:
    """The throughput of the preset `modes`."""
    return png(plots.throughput(refmodel.measure(refmodel.load(ROOT / "luts/modes"))))


def radar_picture() -> bytes:
    """One map of the preset `drone`, in fixed point."""
    design = refmodel.load(ROOT / "luts/drone")
    shown = map_figures(design, Monitor()).map.fixed
    figure, (panel,) = panels(width=9.6, height=3.2)
    map_plots.draw_map(panel, design, np.array(shown.power_db), shown.records)
    return png(figure)


if __name__ == "__main__":
    (ROOT / "docs/images/link.png").write_bytes(link_picture())
    (ROOT / "docs/images/modes.png").write_bytes(modes_picture())
    (ROOT / "docs/images/drone.png").write_bytes(radar_picture())
