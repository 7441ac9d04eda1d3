"""A compiler launcher that keeps what is the same in every Verilator build: the runtime's objects, and its header.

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

_HEADER = "verilated.h"
_PRELUDE = "refmodel_prelude.h"
"""It only includes the header. g++ takes its precompiled form from beside it, and other compilers take its text."""


def compile_cached(command: list[str]) -> int:
    """Run a compiler's command, with what the cache has for it. Returns the exit status."""
    source = Path(command[-1])
    runtime = _runtime_folder(command)
    if runtime is None or command[-3:-2] != ["-o"]:
        return subprocess.call(command)
    options = [word for word in command[1:-3] if word not in ("-c", "-MMD")]
    compiler = [command[0], *options]
    is_runtime = source.parent == runtime
    is_whole_model_or_main = source.name.endswith("__ALL.cpp") or source.name == "verilator.cpp"

    # Where the cache fails, the plain command runs below. It is only slower, and it shows any error of the compiler.
    with contextlib.suppress(OSError, subprocess.CalledProcessError):
        if is_runtime:
            _copy_cached_object(compiler, runtime, source, output=Path(command[-2]))
            return 0
        if is_whole_model_or_main:  # a model of many files has a precompiled header of its own
            header_options = _precompiled_header_options(compiler, runtime)
            subprocess.run([command[0], *header_options, *command[1:]], check=True, capture_output=True)
            return 0
    return subprocess.call(command)


def _runtime_folder(command: list[str]) -> Path | None:
    """The include folder that holds Verilator's runtime."""
    includes = [Path(word.removeprefix("-I")) for word in command if word.startswith("-I")]
    return next((folder for folder in includes if (folder / _HEADER).is_file()), None)


def _copy_cached_object(compiler: list[str], runtime: Path, source: Path, output: Path) -> None:
    cached = _entry(compiler, runtime, source) / f"{source.stem}.o"
    _compile_once([*compiler, "-c", str(source)], cached)
    shutil.copyfile(cached, output)


def _precompiled_header_options(compiler: list[str], runtime: Path) -> list[str]:
    """Reading the header takes most of a small core's compile."""
    folder = _entry(compiler, runtime, runtime / _HEADER)
    prelude = folder / _PRELUDE
    if not prelude.exists():
        staged = _staged(prelude)
        staged.write_text(f'#include "{_HEADER}"\n')
        os.replace(staged, prelude)
    _compile_once([*compiler, "-x", "c++-header", str(prelude)], folder / f"{_PRELUDE}.gch")
    return [f"-I{folder}", "-include", _PRELUDE]


def _entry(compiler: list[str], runtime: Path, source: Path) -> Path:
    """A folder of the cache, named by a hash of the compiler, its options, the source and the runtime's headers."""
    compiler_version = subprocess.check_output([compiler[0], "--version"])
    words = sorted(compiler, key=_kind_of_option)  # make's rules give the same options in different orders
    options = " ".join(words).replace(str(runtime), "").encode()  # the folder is another in every run
    headers = b"".join(header.read_bytes() for header in sorted(runtime.rglob("*.h")))
    key = hashlib.sha256(compiler_version + options + source.read_bytes() + headers).hexdigest()
    caches = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    folder = Path(caches, "isac-refmodel", key)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _kind_of_option(word: str) -> str:
    """Options of one kind keep their order, since the last may win. -U undoes -D, so those two are one kind."""
    return "-D" if word.startswith("-U") else word[:2]


def _compile_once(command: list[str], output: Path) -> None:
    """Builds that start together wait for one compile, and none sees half a file."""
    with output.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if output.exists() and output.stat().st_size > 0:
            return
        staged = _staged(output)
        subprocess.run([*command, "-o", str(staged)], check=True, capture_output=True)
        with staged.open("rb") as file:
            os.fsync(file.fileno())  # or a power cut could leave the name without the contents
        os.replace(staged, output)


def _staged(path: Path) -> Path:
    return path.with_name(f"{path.name}.{os.getpid()}")


if __name__ == "__main__":
    sys.exit(compile_cached(sys.argv[1:]))
