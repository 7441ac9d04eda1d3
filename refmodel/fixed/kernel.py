"""Compiling kernels, and the scalar steps that they share."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba

F = TypeVar("F", bound=Callable)


def kernel(function: F) -> F:
    """Compile with numba, without the interpreter lock, and cached on disk if any cache folder is writable."""
    try:
        return cast(F, numba.njit(function, nogil=True, cache=True, error_model="numpy"))
    except RuntimeError:
        return cast(F, numba.njit(function, nogil=True, error_model="numpy"))


@kernel
def round_half_up(value: int, shift: int) -> int:
    return (value + ((1 << shift) >> 1)) >> shift


@kernel
def round_half_even(value: int, shift: int) -> int:
    """Drop `shift` >= 0 bits. Free of branches, so that loops over it vectorise."""
    half, dropping = (1 << shift) >> 1, min(shift, 1)
    return (value + half - dropping + ((value >> shift) & dropping)) >> shift
