"""A compiler launcher that keeps Verilator's runtime objects, which take most of a build and rarely change.

Run as a script: objcache.py COMPILER ARGUMENTS... It imports nothing of the package, so that it starts at once.
"""

import contextlib
import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path


def cache_path(command: list[str], source: Path) -> Path:
    """Where the object is kept: under a hash of the compiler, its flags, the source and Verilator's version."""
    compiler = subprocess.check_output([command[0], "--version"])
    flags = " ".join(command).replace(str(source.parent), "").encode()  # the folder is another in every run
    verilator_version = (source.parent / "verilated_config.h").read_bytes()
    key = hashlib.sha256(compiler + flags + source.read_bytes() + verilator_version).hexdigest()
    caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(caches, "isac-refmodel", f"{key}.o")


def compile_cached(command: list[str]) -> int:
    """Run a compiler's command, or copy its result from the cache. Returns the exit status."""
    source = Path(command[-1])
    is_runtime = source.name.startswith("verilated") and source.suffix == ".cpp"
    if not is_runtime or "-o" not in command:
        return subprocess.call(command)
    output = command[command.index("-o") + 1]
    cached = cache_path(command, source)
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):  # builds that start together wait for one compile of each object
            cached.parent.mkdir(parents=True, exist_ok=True)
            lock = held.enter_context(cached.with_suffix(".lock").open("w"))
            fcntl.flock(lock, fcntl.LOCK_EX)
        return _copy_or_compile(command, output, cached)


def _copy_or_compile(command: list[str], output: str, cached: Path) -> int:
    with contextlib.suppress(OSError):
        shutil.copyfile(cached, output)
        return 0
    status = subprocess.call(command)
    if status == 0:
        with contextlib.suppress(OSError):  # without a cache, builds are only slower
            staged = cached.with_suffix(f".{os.getpid()}")
            shutil.copyfile(output, staged)
            os.replace(staged, cached)
    return status


if __name__ == "__main__":
    sys.exit(compile_cached(sys.argv[1:]))
