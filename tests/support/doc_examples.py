"""Runs the examples on a page of the docs."""

import contextlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

from support import ROOT, needs


def blocks(page, *languages):
    """The page's fenced blocks in these languages, in order, each with its language."""
    found = re.findall(r"```(\w*)\n(.*?)```", page.read_text(), re.DOTALL)
    return [(language, code) for language, code in found if language in languages]


def run_examples(page, folder):
    """All of them in order, in one folder."""
    for name in ("docs", "luts"):
        (folder / name).symlink_to(ROOT / name)
    for language, code in blocks(page, "python", "sh"):
        if "iverilog" in code:
            needs("iverilog")
        if code.startswith("make "):  # these would run the tests themselves, so make only says what it would do
            code = code.replace("make ", f"make --dry-run -C '{ROOT}' ")
        run_code([sys.executable, "-c", code] if language == "python" else ["bash", "-ec", code], folder)


def run_code(command, folder):
    """In a process group of its own, so that nothing that it starts outlives it."""
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    with (folder / "example.log").open("w+") as log:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log, start_new_session=True)
        try:
            process.wait()
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        log.seek(0)
        assert process.returncode == 0, command[-1] + log.read()
