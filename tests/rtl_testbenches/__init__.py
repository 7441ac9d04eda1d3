"""Testbenches for single modules, most of them the shared ones of refmodel/stream/rtl, on Icarus and without cocotb.

`<room>/<name>.py` is the testbench of `isac_<name>`. It has `CASES`, a list of parameter sets, and
`check(rtl, parameters)`, which raises an AssertionError if the module under the folder `rtl` breaks a rule of its
header. The files beside the rooms are what the testbenches share.
"""

import importlib
from pathlib import Path

ROOMS = {path.stem: path.parent.name for path in Path(__file__).parent.glob("*/[!_]*.py")}
NAMES = sorted(ROOMS)


def bench(name):
    """The testbench of `isac_<name>`."""
    return importlib.import_module(f"rtl_testbenches.{ROOMS[name]}.{name}")
