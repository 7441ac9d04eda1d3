import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_outside_the_checkout(source, tmp_path):
    """The package alone is installed anew; its dependencies come from this environment."""
    site, work, copy = tmp_path / "the site", tmp_path / "wörk", tmp_path / "copy"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "out", "luts"))
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "build", "--wheel", "-o", tmp_path, copy], check=True, capture_output=True
        )
        (package,) = tmp_path.glob("*.whl")
    else:
        for command in ("init -q", "add .", "-c user.name=test -c user.email=test@example.com commit -qm copy"):
            subprocess.run(["git", *command.split()], cwd=copy, check=True)
        package = f"git+{copy.as_uri()}"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-compile", "--target", site, package],
        check=True,
    )
    shutil.rmtree(copy)
    # Root can write anywhere, so a file also stands where each cache folder would go.
    for folder in [path for path in site.rglob("*") if path.is_dir()]:
        (folder / "__pycache__").touch()
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    before = sorted(site.rglob("*"))
    work.mkdir()

    def run(*arguments):
        done = subprocess.run(
            arguments, cwd=work, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    assert (
        run(sys.executable, "-c", "import refmodel, hdl_tb; print(refmodel.__file__, hdl_tb.__file__)").count(str(site))
        == 2
    )
    assert "fft_size: 4096" in run(site / "bin/refmodel", "init", "--preset", "fr2-400mhz")
    if source == "wheel":  # pip makes the same wheel from the git URL
        run(site / "bin/refmodel", "build", "--set", "ofdm.fft_size=64", "-o", "out")
        assert "1 of 1 cores pass" in run(site / "bin/refmodel", "cosim", "out", "--block", "mapper")
        assert "PASS isac_frame_buffer" in run(site / "bin/refmodel", "prove", "out", "--module", "frame_buffer")
    assert sorted(site.rglob("*")) == before
    subprocess.run(["chmod", "-R", "u+w", site], check=True)
