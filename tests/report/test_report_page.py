"""What report.html shows: its first screen, its axes, and the table matcher beside the CCDM."""

import json
import re

import numpy as np
import pytest
from support import LUTS, ROOT, designed

import refmodel
from refmodel.analysis.link.matcher_choice import kurtosis_spread, matcher_comparison
from refmodel.analysis.summary import Report
from refmodel.report import canvas, plots
from refmodel.report.document import report_files

BUILT = ROOT / "tests/released/built"
UNIT = re.compile(r".+ \(.+\)")


def page(design=None, **changes):
    """Of the stored report, with other values for some keys."""
    report = Report.model_validate(json.loads((BUILT / "report.json").read_text()) | changes)
    return report_files(design or refmodel.load(BUILT), report)["report.html"]


def unlabelled(figure):
    """The labels that are missing, or have no unit. A colour bar has one axis."""
    labels = []
    for panel in figure.axes:
        is_colour_bar = panel.get_label() == "<colorbar>"
        labels += [panel.get_ylabel()] if is_colour_bar else [panel.get_xlabel(), panel.get_ylabel()]
    return [label for label in labels if not UNIT.fullmatch(label)]


@pytest.fixture
def figures(monkeypatch):
    """Those that a page embeds. They are not drawn."""
    embedded = []
    monkeypatch.setattr(canvas, "png", lambda figure: embedded.append(figure) or b"")
    return embedded


def test_every_axis_has_a_label_with_its_unit(figures):
    page()
    assert len(figures) >= 5
    for method in ("polar", "separable", "grid"):
        figures.append(plots.tables(refmodel.load(ROOT / f"tests/stored/v1-{method}")))
    assert [label for figure in figures for label in unlabelled(figure)] == []


def test_the_first_screen_has_the_achievements_and_every_warning(figures, monkeypatch):
    stored = json.loads((BUILT / "report.json").read_text())
    first_screen = page(ofdm_gmi_loss=0.2, throughput_warnings=["ccdm.length is <short>"]).partition("<h2>")[0]
    assert f"It carries <b>{stored['net_rate']:.2f} bit/symbol" in first_screen
    assert "<li>Fixed point loses 0.2 bit/symbol in the modulator and the front end.</li>" in first_screen
    assert "<li>ccdm.length is &lt;short&gt;.</li>" in first_screen
    assert "<li>The CCDM loses 0.17 bit/symbol of rate: raise ccdm.length from 48 (it costs " in first_screen

    monkeypatch.setattr("refmodel.report.concerns.matcher_warnings", lambda design: [])
    calm = page(gmi_loss=0.01, profiles=[], radar=stored["radar"] | {"warnings": []}).partition("<h2>")[0]
    assert "<li>" not in calm and "none of the report's checks found anything" in calm


def test_the_first_screen_shows_a_masked_stretch_and_the_radars_faults(figures):
    radar = json.loads((BUILT / "report.json").read_text())["radar"]
    radar["masked"] = [{"echo_m": 170, "velocity_mps": None, "from_m": 155, "to_m": 184, "rise_db": 28}]
    radar["clipping"] = {"where": "fft.stage1", "rate": 0.002}
    radar["false_alarms"]["fixed"] |= {"rate": 0.083, "low": 0.082, "high": 0.084}
    first_screen = page(radar=radar).partition("<h2>")[0]
    assert '<p class="note">The echo from 170 m masks weaker targets from 155 to 184 m' in first_screen
    assert "<li>fft.stage1 clips 0.002 of its words" in first_screen
    assert "<li>The CFAR gives 0.083 false alarms a cell, 83.0 times cfar.pfa" in first_screen


def test_a_note_of_synth_is_shown(figures):
    core = {"lut": 7, "ff": 8, "dsp": 1, "bram": 2, "fmax_mhz": 99.0, "cells": {}, "note": "placed by heap"}
    assert "cfar: placed by heap" in page(synth={"ecp5": {"cfar": core}})


def test_the_spread_of_the_kurtosis_is_that_of_every_block():
    """One block fills the subcarriers, and it is short enough to try every input."""
    design = designed("matcher.kind=table ofdm.fft_size=64 ofdm.subcarriers=12 ccdm.length=12")
    matcher = design.matcher
    rings = matcher.encode((np.arange(1 << matcher.k)[:, None] >> np.arange(matcher.k)) & 1)
    energy = (rings + 1.0) ** 2  # the radii are 1, 2, 3 and 4
    exact = np.std((energy**2).mean(axis=1) / energy.mean(axis=1) ** 2)
    assert kurtosis_spread(design) == pytest.approx(exact, rel=0.01)  # 175 000 symbols give it to 0.2%


@pytest.mark.slow
def test_the_table_matcher_beside_the_ccdm(design, figures):
    preset = refmodel.load(LUTS / "low-latency")
    table, ccdm = matcher_comparison(preset, net_rate=3.085)
    assert (table.kind, table.n, ccdm.kind, ccdm.n) == ("table", 198, "ccdm", 792)
    assert ccdm.net_rate == pytest.approx(3.104, abs=0.001) and ccdm.kurtosis == design.constellation.kurtosis
    assert max(table.matcher_latency, table.dematcher_latency) <= 300 < 12 * 792 < ccdm.matcher_latency
    assert (table.area.dsp, ccdm.area.dsp) == (0, 20)
    assert ccdm.kurtosis_spread < 1e-4 < table.kurtosis_spread  # a CCDM's block fills the symbol
    for each in (table, ccdm):  # twice the 95% interval
        assert abs(each.detection_probability - each.detections.rate) <= each.detections.high - each.detections.low

    html = page(matchers=[table.as_dict(), ccdm.as_dict()])
    assert "scramble the data" in html.partition("<h2>")[0]
    assert "<td>Letters in a block</td><td>198</td><td>792</td>" in html
    assert matcher_comparison(design, net_rate=3.104) == []
