"""Importing every kernel ahead of its first use."""

import importlib
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_KERNEL_FILES = ("fixed/kernels/[!_]*.py", "blocks/**/*kernel.py")


def import_kernels() -> None:
    """Call this before starting threads that run blocks. Threads that import kernels, and so numba, can deadlock."""
    for pattern in _KERNEL_FILES:
        for path in sorted(_PACKAGE.glob(pattern)):
            importlib.import_module(".".join(path.relative_to(_PACKAGE.parent).with_suffix("").parts))
