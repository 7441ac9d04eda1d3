"""The paper's figures of LLRs: the exact ones, its 1D tables, and what those lose."""

import numpy as np

from refmodel.explore.paper.chart import Chart, Drawing
from refmodel.explore.paper.study import SNR_DB, Study
from refmodel.golden.link.polar import PolarTables
from refmodel.golden.llr import exact_llrs
from refmodel.report.canvas import CsvRow, panels


def llrs_2d(study: Study) -> Drawing:
    """A panel for each bit: its exact LLR over I and Q, under the points, which are black where the bit is 1."""
    sent = study.uniform
    axis = np.linspace(-2, 2, 61)
    received = axis + 1j * axis[:, None]
    llrs = exact_llrs(sent, received, SNR_DB)

    figure, axes = panels(sent.bits, width=2.2, height=2.4)
    for bit, panel in enumerate(axes):
        reach = np.abs(llrs[..., bit]).max()
        panel.pcolormesh(axis, axis, llrs[..., bit], cmap="RdBu", vmin=-reach, vmax=reach, shading="gouraud")
        panel.scatter(sent.points.real, sent.points.imag, s=4, c=np.where(sent.label_bits[:, bit], "k", "w"))
        panel.set(title=f"bit {bit + 1}", aspect="equal")

    rows: list[CsvRow] = []
    for symbol, its_llrs in zip(received.ravel().tolist(), llrs.reshape(-1, sent.bits).tolist(), strict=True):
        by_bit = {f"bit{number}": llr for number, llr in enumerate(its_llrs, 1)}
        rows.append({"i": symbol.real, "q": symbol.imag, **by_bit})
    return Drawing(figure, rows)


def llrs_1d(study: Study) -> Drawing:
    """The tables, on a panel for each input that they take: the magnitude, one coordinate, and the angle."""
    chart = Chart("input", "LLR, or factor", columns=3)
    tables = PolarTables(study.uniform, SNR_DB)
    radius = np.linspace(0, 2, 81)
    angle = np.linspace(0, np.pi / 2, 81)

    for number, table in enumerate(tables.amplitude(radius).T, 1):
        chart.add(f"bit {number}", radius, table)
    chart.add("radial factor", radius, tables.radial(radius))
    chart.add("first two phase bits", radius, tables.cartesian(radius), panel=1)
    third_phase_bit = tables.amplitude_bits + 3
    for number, table in enumerate(tables.angular(angle).T, third_phase_bit):
        chart.add(f"bit {number}", angle, table, panel=2)

    for panel, label in zip(chart.axes, ("|y|", "Q, or I", "angle (rad)"), strict=True):
        panel.set_xlabel(label)
    return chart.finish()


def approximate_llrs(study: Study) -> Drawing:
    """GMI against SNR with exact LLRs and with the tables, and beside it the difference."""
    chart = Chart("SNR (dB)", "bit/symbol", columns=2)
    for index, (name, curve) in enumerate(study.table_gmis.items()):
        chart.add(f"{name}, exact", curve.snrs_db, curve.exact, f"C{index}-")
        chart.add(f"{name}, tables", curve.snrs_db, curve.tables, f"C{index}x")
        chart.add(f"{name}, loss", curve.snrs_db, curve.loss, f"C{index}.-", panel=1)
    return chart.finish()
