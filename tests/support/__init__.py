"""What several test files share."""

import contextlib
import functools
import io
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path
from unittest.mock import patch

import pytest

import refmodel
from refmodel.blocks.full_spec import BLOCK_SECTIONS
from refmodel.blocks.link.demapper.quantize import make_demapper
from refmodel.build import make_design
from refmodel.cli import main
from refmodel.cores.catalog import KINDS, kind_named, why_absent
from refmodel.export.folder import design_files
from refmodel.files.outputs import publish
from refmodel.golden.radar.detection import factor_for
from refmodel.quantize.transmitter import make_transmitter
from refmodel.readers.spec import load_spec
from refmodel.shaping.from_goal import train
from refmodel.shaping.from_spec import train_spec
from support.shared import once

ROOT = Path(__file__).parents[2]
LUTS = ROOT / "luts"
STORED = ROOT / "tests/stored"
SMALL = "ofdm.fft_size=64 ccdm.length=48"
SHAPED_RINGS = [0.082, 0.384, 0.533, 0.001]


def slow(*values):
    """One case of a parametrized test, with that marker."""
    return pytest.param(*values, marks=pytest.mark.slow)


def long(*values):
    """As `slow`. This marker holds even if the whole test is marked slow."""
    return pytest.param(*values, marks=pytest.mark.long)


def needs(*programs):
    """Skip where a program is missing, except in CI."""
    for program in programs:
        if not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


def quick_simulator():
    """For small cores Icarus is done before Verilator has compiled."""
    return "icarus" if shutil.which("iverilog") else "verilator"


def train_once(goal, progress=None):
    """`train`, which then tells of no progress."""
    return once(train, goal)


def _factor_once(cfar, covariances, side=None, seed=0):
    return once(factor_for, cfar, covariances, side, seed)


@contextlib.contextmanager
def sharing_work():
    """Most designs have the constellation, the demapper or the CFAR factor of an earlier one, which take the time."""
    with (
        patch("refmodel.shaping.from_spec.train", train_once),
        patch("refmodel.shaping.for_data_rate.train", train_once),
        patch("refmodel.blocks.link.demapper.quantize.make_demapper", functools.partial(once, make_demapper)),
        patch("refmodel.golden.radar.detection.factor_for", _factor_once),
    ):
        yield


def design_for(spec):
    with sharing_work():
        return make_design(spec)


@functools.cache
def designed(settings):
    return design_for(load_spec(settings=settings.split()))


def transmitted(settings):
    """The mapper and the constellation that it sends, without the time that the rest of a design takes."""
    spec = load_spec(settings=settings.split())
    with sharing_work():
        (profile,), mapper = make_transmitter(spec, *train_spec(spec))
    return mapper, profile.transmitted(mapper.values[0])


@functools.cache
def design_with(core_name):
    """A small design that has this core: a stored one, or one with the defaults of the block's own section."""
    if core_name in BLOCK_SECTIONS:
        return designed(f"{SMALL} {core_name}={{}}")
    stored = (refmodel.load(STORED / name) for name in ("v7-node", "v4-map", "v9-ldpc"))
    return next(design for design in stored if not why_absent(design, kind_named(core_name, KINDS)))


def exported(folder, design):
    """A built folder without its report."""
    publish(folder, design_files(design))
    return folder


def cli(*arguments, status=0, cwd=None):
    """Run a command in a Python of its own, and return what it printed."""
    command = [sys.executable, "-m", "refmodel", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=cwd)
    said = done.stdout + done.stderr
    assert done.returncode == status and "Traceback" not in said, said
    return said


def cli_here(*arguments, status=0):
    """As `cli`, but in this process, which has done the imports and may have done the training."""
    printed = io.StringIO()
    with (
        patch.object(sys, "argv", ["refmodel", *map(str, arguments)]),
        patch("refmodel.cli.signal"),  # these two would change the process for good
        patch("refmodel.cli.build.tune_for_a_build"),
        warnings.catch_warnings(),
        sharing_work(),
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(printed),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    said = printed.getvalue()
    assert ended.value.code == status and "Traceback" not in said, said
    return said


def cosim_here(folder, *arguments, status=0):
    """`refmodel cosim` without the design's losses, which have tests of their own and take seconds."""
    with patch("refmodel.cli.cosim.check_losses", return_value=True):
        return cli_here("cosim", folder, *arguments, status=status)
