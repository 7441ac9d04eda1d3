import csv
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from support import ROOT, SMALL, cli_here, designed

import refmodel
from refmodel.analysis.link.budget import budget
from refmodel.analysis.radar.sensing import noise_experiment
from refmodel.analysis.radar.trials import run_trials
from refmodel.explore import sweep
from refmodel.explore.sweep_grid import parse_axes
from refmodel.explore.sweep_store import SAVED, point_key, training_key
from refmodel.quantize.design import quantize
from refmodel.readers.spec import changed
from refmodel.runtime.executor import executor
from refmodel.shaping.from_spec import train_spec
from refmodel.spec import Spec
from refmodel.spec.constellation import ConstellationSpec

BASE = refmodel.load_spec(settings=SMALL.split())


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def test_axes():
    assert parse_axes(["seed=0:20:10", "constellation.kurtosis=1:1.3:0.1", "fft.shifts=[1,1,1], null"]) == {
        "seed": ["0", "10", "20"],
        "constellation.kurtosis": ["1", "1.1", "1.2", "1.3"],
        "fft.shifts": ["[1,1,1]", "null"],
    }
    for bad in (
        ["seed"],
        ["sead=1"],
        ["seed=1", "seed=2"],
        ["seed=0:1e9:1"],
        ["seed=0:1:0"],
        ["seed=0:200:1", "cfar.guard=0:200:1"],
    ):
        with pytest.raises(refmodel.InputError):
            parse_axes(bad)


@pytest.mark.slow
def test_a_sweep_trains_once_records_failures_and_resumes(tmp_path, monkeypatch):
    trained = []
    monkeypatch.setattr(sweep, "train_spec", lambda spec: trained.append(spec) or train_spec(spec))
    axes = parse_axes(["constellation.kurtosis=1.1,1.3,7", "demapper.llr=s4/0,s8/3", "name==1+1", "scene.clutter=[]"])
    sweep.run_sweep(BASE, axes, tmp_path)
    table = rows(tmp_path / "sweep.csv")
    assert len(trained) == 2 and [row["status"] for row in table] == ["ok"] * 4 + ["failed"] * 2
    assert "kurtosis" in table[-1]["error"] and table[0]["name"] == "'=1+1"
    assert float(table[0]["gmi_fixed"]) < float(table[1]["gmi_fixed"]) < float(table[3]["gmi_fixed"])
    assert float(table[1]["detection_probability"]) > float(table[3]["detection_probability"])
    monkeypatch.setattr(sweep, "quantize", None)
    sweep.run_sweep(BASE, axes, tmp_path)
    assert rows(tmp_path / "sweep.csv") == table and len(trained) == 2


@pytest.mark.parametrize("earlier_labels", ["gray", "no such column"], ids=["relabelled", "refused"])
@pytest.mark.slow
def test_a_sweep_does_not_resume_from_another_reading_of_its_file(tmp_path, monkeypatch, earlier_labels):
    np.save(tmp_path / "c.npy", [1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])  # in this order, not Gray
    base = changed(BASE, {"constellation.file": str(tmp_path / "c.npy"), "constellation.labels": "rows"})
    axes = parse_axes(["constellation.snr_db=0"])
    expected = sweep.run_sweep(base, axes, tmp_path / "afresh")

    with monkeypatch.context() as patch:
        patch.setattr(
            sweep, "train_spec", lambda spec: train_spec(changed(spec, {"constellation.labels": earlier_labels}))
        )
        assert sweep.run_sweep(base, axes, tmp_path / "old") != expected
    earlier = {path: path.read_bytes() for path in (tmp_path / "old" / SAVED).iterdir()}
    assert sweep.run_sweep(base, axes, tmp_path / "old") == expected
    assert all(path.read_bytes() == content for path, content in earlier.items())

    monkeypatch.setattr(sweep, "quantize", None)
    for folder in ("afresh", "old"):
        assert sweep.run_sweep(base, axes, tmp_path / folder) == expected


class LaterConstellationSpec(ConstellationSpec):
    """As a later release might have it."""

    later_word: str = "auto"
    later_limit: float | None = None


class LaterSpec(Spec):
    constellation: LaterConstellationSpec = LaterConstellationSpec()
    later_count: int = 1


def test_a_stored_sweep_survives_a_new_key_that_has_its_default():
    released = ROOT / "tests/released"
    stored = {path.stem for path in (released / "sweep" / SAVED).iterdir()}

    def names(**later_keys):
        found = set()
        for kurtosis in (1.2, 1.3):
            settings = [f"constellation.kurtosis={kurtosis}", "demapper.llr=s6/2"]
            keys = refmodel.load_spec(released / "spec.yaml", settings=settings).model_dump(exclude_unset=True)
            keys["constellation"] |= later_keys
            spec = LaterSpec.model_validate(keys)
            found |= {f"training-{training_key(spec)}", f"points-{point_key(spec)}"}
        return found

    assert len(stored) == 4
    assert names() == stored
    assert names(later_word="auto", later_limit=None) == stored  # as `refmodel init` would print them
    assert names(later_word="gray").isdisjoint(stored)
    assert names(later_limit=3).isdisjoint(stored | names(later_word="gray"))


@pytest.mark.slow
def test_a_sweep_saves_a_failure_and_redoes_a_damaged_point(tmp_path, monkeypatch):
    axes = parse_axes(["demapper.method=folded,separable"])
    first = sweep.run_sweep(BASE, axes, tmp_path)
    assert first[0].figures is not None and "does not serve" in first[1].error
    for path in (tmp_path / SAVED).glob("points-*"):
        if "error" not in path.read_text():
            path.write_text('{"gmi_float": 3.0}')

    redone = []
    monkeypatch.setattr(sweep, "quantize", lambda spec, *trained: redone.append(spec) or quantize(spec, *trained))
    assert sweep.run_sweep(BASE, axes, tmp_path) == first
    assert [spec.demapper.method for spec in redone] == ["folded"]


@pytest.mark.slow
def test_a_killed_sweep_resumes_without_redoing_a_point(tmp_path):
    untrained = [f"--set={setting}" for setting in f"{SMALL} constellation.family=qam constellation.bits=4".split()]
    arguments = ["sweep", *untrained, "--over", "demapper.knots=8:19:1", "-o", str(tmp_path)]
    process = subprocess.Popen([sys.executable, "-m", "refmodel", *arguments], start_new_session=True)
    while len(list((tmp_path / SAVED).glob("points-*"))) < 3 and process.poll() is None:
        time.sleep(0.02)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    saved = {path: path.stat().st_mtime_ns for path in (tmp_path / SAVED).glob("*.json")}
    assert not (tmp_path / "sweep.csv").exists()
    assert "12 of 12 points done" in cli_here(*arguments, "--workers", 1)
    assert saved == {path: path.stat().st_mtime_ns for path in saved}


@pytest.mark.long
def test_a_dask_cluster_that_loses_a_worker_gives_the_same_results(tmp_path):
    from distributed import LocalCluster

    design = designed(SMALL)
    experiments, killed = [noise_experiment(design, 1 << 22)], []
    with LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, processes=False, protocol="tcp://"
    ) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--nthreads", "1"]
        workers = [
            subprocess.Popen([*command, "--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]) for _ in range(2)
        ]

        def kill_one(message, done=None, total=None):
            if done == 4:
                workers[0].kill()
                killed.append(total - done)

        try:
            cluster.wait_for_workers(2, timeout=120)
            with executor(scheduler=cluster.scheduler_address) as pool:
                (spread,) = run_trials(design, experiments, pool, kill_one)
                swept = sweep.run_sweep(BASE, {"demapper.knots": ["8", "12"]}, tmp_path / "dask", pool)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    (alone,) = run_trials(design, experiments)
    assert killed == [12]
    np.testing.assert_array_equal(spread.tallies["fixed"].power, alone.tallies["fixed"].power)
    assert swept == sweep.run_sweep(BASE, {"demapper.knots": ["8", "12"]}, tmp_path / "alone")


@pytest.mark.slow
@pytest.mark.parametrize("lacking", ["scheduler", "worker"])
def test_a_dask_process_without_the_package_is_named(tmp_path, lacking):
    """The worker joins when its task is already waiting."""
    address_file = tmp_path / "scheduler.json"
    started = []

    def start(role, *options):
        code = "import sys; sys.modules['refmodel'] = None; " if role == lacking else ""
        code += f"from distributed.cli.dask_{role} import main; main()"
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        started.append(
            subprocess.Popen([sys.executable, "-c", code, *local, "--scheduler-file", address_file, *options])
        )

    try:
        start("scheduler", "--port", "0")
        while not (address_file.exists() and address_file.read_text().endswith("}")):
            assert started[0].poll() is None
            time.sleep(0.1)
        with (
            pytest.raises(refmodel.InputError, match=f"the Dask {lacking} at .* cannot import refmodel"),
            executor(scheduler=json.loads(address_file.read_text())["address"]) as pool,
        ):
            start("worker", "--no-nanny")
            list(pool.map(refmodel.Format.parse, [("s8/7",)]))
    finally:
        for process in started:
            process.kill()
            process.wait()


@pytest.mark.long
def test_optimize_keeps_its_promise_and_no_width_can_be_cut(tmp_path):
    (tmp_path / "spec.yaml").write_text(cli_here("init"))
    budgets = ["--max-gmi-loss", 0.01, "--max-sinr-loss-db", 0.1]
    cli_here("optimize", tmp_path / "spec.yaml", *budgets, "-o", tmp_path / "best.yaml")
    cli_here("build", tmp_path / "best.yaml", "-o", tmp_path / "out")
    report, spec = json.loads((tmp_path / "out/report.json").read_text()), refmodel.load_spec(tmp_path / "best.yaml")
    assert report["gmi_loss"] <= 0.01 and report["radar"]["sinr_loss_db"] <= 0.1 and report["ofdm_gmi_loss"] <= 0.001
    assert f"GMI loss {report['gmi_loss']:.5f}" in (tmp_path / "best.yaml").read_text()
    assert (tmp_path / "best-cost.png").stat().st_size > 5000
    cuts, trained = [{"demapper.knot_bits": spec.demapper.knot_bits - 1}], train_spec(spec)
    for key in ("input", "llr"):
        fmt = refmodel.Format.parse(getattr(spec.demapper, key))
        cuts += [{f"demapper.{key}": f"s{fmt.width - 1}/{frac}"} for frac in (fmt.frac, fmt.frac - 1)]
    for cut in cuts:
        assert budget(quantize(changed(spec, cut), *trained)).gmi_loss > 0.01, cut


@pytest.mark.slow
def test_an_impossible_budget_gets_the_best_that_is_reachable(tmp_path):
    arguments = [
        "--set",
        "ofdm.fft_size=64",
        "--set",
        "constellation.bits=3",
        "--set",
        "ccdm.length=8",
        "--max-gmi-loss",
        1e-7,
    ]
    said = cli_here("optimize", *arguments, "-o", tmp_path / "best.yaml", status=1)
    assert "best that is reachable" in said and "is lost to the CCDM's whole counts" in said
    assert refmodel.load_spec(tmp_path / "best.yaml").ccdm.length == 8


@pytest.mark.slow
def test_the_paper_in_quick_mode(tmp_path):
    said = cli_here("paper", "--quick", "-o", tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == 11 and all(
        rows(path.with_suffix(".csv")) for path in tmp_path.glob("*.png")
    )
    verdicts = {row["claim"]: row["verdict"] for row in rows(tmp_path / "claims.csv")}
    assert (
        verdicts["Kurtosis of 64-QAM"] == "agrees" and verdicts["The best GPAS split at every kurtosis"] == "untested"
    )
    assert all(claim in said for claim in verdicts)
    detected = {row["curve"].partition(",")[0] for row in rows(tmp_path / "detection_range.csv")}
    assert {"geometric", "probabilistic", "joint", "pas", "gpas"} <= detected

    rates = {}
    for row in rows(tmp_path / "pas_tradeoff.csv"):
        rates.setdefault(row["curve"], []).append(float(row["GMI (bit/symbol)"]))
    better = np.maximum(rates["pas"], rates["gpas"])
    np.testing.assert_allclose(rates["one design that switches, bit-true"], better, atol=0.01)


def test_the_paper_has_two_trainers(tmp_path):
    said = cli_here("paper", "--trainer", "adam", "-o", tmp_path, status=2)
    assert "choose from quadrature, autoencoder" in said
