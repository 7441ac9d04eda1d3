"""Finds the check of a core against the float model: `check` in the module of its name, in any of the groups."""

import importlib
from collections.abc import Callable
from pathlib import Path

FloatCheck = Callable[..., str]
"""Takes the design, the stimulus and the core's outputs, and for a core that `takes_gain` also a gain.

It fails past its bound, and otherwise returns a line with the figure.
"""


def float_check(core_name: str) -> FloatCheck:
    """That of the core with this name."""
    found = [path.parent.name for path in Path(__file__).parent.glob(f"*/{core_name}.py")]
    assert found, f"{core_name} has no float check: write hdl_tb/<group>/{core_name}.py"
    return importlib.import_module(f"hdl_tb.{found[0]}.{core_name}").check
