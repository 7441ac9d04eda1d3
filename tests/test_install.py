import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
from lowest_versions import at_lower_bound
from packaging.version import Version
from support import ROOT, long, needs
from wheels import has_wheel, tags_in


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", long("git")])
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


def write_empty_wheel(folder, version):
    """A stand-in for torch. It needs a package that is nowhere, as the real one needs some that its index may lack."""
    path = folder / f"torch-{version}-py3-none-any.whl"
    info = f"torch-{version}.dist-info"
    with zipfile.ZipFile(path, "w") as wheel:
        metadata = f"Metadata-Version: 2.1\nName: torch\nVersion: {version}\nRequires-Dist: elsewhere\n"
        wheel.writestr(f"{info}/METADATA", metadata)
        wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr(f"{info}/RECORD", "")
    return path


@pytest.mark.long
def test_make_takes_the_pinned_torch_from_an_index_a_folder_or_a_wheel(tmp_path):
    needs("make")
    (pinned,) = re.findall(r"^torch==(.*)", (ROOT / "constraints.txt").read_text(), re.MULTILINE)
    folder = tmp_path / "the index" / "torch"
    folder.mkdir(parents=True)
    wheels = [write_empty_wheel(folder, f"{version}+cpu") for version in (pinned, "99.0")]
    (folder / "index.html").write_text("".join(f'<a href="{wheel.as_uri()}">{wheel.name}</a>' for wheel in wheels))
    # Only the stand-ins are in reach, whatever this machine's pip is set to.
    environment = {"PATH": os.environ["PATH"], "PIP_CONFIG_FILE": os.devnull, "PIP_DISABLE_PIP_VERSION_CHECK": "1"}
    venv = tmp_path / "venv"

    def make(*arguments):
        command = ["make", "-C", ROOT, f"VENV={venv}", f"PYTHON={sys.executable}", *arguments]
        return subprocess.run(command, env=environment, check=True, capture_output=True, text=True).stdout

    for source in (folder.parent.as_uri(), folder, wheels[0]):
        make("torch", f"TORCH_FROM={source}")
        (installed,) = venv.glob("lib/*/site-packages/torch-*")
        assert installed.name == f"torch-{pinned}+cpu.dist-info"
        shutil.rmtree(installed)
    steps = make("--dry-run", "demo", f"TORCH_FROM={folder}")
    assert steps.index(f'"{folder}" torch') < steps.index("-e .")
    assert "--no-deps" not in make("--dry-run", "demo")


def test_a_lower_bound_becomes_a_pin():
    assert at_lower_bound("dask[distributed]<9,>=2.1; os_name == 'nt'") == 'dask[distributed]==2.1; os_name == "nt"'
    assert at_lower_bound("pytest") == "pytest"


def test_wheels_are_told_by_their_names():
    log = """
        Skipping link: files/a-1.0-cp312-abi3-win_amd64.whl#sha256=0
        Found link files/a-1.0-cp311-cp311-macosx_11_0_universal2.whl
        Skipping link: files/a-1.0-cp313-cp313t-manylinux_2_28_x86_64.whl
        Skipping link: files/a-1.0-cp313-cp313-musllinux_1_2_x86_64.whl
        Found link files/a-2.0-py3-none-any.whl
    """
    tags = tags_in(log, Version("1.0"))
    assert [has_wheel(tags, "Windows x86_64", minor) for minor in (11, 12, 13)] == [False, True, True]
    assert [has_wheel(tags, "macOS arm64", minor) for minor in (11, 12)] == [True, False]
    assert not has_wheel(tags, "Linux x86_64", 13)
    assert has_wheel(tags_in(log, Version("2.0")), "Linux aarch64", 14)
