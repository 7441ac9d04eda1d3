"""The switch between the datapaths and their kernels, and the kernels of the arithmetic that blocks share.

A kernel is a datapath's arithmetic once more, compiled by numba for speed. The datapath defines the bits, and a test
holds the kernel to it. A kernel is given checked codes and plain constants, and never imports its model. The model
imports it in the call that needs it, since numba takes long to import.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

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
