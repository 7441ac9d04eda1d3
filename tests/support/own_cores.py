"""What the tests of users' cores share."""

import shlex
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

from refmodel.cli import main


def write(name, text, encoding="utf-8"):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def run_cosim(capsys, built, block, flags, status=0):
    """Runs `refmodel cosim` in this process. The losses have tests of their own, and take seconds."""
    arguments = ["refmodel", "cosim", str(built), "--block", block, *shlex.split(flags)]
    with (
        patch.object(sys, "argv", arguments),
        patch("refmodel.cli.cosim.check_losses", return_value=True),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    printed = capsys.readouterr()
    assert ended.value.code == status, printed
    return printed.err + printed.out
