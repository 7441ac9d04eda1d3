"""Threads: sharing a large batch among them, and running unlike jobs side by side."""

import contextlib
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import TypeVar

T = TypeVar("T")
_SLICES_PER_THREAD = 8
"""With more slices than threads, a slow core holds up little."""
_this_thread = threading.local()


def core_count() -> int:
    """How many processor cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def in_slices(work: Callable[[slice], T], rows: int, grain: int) -> list[T]:
    """Call `work` on slices that together cover `rows` rows, and return its results in the order of the rows.

    The slices run on NUMBA_NUM_THREADS threads, by default one for each core, so `work` should release the GIL.
    `grain` is the fewest rows that are worth a slice: a batch too small for two runs as one, in the caller's thread.
    """
    most_slices = rows // max(grain, 1)
    threads = thread_count() if most_slices > 1 else 1
    if threads < 2:
        return [work(slice(0, rows))]
    count = min(most_slices, _SLICES_PER_THREAD * threads)
    edges = [rows * index // count for index in range(count + 1)]
    slices = [slice(start, stop) for start, stop in pairwise(edges)]
    with thread_pool(threads) as pool:
        return list(pool.map(work, slices))


def thread_count() -> int:
    """NUMBA_NUM_THREADS, by default one for each core. Within a `thread_pool` it is 1, since the cores are taken."""
    if getattr(_this_thread, "is_in_a_pool", False):
        return 1
    return int(os.environ.get("NUMBA_NUM_THREADS") or core_count())


@contextlib.contextmanager
def thread_pool(threads: int) -> Iterator[ThreadPoolExecutor]:
    """So many threads for the length of a `with` block. After an error or Ctrl-C, the jobs that wait never start."""
    pool = ThreadPoolExecutor(threads, initializer=_join_a_pool)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _join_a_pool() -> None:
    _this_thread.is_in_a_pool = True
