"""Sharing a large batch among threads."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_slices(work: Callable[[slice], T], rows: int, grain: int) -> list[T]:
    """Share `rows` among NUMBA_NUM_THREADS threads, by default one for each core, at least `grain` rows to each."""
    threads = rows // max(grain, 1)
    if threads < 2 or (threads := min(threads, int(os.environ.get("NUMBA_NUM_THREADS") or core_count()))) < 2:
        return [work(slice(0, rows))]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, [slice(rows * t // threads, rows * (t + 1) // threads) for t in range(threads)]))
