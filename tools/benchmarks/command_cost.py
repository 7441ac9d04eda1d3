"""What a `refmodel` command costs, for the benchmarks that time whole commands."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class CommandCost(NamedTuple):
    cpu_seconds: float
    peak_mib: float
    wall_seconds: float


def command_cost(*arguments: str | Path) -> CommandCost:
    """Run the command, which must succeed. The memory is read in Linux's unit."""
    return python_cost("-m", "refmodel", *arguments)


def python_cost(*arguments: str | Path) -> CommandCost:
    """Likewise for any arguments of Python."""
    command = [sys.executable, *map(str, arguments)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"this failed: {' '.join(command)}")
    return CommandCost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, time.perf_counter() - start)
