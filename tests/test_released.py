"""The two promises: programs written for a release keep working, and what it stored opens whole."""

import csv
import hashlib
import json
import shutil

import numpy as np
import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from support import ROOT, cli, cli_here, exported, needs, surface

import refmodel
from refmodel.build import build
from refmodel.framing import PasFrame
from refmodel.golden.bounds import max_entropy, mi_bounds
from refmodel.readers.constellation import read_constellation

RELEASED = ROOT / "tests/released"


def released(name):
    return json.loads((RELEASED / name).read_text())


def kept(old, new):
    """`new`, without the keys that `old` does not have."""
    if isinstance(old, dict):
        return {key: kept(old[key], new[key]) for key in old}
    if isinstance(old, list) and len(old) == len(new):
        return list(map(kept, old, new))
    return new


def test_the_attributes_of_a_design(design):
    assert isinstance(design, refmodel.Design)
    assert issubclass(refmodel.InputError, ValueError) and issubclass(refmodel.DesignWarning, Warning)
    sent = design.constellation
    assert (sent.points.shape, sent.probabilities.shape, sent.labels.shape, sent.bits) == ((64,), (64,), (64,), 6)
    assert 1 < sent.kurtosis <= 1.2 and 5 < sent.entropy < 6
    assert design.constellations == (sent,)
    assert design.matchers == design.profiles[0].matchers == (design.matcher,)
    assert (design.matcher.k, design.matcher.n, sum(design.matcher.composition)) == (1033, 792, 792)
    assert (design.bank(0, 10), design.llr_sign, design.spec.ofdm.fft_size) == (0, 1, 1024)
    assert (design.fft.gain, design.fft.size) == (1 / 8, 1024)
    assert design.equalizer.loopback > 0
    points = next(table for table in design.tables if table.name == "mapper_points")
    assert (str(points.format), points.codes.shape) == ("s16/12", (64, 2))
    for block in (
        "matcher",
        "mapper",
        "demapper",
        "fft",
        "modulator",
        "front_end",
        "equalizer",
        "matched_filter",
        "cfar",
    ):
        assert isinstance(getattr(design, block).input_format, refmodel.Format)
        assert isinstance(getattr(design, block).output_format, refmodel.Format)


def test_the_attributes_of_results(design):
    from refmodel.analysis.fixed_gmi import fixed_gmi

    bits, valid = dematched = design.matcher.dematch(design.matcher.encode(np.ones(design.matcher.k, int)))
    assert bits is dematched.bits and bits.all() and valid is dematched.valid and valid
    monitor = refmodel.Monitor()
    detected, threshold = found = design.cfar(np.zeros(1024, int), monitor=monitor)
    assert detected is found.detected and threshold is found.threshold
    probe = monitor.probes["cfar.threshold"]
    assert (probe.values, probe.saturated, probe.peak) == (1024, 0, 0) and probe.headroom_db > 0
    rate = fixed_gmi(design.demapper, design.constellation, 10)
    assert (round(rate.value, 4), rate.error) == (3.1183, 0)
    assert mi_bounds(1.2, 10).lower < mi_bounds(1.2, 10).upper
    gaussian = max_entropy(1, 2)
    assert (gaussian.entropy, gaussian.density(0)) == pytest.approx((np.log2(np.pi * np.e), 1 / np.pi))
    assert isinstance(PasFrame.data_bits, property)


def test_a_stored_spec_means_what_it_meant():
    meaning = released("spec.json")
    assert kept(meaning, refmodel.load_spec(RELEASED / "spec.yaml").model_dump(mode="json")) == meaning


def test_a_stored_constellation_comes_back_exactly():
    stored = released("constellation.json")
    constellation = read_constellation(RELEASED / "constellation.json", 10)
    assert constellation.points.view(float).reshape(-1, 2).tolist() == stored["points"]
    assert constellation.probabilities.tolist() == stored["probabilities"]
    assert constellation.structure.kind == "pas"


def test_a_stored_sweep_resumes_without_redoing_a_point(tmp_path):
    folder = shutil.copytree(RELEASED / "sweep", tmp_path / "sweep")
    store = {path: path.stat().st_mtime_ns for path in folder.glob(".refmodel-sweep/*/*")}
    grid = ["--over", "constellation.kurtosis=1.2,1.3", "--over", "demapper.llr=s6/2,q4"]
    cli("sweep", RELEASED / "spec.yaml", *grid, "--workers", 1, "-o", folder)
    assert len(store) == 4
    assert store == {path: path.stat().st_mtime_ns for path in folder.glob(".refmodel-sweep/*/*")}
    before, after = (
        list(csv.DictReader((each / "sweep.csv").read_text().splitlines())) for each in (RELEASED / "sweep", folder)
    )
    assert kept(before, after) == before


@pytest.mark.parametrize("name", released("wrappers.json"))
def test_a_stored_design_keeps_its_roms_and_its_wrappers(name, tmp_path):
    folder = exported(tmp_path, refmodel.load(ROOT / "tests/stored" / name))
    for rom, digest in released("roms.json")[name].items():
        assert hashlib.sha256((folder / "rom" / rom).read_bytes()).hexdigest().startswith(digest), rom

    wrappers = surface.wrappers(folder)
    for file, old in released("wrappers.json")[name].items():
        new = wrappers[file]
        assert (new["module"], new["parameters"]) == (old["module"], old["parameters"])
        for old_port, new_port in zip(old["ports"], new["ports"][: len(old["ports"])], strict=True):
            old_direction, old_width, old_name = old_port.split()
            direction, width, port = new_port.split()
            assert (direction, port) == (old_direction, old_name), file
            assert int(width) >= int(old_width) if port.endswith("_tuser") else width == old_width, f"{file}: {port}"
        assert all(added.startswith("output") for added in new["ports"][len(old["ports"]) :]), file


@pytest.mark.parametrize(
    ("block", "files"),
    [
        ("matcher", "matcher_s_axis.hex --expect matcher_m_axis.hex"),
        ("dematcher", "dematcher_s_axis.hex --expect dematcher_m_axis.hex"),
        ("transmitter", "transmitter_s_axis_fec.hex --expect transmitter_m_axis.hex"),
        ("receiver", "receiver_s_axis.hex --taps receiver_s_axis_taps.hex --expect receiver_m_axis_fec.hex"),
        ("radar", "radar_s_axis.hex --symbols radar_s_axis_symbols.hex --expect radar_m_axis.hex"),
    ],
)
def test_stored_vectors_still_match(block, files, monkeypatch):
    monkeypatch.chdir(RELEASED / "built/vectors")
    assert "matches" in cli_here("run", block, "..", *files.split())


def stored_report_keys(*sections):
    paths = surface.key_paths(released("built/report.json"))
    return {path for path in paths if path.startswith(sections)}


@pytest.mark.slow
def test_the_report_keeps_its_keys(tmp_path):
    returned = build(refmodel.load_spec(RELEASED / "spec.yaml"), tmp_path)
    written = json.loads((tmp_path / "report.json").read_text())
    assert json.loads(json.dumps(returned)) == written
    assert surface.key_paths(written) >= stored_report_keys("/") - stored_report_keys("/link", "/synth")


@pytest.mark.slow
def test_link_and_synth_keep_their_keys_and_the_rest_of_a_stored_report(tmp_path):
    folder = exported(tmp_path, refmodel.load(RELEASED / "built"))
    stored = released("built/report.json")
    shutil.copyfile(RELEASED / "built/report.json", folder / "report.json")
    listed = json.loads((folder / ".refmodel-files.json").read_text())
    (folder / ".refmodel-files.json").write_text(json.dumps(listed | {"report.json": ""}))

    cli_here("link", folder, "--snr-db", 9, "--snr-db", 12, "--max-frames", 40, "--workers", 1)
    cli_here("synth", folder, "--block", "mapper")
    report = json.loads((folder / "report.json").read_text())
    counts_of_cells = stored_report_keys("/synth/ecp5/mapper/cells", "/synth/xc7/mapper/cells")
    assert surface.key_paths(report) >= stored_report_keys("/") - counts_of_cells
    assert json.loads((folder / "synth.json").read_text()) == report["synth"]
    del stored["link"], stored["synth"]
    assert kept(stored, report) == stored


@pytest.mark.slow
def test_a_users_own_testbench(tmp_path, monkeypatch):
    needs("iverilog")
    folder = exported(tmp_path / "built", refmodel.load(RELEASED / "built"))
    sources = [folder / name for name in (folder / "rtl/files.f").read_text().split()]
    monkeypatch.syspath_prepend(ROOT / "tests/support")
    runner = get_runner("icarus")
    runner.build(sources=sources, hdl_toplevel="isac_mapper_top", build_dir=folder, timescale=("1ns", "1ps"))
    results = runner.test("own_testbench", "isac_mapper_top", extra_env={"BUILT": str(folder)})
    assert get_results(results) == (1, 0)
