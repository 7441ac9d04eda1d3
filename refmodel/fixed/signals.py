"""What every block does at its ports: check shapes and ranges, and take and give fxpmath `Fxp`."""

import sys
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from refmodel.errors import InputError, require
from refmodel.fixed.format import Format, is_fxp

Signal = Any
"""Integer codes, or an fxpmath `Fxp`. A block that is given an `Fxp` answers with one."""

_CODE_TYPES = (np.dtype(np.int16), np.dtype(np.int32), np.dtype(np.int64))
"""What a kernel can read and write without a copy. It is compiled once for each that it meets."""


def holds_codes(signal: Signal) -> bool:
    """Whether this is an `Fxp` or of an integer type. Where a value like 10.0 could pass for a code, ask this first."""
    return is_fxp(signal) or np.asarray(signal).dtype.kind in "iu"


def take(signal: Signal, fmt: Format, name: str, tail: tuple[int, ...] = ()) -> np.ndarray:
    """Contiguous int64 codes of `fmt` whose shape ends in `tail`. `name` is what a refusal calls the port.

    The result may be the caller's own array, so a block never writes to it.
    """
    codes = fmt.checked(signal, name)
    batch_axes = codes.ndim - len(tail)
    require(
        codes.shape[batch_axes:] == tail,
        f"{name} takes shape (..., {', '.join(map(str, tail))}), not {codes.shape}",
    )
    return np.asarray(codes, order="C")


def unwrapped(signal: Signal, fmt: Format, name: str) -> np.ndarray:
    """The codes of an `Fxp`. Anything else is left for the block that takes it to check."""
    return fmt.checked(signal, name) if is_fxp(signal) else signal


def is_integer_array(signal: Signal, tail: tuple[int, ...]) -> bool:
    """Whether this is a plain array of int16, int32 or int64 whose shape ends in `tail`. Its range is not looked at."""
    return type(signal) is np.ndarray and signal.dtype in _CODE_TYPES and signal.shape[-len(tail) :] == tail


def result_type(dtype: DTypeLike, fmt: Format, name: str) -> np.dtype:
    """The type that a caller wants codes of `fmt` in, refused unless it holds them all."""
    fitting = [each for each in _CODE_TYPES if fmt.max <= np.iinfo(each).max]
    try:
        wanted = np.dtype(dtype)
    except (TypeError, ValueError):
        wanted = None
    if wanted is None or wanted not in fitting:
        choices = " or ".join(map(str, fitting))
        raise InputError(
            f"{name} gives {fmt}, so dtype must be {choices}, not {repr(dtype) if wanted is None else wanted}"
        )
    return wanted


def give(codes: np.ndarray, fmt: Format, like: Signal) -> Signal:
    """A block's result: the codes as they are, or an `Fxp` of `fmt` if its input `like` was one."""
    if not is_fxp(like):
        return codes
    return sys.modules["fxpmath"].Fxp(codes, signed=fmt.signed, n_word=fmt.width, n_frac=fmt.frac, raw=True)


def take_banks(bank: Signal, banks: int, shape: tuple[int, ...], name: str) -> np.ndarray:
    """A bank number below `banks` for each item of `shape`, as a view that copies nothing."""
    numbers = np.asarray(bank)
    require(
        numbers.dtype.kind in "iu" and ((numbers >= 0) & (numbers < banks)).all(),
        f"{name} must be a whole number from 0 to {banks - 1}",
    )
    return spread_over(numbers.astype(np.int64), shape, name)


def spread_over(numbers: np.ndarray, shape: tuple[int, ...], name: str) -> np.ndarray:
    """One of the numbers for each item of `shape`, as a view that copies nothing."""
    try:
        return np.broadcast_to(numbers, shape)
    except ValueError:
        raise InputError(f"{name} has shape {numbers.shape}, which does not broadcast to {shape}") from None


def broadcast_together(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The codes of two ports that are read side by side, as contiguous arrays of one shape."""
    try:
        shape = np.broadcast_shapes(a.shape, b.shape)
    except ValueError:
        raise InputError(f"shapes {a.shape} and {b.shape} do not broadcast") from None
    return _spread(a, shape), _spread(b, shape)


def _spread(codes: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    if codes.shape == shape:
        return codes
    return np.broadcast_to(codes, shape).copy()
