"""Runs a tool so that it can be stopped, with all that it started."""

import contextlib
import os
import signal
import subprocess
from collections.abc import Callable
from pathlib import Path

from refmodel.eda.testbench_job import LOG

_POLL_S = 0.05


def run_logged(
    command: list[str], folder: Path, environment: dict[str, str], should_stop: Callable[[], bool]
) -> int | None:
    """Run in `folder`, with all output in its log. Returns the exit status, or None if `should_stop` ended it."""
    with (folder / LOG).open("wb") as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    try:
        while not should_stop():
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.wait(_POLL_S)
        return None
    finally:
        with contextlib.suppress(ProcessLookupError, PermissionError):  # the latter on macOS, if all have ended
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
