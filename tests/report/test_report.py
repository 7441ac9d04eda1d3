"""Stored results: report.json and synth.json are read by their types, and `link` and `synth` add to them."""

import json
import re
from functools import reduce
from operator import getitem

import pytest
from support import ROOT, cli_here
from typer.testing import CliRunner

import refmodel
import refmodel.cli
from refmodel.analysis.synthesis import SynthesisFigures
from refmodel.eda.synthesis import synth
from refmodel.export.stored_design import export
from refmodel.files.outputs import manifest, publish
from refmodel.report.document import read_report, report_files

BUILT = ROOT / "tests/released/built"
STORED_TEXT = (BUILT / "report.json").read_text()
LINK = ["--snr-db", 9, "--snr-db", 12, "--max-frames", 40, "--workers", 1]
"""How the stored report's link was measured."""
SEVEN_LUTS = {"lut": 7, "ff": 8, "dsp": 1, "bram": 2, "fmax_mhz": None, "cells": {"LUT4": 7}}
REMOVED = object()


@pytest.fixture(scope="module")
def stored_design():
    return refmodel.load(BUILT)


@pytest.fixture
def bare(stored_design, tmp_path):
    """A folder with no report."""
    export(stored_design, tmp_path / "out")
    return tmp_path / "out"


@pytest.fixture
def built(bare):
    publish(bare, {"report.json": STORED_TEXT}, keep_others=True)
    return bare


@pytest.fixture
def without_yosys(monkeypatch):
    """Every core takes 7 LUTs."""

    def synthesize_all(folder, design, names, families, route, progress):
        figures = SynthesisFigures(**SEVEN_LUTS)
        return [synth.SynthesizedCore(family, name, figures) for family in families for name in names]

    monkeypatch.setattr(synth, "synthesize_all", synthesize_all)


def command(*arguments):
    """Run a command in this process, and return what it printed."""
    result = CliRunner().invoke(refmodel.cli.app, [str(each) for each in arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def read_json(path):
    return json.loads(path.read_text())


def stored_with(path, value):
    """The stored report's text, with another value at the end of this path of keys."""
    report = json.loads(STORED_TEXT)
    parent = reduce(getitem, path[:-1], report)
    if value is REMOVED:
        del parent[path[-1]]
    else:
        parent[path[-1]] = value
    return json.dumps(report)


def test_a_stored_report_is_written_back_with_its_keys_order_and_values(built, stored_design):
    files = report_files(stored_design, read_report(built / "design.json"))
    assert files["report.json"] == json.dumps(json.loads(STORED_TEXT), indent=1) + "\n"
    assert "<h2>Link with FEC</h2>" in files["report.html"] and "<h2>Synthesis</h2>" in files["report.html"]


def test_keys_of_a_later_release_are_kept(built):
    (built / "report.json").write_text(stored_with(["radar", "doppler"], {"symbols": 4}))
    assert read_report(built / "design.json").as_dict()["radar"]["doppler"] == {"symbols": 4}


@pytest.mark.parametrize(
    ("path", "value", "named"),
    [
        (["radar", "false_alarms", "float"], REMOVED, "radar.false_alarms.float is missing"),
        (["gmi_fixed"], "3.05", "gmi_fixed: input should be a valid number"),
        (["budget", 2, "step"], "rounding", "budget.2.step: input should be 'composition'"),
        (["budget", 5], REMOVED, "the budget's steps must be composition, point_rounding"),
        (["against_snr", "fixed"], [1.0], "against_snr: its lists must be equally long, but have 15, 15, 1"),
        (["radar", "detection"], [], "radar.detection: list should have at least 1 item"),
        (["radar", "profile", "power", 0], float("nan"), "radar.profile.power.0: input should be a finite number"),
        (["link", "points", 0, "fixed", "bit", "low"], 0.5, "link.points.0.fixed.bit: the rate 0.397978 lies outside"),
        (["synth", "ice40"], {}, "synth.ice40: input should be 'ecp5' or 'xc7'"),
        (["radar"], {}, "radar.sinr_loss_db is missing; and 5 more"),
    ],
)
def test_a_damaged_report_is_refused_with_what_is_wrong(built, path, value, named):
    (built / "report.json").write_text(stored_with(path, value))
    with pytest.raises(refmodel.InputError, match=r"report\.json is damaged .* `refmodel build` again") as error:
        read_report(built / "design.json")
    assert named in str(error.value)


@pytest.mark.parametrize("text", ["", STORED_TEXT[:500], "[" * 100_000], ids=["empty", "cut short", "nested"])
def test_a_report_that_is_no_json_is_refused(built, text):
    (built / "report.json").write_text(text)
    with pytest.raises(refmodel.InputError, match=r"is damaged \(invalid JSON: .* line \d+"):
        read_report(built / "design.json")


def test_a_report_that_is_not_ours_is_refused_before_the_run(bare):
    (bare / "report.json").write_text(STORED_TEXT)
    with pytest.raises(refmodel.InputError, match="was not written by refmodel"):
        read_report(bare / "design.json")


def test_a_design_under_another_name_has_no_report(built):
    (built / "design.json").rename(built / "older.json")
    assert read_report(built / "older.json") is None


@pytest.mark.parametrize("inner", ["", "design.json"])
def test_link_without_a_report_prints_its_rates_and_writes_nothing(bare, inner):
    before = set(bare.iterdir()), manifest(bare)
    said = command("link", bare / inner, *LINK)
    frame_rate, bit_rate = map(float, re.search(r"9.00 +40 +(\S+) +\S+ +(\S+) ", said).groups())
    by_sionna = json.loads((ROOT / "tests/released/built/report.json").read_text())["link"]["points"][0]["float"]
    for rate, stored in ((frame_rate, by_sionna["frame"]), (bit_rate, by_sionna["bit"])):
        assert abs(rate - stored["rate"]) < stored["high"] - stored["low"]  # on other noise: 2.8 sigma of a difference
    assert "report" not in said
    assert (set(bare.iterdir()), manifest(bare)) == before


def test_link_adds_to_the_report_beside_a_design_file(built):
    (built / "report.json").write_text(stored_with(["link"], REMOVED))
    said = command("link", built / "design.json", *LINK)
    assert f"report: {built / 'report.html'}" in said
    assert read_json(built / "report.json")["link"]["points"][0]["float"]["frame"]["hits"] == 39
    assert (built / "link.png").read_bytes().startswith(b"\x89PNG")


def test_link_warns_of_fading_without_an_snr_input(bare):
    said = command("link", bare, "--channel", "rayleigh", "--snr-db", "20", "--max-frames", "1", "--workers", "1")
    assert "on rayleigh" in said and "takes no SNR" in said


@pytest.mark.slow
def test_link_spares_a_users_picture_and_plots_where_it_is_asked_to(built, tmp_path):
    (built / "link.png").write_text("mine")
    quick = ["--snr-db", "20", "--max-frames", "1", "--workers", "1"]
    assert "only in the report" in command("link", built, *quick)
    assert (built / "link.png").read_text() == "mine"
    command("link", built, *quick, "--plot", tmp_path / "rates.png")
    assert (tmp_path / "rates.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.usefixtures("without_yosys")
def test_synth_without_a_report_keeps_earlier_entries(bare):
    earlier = json.loads(STORED_TEXT)["synth"]
    earlier["ecp5"]["fft"] = SEVEN_LUTS | {"dsp": 200, "note": "too many dsp for the largest ECP5"}
    publish(bare, {"synth.json": json.dumps(earlier)}, keep_others=True)
    listed = set(manifest(bare))

    said = command("synth", bare, "--block", "cfar", "--family", "ecp5")
    said += command("synth", bare / "design.json", "--block", "mapper", "--family", "xc7")
    assert "ecp5 cfar                7 LUT     8 FF   1 DSP   2 BRAM" in said
    assert "report" not in said.replace(str(bare), "")
    assert read_json(bare / "synth.json") == {
        "ecp5": earlier["ecp5"] | {"cfar": SEVEN_LUTS},
        "xc7": {"mapper": SEVEN_LUTS},
    }
    assert set(manifest(bare)) == listed and not list(bare.glob("report.*"))


@pytest.mark.usefixtures("without_yosys")
def test_synth_adds_to_the_report_beside_a_design_file(built):
    said = command("synth", built / "design.json", "--block", "cfar", "--family", "ecp5")
    expected = json.loads(STORED_TEXT)
    expected["synth"]["ecp5"]["cfar"] = SEVEN_LUTS
    assert read_json(built / "report.json") == expected and read_json(built / "synth.json") == expected["synth"]
    assert f"report: {built / 'report.html'}" in said


@pytest.mark.usefixtures("without_yosys")
def test_a_damaged_synth_json_is_named_and_left_alone(bare):
    damaged = '{"ecp5": {"mapper": {"lut": 45}}}'
    publish(bare, {"synth.json": damaged}, keep_others=True)
    with pytest.raises(refmodel.InputError, match=r"synth\.json is damaged \(ecp5\.mapper\.ff is missing"):
        command("synth", bare, "--block", "mapper")
    assert (bare / "synth.json").read_text() == damaged


@pytest.mark.slow
def test_yosys_runs_in_a_folder_without_a_report(bare):
    cli_here("synth", bare, "--block", "mapper", "--family", "ecp5", "--no-route")
    cli_here("synth", bare / "design.json", "--block", "mapper", "--family", "xc7")
    figures = read_json(bare / "synth.json")
    assert figures["ecp5"]["mapper"]["ff"] > 0 and figures["xc7"]["mapper"]["ff"] > 0
    assert not list(bare.glob("report.*"))
