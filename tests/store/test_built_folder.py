"""What becomes of the work that a folder holds when a design is written into it."""

import pytest
from support import ROOT

import refmodel
from refmodel import DesignWarning, InputError
from refmodel.files.outputs import publish
from refmodel.store.design import design_json
from refmodel.store.folder import OpenFolder, write_design

pytestmark = pytest.mark.filterwarnings("error")

A, B = (refmodel.load(ROOT / "tests/stored" / name) for name in ("v1-folded", "v1-grid"))
RESULTS = dict.fromkeys(["report.json", "synth.json", "link.png", "waves/mapper.fst"], "measured")


def write(folder, design, is_copy=False, results=None):
    files = {"design.json": design_json(design), f"rom/{design.spec.name}.mem": "0"}
    write_design(folder, design, files | (results or {}), is_copy)


def backups(folder):
    return {path.relative_to(folder).with_suffix("").as_posix(): path.read_text() for path in folder.rglob("*.orig*")}


def test_an_export_keeps_a_trained_design_and_replaces_an_exported_one(tmp_path):
    write(tmp_path, A)
    write(tmp_path, A, is_copy=True)
    with pytest.warns(DesignWarning, match="design.json.orig"):
        write(tmp_path, B, is_copy=True)
    write(tmp_path, A, is_copy=True)
    assert backups(tmp_path) == {"design.json": design_json(A)}
    assert [path.name for path in (tmp_path / "rom").iterdir()] == ["v1-folded.mem"]


def test_a_build_replaces_a_build_and_leaves_a_sweep_and_the_paper(tmp_path):
    studies = dict.fromkeys(["sweep.csv", "sweep.html", "claims.md", "index.html", "fig3.png"], "measured")
    publish(tmp_path, studies)
    for design in (A, B):
        write(tmp_path, design, results={"report.json": "{}"})
    assert not backups(tmp_path) and all((tmp_path / name).exists() for name in studies)


def test_results_stay_with_their_design_and_are_set_aside_with_it(tmp_path):
    write(tmp_path, A, is_copy=True, results=RESULTS)
    write(tmp_path, A, is_copy=True)
    with pytest.warns(DesignWarning, match="is kept as"):
        write(tmp_path, B, is_copy=True)
    assert backups(tmp_path) == RESULTS | {"design.json": design_json(A)}
    assert not any((tmp_path / name).exists() for name in RESULTS)


def test_a_new_report_does_not_cost_the_error_rates(tmp_path):
    linked = {"report.json": (ROOT / "tests/released/built/report.json").read_text()}
    write(tmp_path, A, results=linked)
    with pytest.warns(DesignWarning, match="report.json.orig"):
        write(tmp_path, A, results={"report.json": "{}"})
    assert backups(tmp_path) == linked


def test_a_result_of_one_design_never_joins_another(tmp_path):
    write(tmp_path, A)
    built = OpenFolder(tmp_path)
    write(tmp_path, A, results={"report.json": "{}"})
    built.require_unchanged()
    write(tmp_path, B, results={"report.json": "{}"})
    with pytest.raises(InputError, match="another command wrote a design"), built.updating():
        pass
