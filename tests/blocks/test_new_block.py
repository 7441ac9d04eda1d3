"""New blocks in a copy of the project: the example of the contributor's page, and one with many ports and state."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support import LUTS, ROOT, needs

PAGES = {"ofdm/limiter": ROOT / "docs/dev/adding-a-block.md", "link/combiner": ROOT / "tests/blocks/combiner.md"}
GENERIC_TESTS = (
    "tests/cores/test_every_core.py",
    "tests/blocks/test_pages.py",
    "tests/blocks/test_timing.py",
    "tests/stream/test_ready_in_reset.py",
    "tests/tools/test_rtl_lint.py",
)

pytestmark = pytest.mark.slow


def files_on(page):
    """Each fenced block that stands under a file's name."""
    return dict(re.findall(r"^`([\w/.]+)`:\n\n```\w+\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """With numba's cache, which a copy keeps valid."""
    copy = tmp_path_factory.mktemp("project")
    for name in ("refmodel", "hdl_tb", "tests", "tools", "docs"):
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "pyproject.toml", copy)
    (copy / "luts").symlink_to(LUTS)

    listing = copy / "refmodel/blocks/optional.py"
    for folder, page in PAGES.items():
        for name, text in files_on(page).items():
            (copy / name).parent.mkdir(exist_ok=True)
            (copy / name).write_text(text)
        listing.write_text(listing.read_text().replace("FOLDERS = (\n", f'FOLDERS = (\n    "{folder}",\n'))
    return copy


def python_in(project, *arguments, status=0):
    environment = os.environ | {"PYTHONPATH": str(project)}
    done = subprocess.run([sys.executable, *arguments], cwd=project, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_the_generic_tests_pick_them_up(project):
    needs("iverilog")
    said = python_in(project, "-m", "pytest", "-q", "-rp", "-k", "limiter or combiner", *GENERIC_TESTS)
    for name in ("limiter", "combiner"):
        for file in GENERIC_TESTS:
            assert re.search(rf"^PASSED {file}::.*{name}", said, re.MULTILINE), f"{file} has no test of the {name}"


def test_they_change_no_other_design(project, tmp_path):
    python_in(project, "-m", "refmodel", "export", LUTS / "fr2-100mhz", "-o", tmp_path)
    for path in [LUTS / "fr2-100mhz/design.json", *(LUTS / "fr2-100mhz/rom").iterdir()]:
        assert (tmp_path / path.relative_to(LUTS / "fr2-100mhz")).read_bytes() == path.read_bytes(), path.name
    assert re.search(r"^# limiter: .*\n#   level: 0.2 ", python_in(project, "-m", "refmodel", "init"), re.MULTILINE)
    said = python_in(project, "-m", "refmodel", "cosim", tmp_path, "--block", "limiter", status=2)
    assert "its spec needs the section limiter" in said


def test_a_spec_asks_for_one_and_a_release_without_it_says_so(project, tmp_path):
    (tmp_path / "spec.yaml").write_text("limiter: {}\ncombiner: {bits: 5}\n")
    settings = ["--set", "combiner=null", "--set", "ofdm.fft_size=96", "--set", "constellation.family=qam"]
    said = python_in(
        project, "-m", "refmodel", "build", tmp_path / "spec.yaml", *settings, "--no-report", "-o", tmp_path / "out"
    )
    assert "is empty" not in said
    assert [path.name for path in tmp_path.glob("out/rtl/isac_*[tn]er_top.sv")] == ["isac_limiter_top.sv"]
    assert "LIMITER_LIMIT = 6554" in (tmp_path / "out/rom/limiter_constants.vh").read_text()

    said = python_in(ROOT, "-m", "refmodel", "export", tmp_path / "out", "-o", tmp_path / "again", status=2)
    assert "has the block limiter, which this release lacks" in said
