"""The blocks' arithmetic once more, compiled by numba for speed. Each file here has the stem of its block.

The datapaths in `fixed/` define the bits, and tests/blocks/test_kernels.py holds every kernel to them. A kernel is given codes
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
    from refmodel.blocks.link.channel_inverter import kernel as channel_inverter
    from refmodel.blocks.link.demapper import kernels as demapper
    from refmodel.blocks.link.equalizer import kernel as equalizer
    from refmodel.blocks.link.matcher.ccdm import dematcher_kernel as dematcher
    from refmodel.blocks.link.matcher.ccdm import matcher_kernel as matcher
    from refmodel.blocks.ofdm.fft import kernel as fft
    from refmodel.blocks.ofdm.front_end import kernel as front_end
    from refmodel.blocks.ofdm.modulator import kernel as modulator
    from refmodel.blocks.radar.cfar import kernel as cfar
    from refmodel.blocks.radar.doppler import kernel as doppler
    from refmodel.blocks.radar.map_cfar import kernel as map_cfar
    from refmodel.blocks.radar.matched_filter import kernel as matched_filter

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


_HOMES = {
    "channel_inverter": "refmodel.blocks.link.channel_inverter.kernel",
    "demapper": "refmodel.blocks.link.demapper.kernels",
    "equalizer": "refmodel.blocks.link.equalizer.kernel",
    "dematcher": "refmodel.blocks.link.matcher.ccdm.dematcher_kernel",
    "matcher": "refmodel.blocks.link.matcher.ccdm.matcher_kernel",
    "fft": "refmodel.blocks.ofdm.fft.kernel",
    "front_end": "refmodel.blocks.ofdm.front_end.kernel",
    "modulator": "refmodel.blocks.ofdm.modulator.kernel",
    "cfar": "refmodel.blocks.radar.cfar.kernel",
    "doppler": "refmodel.blocks.radar.doppler.kernel",
    "map_cfar": "refmodel.blocks.radar.map_cfar.kernel",
    "matched_filter": "refmodel.blocks.radar.matched_filter.kernel",
}


def import_all() -> None:
    """Call this before starting threads that run blocks. Two threads that both import numba can deadlock."""
    for module in _HOMES.values():
        importlib.import_module(module)


def __getattr__(name: str) -> ModuleType:
    """Import a kernel on first use."""
    if name not in _HOMES:
        raise AttributeError(name)
    return importlib.import_module(_HOMES[name])
