"""What several test files share."""

import functools
import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

import refmodel
from refmodel.blocks.full_spec import BLOCK_SECTIONS
from refmodel.blocks.link.demapper.quantize import make_demapper
from refmodel.build import make_design
from refmodel.cores.catalog import KINDS, kind_named, why_absent
from refmodel.export.folder import design_files
from refmodel.files.outputs import publish
from refmodel.readers.spec import load_spec
from refmodel.shaping.from_goal import train

ROOT = Path(__file__).parents[2]
LUTS = ROOT / "luts"
STORED = ROOT / "tests/stored"
SMALL = "ofdm.fft_size=64 ccdm.length=48"
SHAPED_RINGS = [0.082, 0.384, 0.533, 0.001]


def needs(*programs):
    """Skip where a program is missing, except in CI."""
    for program in programs:
        if not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


def quick_simulator():
    """For small cores Icarus is done before Verilator has compiled."""
    return "icarus" if shutil.which("iverilog") else "verilator"


def _remembering(function):
    """As `functools.cache`, for arguments that hold arrays."""
    results = {}

    def remembered(*arguments):
        key = pickle.dumps(arguments)
        if key not in results:
            results[key] = function(*arguments)
        return results[key]

    return remembered


_train_once = _remembering(train)
_fit_once = _remembering(make_demapper)


def design_for(spec):
    """`make_design`. Most designs have the constellation and the demapper of an earlier one, which take the time."""
    with (
        patch("refmodel.shaping.from_spec.train", _train_once),
        patch("refmodel.quantize.design.make_demapper", _fit_once),
    ):
        return make_design(spec)


@functools.cache
def designed(settings):
    return design_for(load_spec(settings=settings.split()))


@functools.cache
def design_with(core_name):
    """A small design that has this core: a stored one, or one with the defaults of the block's own section."""
    if core_name in BLOCK_SECTIONS:
        return designed(f"{SMALL} {core_name}={{}}")
    stored = (refmodel.load(STORED / name) for name in ("v7-node", "v4-map"))
    return next(design for design in stored if not why_absent(design, kind_named(core_name, KINDS)))


def exported(folder, design):
    """A built folder without its report."""
    publish(folder, design_files(design))
    return folder


def cli(*arguments, status=0, cwd=None):
    command = [sys.executable, "-m", "refmodel", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd)
    said = done.stdout + done.stderr
    assert done.returncode == status and "Traceback" not in said, said
    return said
