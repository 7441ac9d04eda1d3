"""Run tests with each dependency at the lowest version that pyproject.toml allows.

    python tools/lowest_versions.py SCRATCH_FOLDER [PYTEST_ARGUMENT ...]

The folder becomes a virtual environment, which a second run reuses. Without arguments, the quick tests run.
"""

import argparse
import os
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = ("test", "cluster")
"""Not `sionna`, which asks for a newer NumPy, nor `synth` and `prove`, whose bounds name no release."""
QUICK_TESTS = ["-m", "not slow"]


def at_lower_bound(line: str) -> str:
    """`numpy>=2.0,<3` -> `numpy==2.0`. Extras and markers stay, and so does a requirement with no lower bound."""
    requirement = Requirement(line)
    for clause in requirement.specifier:
        if clause.operator == ">=":
            requirement.specifier = SpecifierSet(f"=={clause.version}")
    return str(requirement)


def lowest_requirements() -> list[str]:
    """What to ask pip for."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = list(project["dependencies"])
    for extra in EXTRAS:
        lines += project["optional-dependencies"][extra]
    return [at_lower_bound(line) for line in lines]


def main() -> int:
    """Returns the exit status of pip if it fails, and else that of pytest."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("pytest_arguments", nargs=argparse.REMAINDER)
    arguments = parser.parse_args()

    folder = arguments.folder.resolve()
    if not folder.exists():
        venv.create(folder, with_pip=True)
    elif not (folder / "pyvenv.cfg").exists():
        parser.error(f"{folder} exists and is no virtual environment: name a new folder")
    python = folder / "bin" / "python"

    requirements = lowest_requirements()
    print("installing", ", ".join(requirements), flush=True)
    status = subprocess.call([python, "-m", "pip", "install", "--quiet", *requirements, "--editable", ROOT])
    if status != 0:
        return status

    # The machine code of another numba stays out of the checkout's cache.
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "numba-cache"), "OMP_NUM_THREADS": "1"}
    pytest = [python, "-m", "pytest", *(arguments.pytest_arguments or QUICK_TESTS)]
    return subprocess.call(pytest, cwd=ROOT, env=environment)


if __name__ == "__main__":
    sys.exit(main())
