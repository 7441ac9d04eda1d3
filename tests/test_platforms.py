"""The commands in a Python that is made to lack what Windows lacks. No real Windows or macOS runs here."""

import os
import subprocess
import sys
from concurrent import futures

import numpy as np
import pytest
from support import LUTS

from refmodel import InputError, load_spec
from refmodel.eda.cosim import plan
from refmodel.runtime.executor import executor

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the imitation reads /proc")

LIKE_WINDOWS = """
import os, signal, sys
import filelock  # while it can find fcntl, which stands in for the locks of Windows

for name in "setxattr getxattr listxattr killpg setsid fork sched_getaffinity symlink mkfifo".split():
    delattr(os, name)
for name in "SIGKILL SIGHUP SIGALRM alarm".split():
    delattr(signal, name)
for name in "fcntl grp pwd resource termios".split():
    sys.modules[name] = None

def refuse_to_move_an_open_file(event, arguments):
    paths = {"os.rename": arguments[:2], "os.remove": arguments[:1]}.get(event, ())
    for path in map(os.path.realpath, paths):
        for descriptor in os.listdir("/proc/self/fd"):
            held = os.path.realpath(f"/proc/self/fd/{descriptor}")
            assert held != path and not held.startswith(path + "/"), f"{held} is open"

sys.addaudithook(refuse_to_move_an_open_file)
from refmodel.cli import main
main()
"""
NO_UTF8 = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0", "PYTHONIOENCODING": "cp1252"}
"""A file that is opened without an encoding takes ASCII alone, and the console has a code page."""


@pytest.fixture
def command(tmp_path):
    def run(line, status=0, environment=NO_UTF8):
        arguments = [sys.executable, "-c", LIKE_WINDOWS, *line.split()]
        done = subprocess.run(arguments, cwd=tmp_path, env=os.environ | environment, capture_output=True)
        said = done.stdout + done.stderr
        assert done.returncode == status and b"Traceback" not in said, said.decode("cp1252", "replace")
        return said

    (tmp_path / "luts").symlink_to(LUTS / "fr2-100mhz")
    return run


def test_run_can_be_repeated_and_spares_an_edit(command, tmp_path):
    np.save(tmp_path / "in.npy", np.arange(64))
    for _ in range(2):
        command("run mapper luts in.npy -o out.sigmf-meta")
    data = tmp_path / "out.sigmf-data"
    edited = data.read_bytes()[::-1]
    data.write_bytes(edited)
    assert b"has changed since" in command("run mapper luts in.npy -o out.sigmf-meta", status=2)
    assert data.read_bytes() == edited


@pytest.mark.long
def test_the_other_commands_can_be_repeated(command, tmp_path):
    spec = "name: Łódź 雷达\nofdm: {fft_size: 64}\nccdm: {length: 48}\nconstellation: {family: qam, bits: 4}\n"
    (tmp_path / "spec.yaml").write_text(spec, encoding="utf-8")
    for line in ("train spec.yaml -o points.json", "build spec.yaml -o out", "export out -o ready"):
        command(line)
        command(line)
    assert "Łódź 雷达" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_printed_spec_keeps_letters_that_the_code_page_lacks(command, tmp_path):
    printed = command("init --set name=Łódź", environment={"PYTHONUTF8": "1", "PYTHONIOENCODING": "cp1252"})
    (tmp_path / "spec.yaml").write_bytes(printed)
    assert load_spec(tmp_path / "spec.yaml").name == "Łódź"


def test_cosim_says_what_it_needs_before_it_looks_at_the_folder(command, design, monkeypatch):
    assert b"WSL" in command("cosim absent", status=2)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="POSIX"):
        patch.setattr(sys, "platform", "win32")
        plan(LUTS / "fr2-100mhz", design)


def test_no_more_workers_than_windows_allows(monkeypatch):
    asked = []

    def pool(workers, *_, **__):
        asked.append(workers)
        return futures.ThreadPoolExecutor(1)

    monkeypatch.setattr(futures, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(sys, "platform", "win32")
    with executor(128):
        assert asked == [61]
