"""What the tests of dumps share: the default design, a few beats of its mapper, and ways to run on a file."""

import warnings
from pathlib import Path

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from refmodel.cli.run import run as run_command
from refmodel.errors import DesignWarning
from support import LUTS

FOLDER = LUTS / "fr2-100mhz"
LABELS = [5, 17, 17, 42, 63, 0, 33, 12]
"""One comes twice, since equal beats are the ones that a dump can hide."""

_APP = typer.Typer()
_APP.command()(run_command)


@pytest.fixture(autouse=True)
def in_a_folder_with_labels(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("labels.txt", map(str, LABELS))


def write(name, lines):
    Path(name).write_text(lines if isinstance(lines, str) else "".join(f"{line}\n" for line in lines))


def word(lanes, width=16):
    """Codes side by side as an unsigned number, lane 0 lowest."""
    return int("".join(np.binary_repr(code, width) for code in reversed(lanes)), 2)


def run(command, status=0, warning=None, folder=FOLDER):
    """Run `BLOCK ARGUMENTS...` and return the output. There must be no warning, or just the one that is named."""
    block, *rest = command.split()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DesignWarning)
        result = CliRunner().invoke(_APP, [block, str(folder), *rest], catch_exceptions=False)
    said = [str(each.message) for each in caught if each.category is DesignWarning]
    assert result.exit_code == status, result.output
    assert len(said) == bool(warning) and all(warning in each for each in said), said
    return result.output


def check(dump, status=0, warning=None):
    """Compare a dump, which may be followed by options, with the mapper's output for LABELS."""
    return run(f"mapper labels.txt --expect {dump}", status, warning)


def read_back(design, source, labels, warning=None):
    """Assert that a file, as the mapper's input, holds these labels. No two labels have the same point."""
    output = run(f"mapper {source} -o out.npy --force", warning=warning)
    assert np.load("out.npy").tolist() == design.mapper(np.array(labels)).tolist()
    return output
