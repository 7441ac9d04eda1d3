"""Benches for single modules, most of them the shared ones of refmodel/rtl/common, on Icarus and without cocotb.

`<name>.py` is the bench of `isac_<name>`. It has `CASES`, a list of parameter sets, and `check(rtl, parameters)`, which
raises an AssertionError if the module in the folder `rtl` breaks a rule of its header. `player.py`, `pipeline.py`,
`streams.py` and `codes.py` are what the benches share.
"""

import importlib
from pathlib import Path

SHARED = ("__init__", "__main__", "codes", "pipeline", "player", "streams")
NAMES = sorted(path.stem for path in Path(__file__).parent.glob("*.py") if path.stem not in SHARED)


def bench(name):
    """The bench of `isac_<name>`."""
    return importlib.import_module(f"rtl_benches.{name}")
