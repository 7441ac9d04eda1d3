"""Compiling kernels, running them on several threads, and the scalar steps that they share."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar, cast

import numba

F = TypeVar("F", bound=Callable)
T = TypeVar("T")


def kernel(function: F) -> F:
    """Compile with numba, without the interpreter lock, and cached on disk if any cache folder is writable."""
    try:
        return cast(F, numba.njit(function, nogil=True, cache=True, error_model="numpy"))
    except RuntimeError:
        return cast(F, numba.njit(function, nogil=True, error_model="numpy"))


def in_slices(work: Callable[[slice], T], rows: int, grain: int) -> list[T]:
    """Share `rows` among NUMBA_NUM_THREADS threads, at least `grain` rows to each."""
    threads = min(numba.config.NUMBA_NUM_THREADS, rows // max(grain, 1))  # type: ignore[attr-defined]
    if threads < 2:
        return [work(slice(0, rows))]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, [slice(rows * t // threads, rows * (t + 1) // threads) for t in range(threads)]))


@kernel
def round_half_up(value: int, shift: int) -> int:
    return (value + ((1 << shift) >> 1)) >> shift


@kernel
def round_half_even(value: int, shift: int) -> int:
    """Drop `shift` >= 0 bits. Free of branches, so that loops over it vectorise."""
    half, dropping = (1 << shift) >> 1, min(shift, 1)
    return (value + half - dropping + ((value >> shift) & dropping)) >> shift
