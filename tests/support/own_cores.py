"""What the tests of users' cores share."""

import shlex
from pathlib import Path

from support import cosim_here


def write(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def run_cosim(built, block, flags, status=0):
    return cosim_here(built, "--block", block, *shlex.split(flags), status=status)
