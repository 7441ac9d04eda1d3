import json
import random
import re
import subprocess
import sys

import numpy as np
import pytest
from support import (
    SMALL,
    cli,
    cli_here,
    cosim_here,
    design_for,
    designed,
    exported,
    long,
    quick_simulator,
    sharing_work,
    slow,
)

import refmodel
from refmodel.analysis.link.budget import budget
from refmodel.build import build
from refmodel.export.folder import design_files
from refmodel.files.outputs import manifest, publish

NAME = "<script>alert(1)</script>"
UNTRAINED = "ofdm.fft_size=64 constellation.family=qam constellation.bits=4"


def settings(text):
    return [word for setting in text.split() for word in ("--set", setting)]


@pytest.mark.slow
def test_the_default_build(tmp_path):
    said = cli("build", "--set", f"name={NAME}", "-o", tmp_path)
    report, html = json.loads((tmp_path / "report.json").read_text()), (tmp_path / "report.html").read_text()
    assert report["gmi_float"] >= 3.1201 - 0.001 and report["kurtosis"] <= 1.2
    assert 0 < report["gmi_float"] - report["gmi_fixed"] <= 0.002
    assert f"{report['gmi_float']:.4f}" in said and f"{report['gmi_fixed']:.4f}" in said and "report.html" in said
    assert report["gmi_float"] - sum(row["loss"] for row in report["budget"]) == pytest.approx(report["net_rate"])
    (ccdm,) = report["ccdms"]
    shares = np.array([count for count in ccdm["composition"] if count]) / 792
    assert report["budget"][-1]["loss"] == pytest.approx(-shares @ np.log2(shares) - ccdm["k"] / 792)
    curve = report["against_snr"]
    losses = dict(zip(curve["snr_db"], np.subtract(curve["float"], curve["fixed"]), strict=True))
    assert losses[6] > 0.05 > 0.002 > losses[10]
    clear = [point for point in report["radar"]["detection"] if point["range_m"] < 170 - 53 * 1.22]  # of the clutter
    assert len(clear) >= 5
    for point in clear:  # twice the 95% interval
        assert abs(point["analytic"] - point["fixed"]["rate"]) <= point["fixed"]["high"] - point["fixed"]["low"]
    assert "<script" not in html and "&lt;script&gt;" in html
    assert not re.search(r'(src|href)="(?!data:)', html) and html.count("data:image/png") == 6
    first_screen = html.partition("<h2>")[0]
    assert "hold only at 10 dB" in first_screen and "demapper.snr_range_db" in first_screen
    assert report["shaping"]["verdict"].replace("'", "&#39;") in html


def test_without_a_report_the_other_files_are_the_same_and_matplotlib_is_not_imported(tmp_path):
    odd = f"{UNTRAINED} ofdm.fft_size=96 ofdm.prefix=4"
    code = "import sys; sys.modules.update(matplotlib=None); import refmodel.cli; refmodel.cli.main()"
    command = [sys.executable, "-c", code, "build", "--no-report", *settings(odd), "-o", tmp_path / "built"]
    said = subprocess.check_output(command, text=True, stderr=subprocess.STDOUT)
    assert "later than the cyclic prefix" in said and "not a power of two" in said and "not measured" in said
    assert manifest(tmp_path / "built") == manifest(exported(tmp_path / "exported", designed(odd)))
    assert not list((tmp_path / "built").glob("report*"))


def test_a_build_sets_earlier_results_aside_and_keeps_all_that_is_the_users(tmp_path):
    ours = ["design.json", "report.json", "synth.json", "link.png", "rtl/isac_mapper.sv", "rtl/isac_gone.sv"]
    publish(tmp_path, dict.fromkeys(ours, "of another design"))
    edited = ["synth.json", "rtl/isac_mapper.sv", "rtl/isac_gone.sv"]
    for name in [*edited, "report.html"]:
        (tmp_path / name).write_text(f"my {name}")

    with pytest.warns(refmodel.DesignWarning, match="is kept as") as caught:
        assert build(refmodel.load_spec(settings=UNTRAINED.split()), tmp_path, report=False) == {}
    results = {"report.json.orig": "of another design", "link.png.orig": "of another design"}
    assert len(caught) == len(edited) + len(results)
    present = {path.relative_to(tmp_path).as_posix(): path for path in tmp_path.rglob("[!.]*") if path.is_file()}
    not_written = {
        name: present[name].read_text() for name in present.keys() - design_files(designed(UNTRAINED)).keys()
    }
    edits = {f"{name}.orig": f"my {name}" for name in edited}
    assert not_written == {"report.html": "my report.html"} | results | edits
    assert "module isac_mapper" in (tmp_path / "rtl/isac_mapper.sv").read_text()


@pytest.mark.slow
def test_a_budget_and_the_later_commands_work_without_a_report(tmp_path):
    out = tmp_path / "out"
    coarse = ["build", *settings(f"{UNTRAINED} demapper.llr=s3/1"), "-o", out, "--max-gmi-loss"]
    cli_here(*coarse, 1)
    loss = json.loads((out / "report.json").read_text())["gmi_loss"]
    (out / "vivado.tcl").write_text("my edit")
    for report in out.glob("report.*"):
        report.unlink()

    said = cli_here(*coarse, loss / 2, "--no-report", status=1)
    assert f"FAIL the design loses {loss:.4g} bit" in said and f"kept as {out / 'vivado.tcl.orig'}" in said
    assert "not measured" not in cli_here(*coarse, 1, "--no-report")
    assert "1 of 1 cores pass" in cli_here("cosim", out, "--block", "mapper", "--sim", quick_simulator())
    cli_here("run", "mapper", out, out / "vectors/mapper_s_axis.hex", "-o", tmp_path / "points.npy")
    assert "FER fixed" in cli_here("link", out, "--snr-db", 12, "--max-frames", 2, "--workers", 1)
    assert "synth.json" in cli_here("synth", out, "--block", "mapper", "--family", "ecp5", "--no-route")
    cli_here("export", out, "-o", out)
    assert not list(out.glob("report*"))


@pytest.mark.long
def test_the_same_spec_gives_the_same_bytes_for_any_number_of_threads_and_workers(tmp_path, monkeypatch):
    odd = settings("ofdm.fft_size=96 ofdm.prefix=4")
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    cli("build", *odd, "-o", tmp_path / "threads")
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    for workers in (1, 2):
        said = cli("build", *odd, "--workers", workers, "-o", tmp_path / str(workers))
    assert manifest(tmp_path / "1") == manifest(tmp_path / "2") == manifest(tmp_path / "threads")
    assert "later than the cyclic prefix" in said and "not a power of two" in said


@pytest.mark.slow
@pytest.mark.parametrize("family", ["pas", *map(long, ["geometric", "probabilistic", "joint", "qam"])])
def test_every_family_builds_and_simulates(tmp_path, family):
    spec = refmodel.load_spec(settings=f"{SMALL} constellation.family={family} constellation.bits=4".split())
    with sharing_work():
        report = build(spec, tmp_path)
    assert report["gmi_fixed"] > report["gmi_float"] - 0.1
    assert bool(report["ccdms"]) == (family in ("pas", "probabilistic", "joint"))
    cosim_here(tmp_path, "--block", "demapper", "--block", "mapper")


CHOICES = {
    "constellation.family": ["gpas", "gpas", "pas", "qam", "psk"],
    "constellation.bits": [2, 3, 4, 5, 6],
    "constellation.amplitude_bits": [0, 1, 2],
    "constellation.kurtosis": [1, 1.001, 1.3, 2, "null"],
    "constellation.snr_db": [-10, 0, 17.5, 40],
    "profiles.snr_db": ["[0,30]"],
    "ccdm.length": [1, 2, 9, 300],
    "ccdm.precision": [5, 31],
    "mapper.output": ["s4/1", "s24/20", "auto", "s8/7"],
    "demapper.method": ["polar", "grid", "folded"],
    "demapper.input": ["s4/0", "s4/8", "s16/13", "auto"],
    "demapper.llr": ["s3/0", "s24/20", "s4/8", "auto"],
    "demapper.knots": [3, 7, 100],
    "demapper.knot_bits": [5, 27],
    "ofdm.fft_size": [64, 77, 128],
    "ofdm.subcarriers": [12, 63],
    "ofdm.prefix": [0, 64],
    "ofdm.sample_bits": [6, 24],
    "fft.width": [8, 28],
    "fft.twiddle_bits": [8, 24],
    "radar.window": ["hann", "chebyshev"],
    "radar.power_bits": [16, 48],
    "cfar.pfa": [1e-12, 0.5],
    "cfar.window": [2, 50],
    "cfar.guard": [0, 5],
    "cfar.variant": ["go", "so"],
    "cfar.edges": ["one_sided"],
    "scene.clutter": ["[]"],
    "scene.self_interference_dbm": [0],
    "scene.target.range_m": [0.01, 1000],
    "scene.target.swerling": [0],
    "scene.adc_level_dbfs": [-100, 20],
}


def random_spec(seed):
    rng = random.Random(seed)
    return SMALL.split() + [f"{key}={rng.choice(CHOICES[key])}" for key in rng.sample(sorted(CHOICES), 7)]


# Each seed whose spec cannot be built: the settings at fault, and what the error must say. All other seeds must build.
REFUSED = {
    # docs/blocks/matcher.md: blocks of n need a precision of 2 ceil(log2 n) + 3, which is 15 for 48 letters.
    7: ("ccdm.length=48 ccdm.precision=5", r"ccdm\.precision is 5.* 15 to 31"),
    101: ("ccdm.length=48 ccdm.precision=5", r"ccdm\.precision is 5.* 15 to 31"),
    # docs/blocks/demapper.md: a knot of b bits spans twice the LLR's range, and a gain has b - 3 fractional bits. So
    # their product has 2b - 4 bits within the LLR's range. That must cover the LLR's 8, and b = 5 gives only 6.
    15: ("demapper.knot_bits=5", r"demapper\.knot_bits is 5.* at least 6"),
    16: ("demapper.knot_bits=5 demapper.llr=auto", r"demapper\.knot_bits is 5.* at least 6"),
    # GPAS sends its parity in the phase, and here both bits of the label choose the ring.
    22: ("constellation.bits=2 constellation.amplitude_bits=2", r"amplitude_bits is 2.* no phase bit"),
    # 64-PSK of unit power has a point at I = cos(pi / 64) = 0.999, and s8/7 ends at 127 / 128 = 0.992.
    102: ("constellation.family=psk mapper.output=s8/7", r"mapper\.output s8/7 cannot hold the point at 0\.999"),
}
DESIGN_SEEDS = [seed for seed in range(24) if seed not in REFUSED]
BUILD_SEEDS = [seed for seed in range(100, 104) if seed not in REFUSED]


@pytest.mark.parametrize("seed", REFUSED)
@pytest.mark.filterwarnings("ignore::refmodel.DesignWarning")
def test_an_impossible_random_spec_is_refused_for_its_reason(seed):
    at_fault, reason = REFUSED[seed]
    assert set(at_fault.split()) <= set(random_spec(seed)), "CHOICES has changed: judge the seeds' specs anew"
    with pytest.raises(refmodel.InputError, match=reason):
        design_for(refmodel.load_spec(settings=random_spec(seed)))


@pytest.mark.parametrize("seed", [seed if seed < 6 else slow(seed) for seed in DESIGN_SEEDS])
@pytest.mark.filterwarnings("ignore::refmodel.DesignWarning")
def test_a_random_spec_gives_a_design(seed):
    design = design_for(refmodel.load_spec(settings=random_spec(seed)))
    figures = budget(design)
    assert "NaN" not in json.dumps(figures.as_dict()) and "design.json" in design_files(design)
    assert 0 <= figures.net_rate <= design.mapper.bits


@pytest.mark.long
@pytest.mark.parametrize("seed", BUILD_SEEDS)
@pytest.mark.filterwarnings("ignore::refmodel.DesignWarning")
def test_a_random_spec_gives_a_whole_build(seed, tmp_path):
    report = build(refmodel.load_spec(settings=random_spec(seed)), tmp_path)
    assert "NaN" not in json.dumps(report)
    assert 0 <= report["net_rate"] <= refmodel.load(tmp_path).mapper.bits


@pytest.mark.slow
def test_init_train_and_bounds(tmp_path):
    (tmp_path / "spec.yaml").write_text(cli_here("init", "--preset", "fr2-400mhz"))
    for _ in range(2):  # our own output may be replaced
        cli_here("train", tmp_path / "spec.yaml", "--set", "constellation.kurtosis=1.381", "-o", tmp_path / "c.json")
    stored = json.loads((tmp_path / "c.json").read_text())
    energy = (np.array(stored["points"]) ** 2).sum(axis=1)
    assert (energy @ stored["probabilities"], energy**2 @ stored["probabilities"]) == pytest.approx(
        (1, 1.381), abs=1e-4
    )
    assert "--force" in cli_here("train", "-o", tmp_path / "spec.yaml", status=2)
    bounds = json.loads(cli_here("bounds", "--kurtosis", 1.2, "--snr-db", 10, "--json"))
    assert bounds == pytest.approx({"lower": 2.94395, "upper": 3.18797}, abs=1e-5)


def test_bad_input_gives_status_2(tmp_path):
    assert "constellation.kurtosis" in cli("build", "--set", "constellation.kurtosys=1", "-o", tmp_path, status=2)
    assert "no design.json" in cli_here("cosim", tmp_path, status=2)


def test_help_imports_nothing_heavy():
    code = "import refmodel.cli, sys; print({'numpy', 'torch', 'pydantic', 'numba'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
