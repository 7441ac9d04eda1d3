"""The blocks' arithmetic once more, compiled by numba for speed. Each file here has the stem of its block.

The datapaths in `fixed/` define the bits, and tests/test_kernels.py holds every kernel to them. A kernel is given codes
that its block has checked. A file here is imported when it is first used, since numba takes long to import.
"""

import importlib
import importlib.util
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from refmodel.fixed.kernels import cfar as cfar
    from refmodel.fixed.kernels import channel_inverter as channel_inverter
    from refmodel.fixed.kernels import demapper as demapper
    from refmodel.fixed.kernels import dematcher as dematcher
    from refmodel.fixed.kernels import doppler as doppler
    from refmodel.fixed.kernels import equalizer as equalizer
    from refmodel.fixed.kernels import fft as fft
    from refmodel.fixed.kernels import front_end as front_end
    from refmodel.fixed.kernels import map_cfar as map_cfar
    from refmodel.fixed.kernels import matched_filter as matched_filter
    from refmodel.fixed.kernels import matcher as matcher
    from refmodel.fixed.kernels import modulator as modulator

_enabled = ContextVar("kernels_enabled", default=True)


def enabled() -> bool:
    """Whether a block's call runs its kernel. It does, except within `plain_datapaths()`."""
    return _enabled.get()


@contextmanager
def plain_datapaths() -> Iterator[None]:
    """Within this, the calling thread runs every block on its numpy datapath, and nothing is compiled.

    The bits and the counts of saturations are the same. For a few frames this is quicker than waiting for numba; for
    many it is much slower, and takes more memory.
    """
    token = _enabled.set(False)
    try:
        yield
    finally:
        _enabled.reset(token)


def import_all() -> None:
    """Call this before starting threads that run blocks. Two threads that both import numba can deadlock."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")


def __getattr__(name: str) -> ModuleType:
    """Import `kernels.fft` and its like on first use."""
    module = f"{__name__}.{name}"
    if importlib.util.find_spec(module) is None:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    return importlib.import_module(module)
