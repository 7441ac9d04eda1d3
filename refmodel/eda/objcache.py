"""A compiler launcher that keeps Verilator's runtime objects, which take most of a build and rarely change.

Run as a script: objcache.py COMPILER ARGUMENTS... It imports nothing of the package, so that it starts at once.
"""

import contextlib
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path


def compile_cached(command: list[str]) -> int:
    source = Path(command[-1])
    if not (source.name.startswith("verilated") and source.suffix == ".cpp" and "-o" in command):
        return subprocess.call(command)
    output = command[command.index("-o") + 1]
    compiler = subprocess.check_output([command[0], "--version"])
    flags = " ".join(command).replace(str(source.parent), "").encode()
    key = hashlib.sha256(compiler + flags + source.read_bytes() + (source.parent / "verilated_config.h").read_bytes())
    cached = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "isac-refmodel", key.hexdigest() + ".o")
    with contextlib.suppress(OSError):
        shutil.copyfile(cached, output)
        return 0
    status = subprocess.call(command)
    if status == 0:
        with contextlib.suppress(OSError):  # without a cache, builds are only slower
            cached.parent.mkdir(parents=True, exist_ok=True)
            os.replace(shutil.copyfile(output, cached.with_suffix(f".{os.getpid()}")), cached)
    return status


if __name__ == "__main__":
    sys.exit(compile_cached(sys.argv[1:]))
