"""Settings of the whole process that make a command quicker. Only `cli/` may change them."""

import atexit
import gc
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_SWITCH_INTERVAL_S = 0.0002


def tune_for_a_build() -> None:
    """Call it before numpy is imported."""
    # Torch, numba and matplotlib make a million objects that live for ever. By default the garbage collector walks
    # them again and again as they come, and several times more at the exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)

    # A build has threads of its own. Those of the matrix library would spin beside them, for products this small.
    if "OMP_NUM_THREADS" not in os.environ:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    # After each call of numpy, a thread waits this long for the interpreter lock if another runs plain Python.
    sys.setswitchinterval(_SWITCH_INTERVAL_S)
