"""What every block does at its ports: check shapes and ranges, and take and give fxpmath `Fxp`."""

import sys
from typing import Any

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import Format

Signal = Any
"""Integer codes, or an fxpmath `Fxp`. A block that is given an `Fxp` answers with one."""


def is_fxp(signal: Signal) -> bool:
    fxpmath = sys.modules.get("fxpmath")  # whoever holds an Fxp has imported it
    return fxpmath is not None and isinstance(signal, fxpmath.Fxp)


def take(signal: Signal, fmt: Format, name: str, tail: tuple[int, ...] = ()) -> np.ndarray:
    """Contiguous int64 codes of `fmt` whose shape ends in `tail`."""
    if is_fxp(signal):
        require(
            signal.n_frac == fmt.frac,
            f"{name} takes {fmt}, not {signal.dtype}: resize the Fxp first, with the rounding that you mean",
        )
        signal = np.asarray(signal.val)
        if np.iscomplexobj(signal):
            signal = np.stack([signal.real, signal.imag], axis=-1)
    codes = fmt.checked(signal, name)
    require(
        codes.shape[codes.ndim - len(tail) :] == tail,
        f"{name} takes shape (..., {', '.join(map(str, tail))}), not {codes.shape}",
    )
    return np.asarray(codes, order="C")


def give(codes: np.ndarray, fmt: Format, like: Signal) -> Signal:
    if not is_fxp(like):
        return codes
    return sys.modules["fxpmath"].Fxp(codes, signed=fmt.signed, n_word=fmt.width, n_frac=fmt.frac, raw=True)


def take_banks(bank: Signal, banks: int, shape: tuple[int, ...], name: str) -> np.ndarray:
    """A bank number for each item of `shape`, without copying a single number."""
    numbers = np.asarray(bank)
    require(
        numbers.dtype.kind in "iu" and ((numbers >= 0) & (numbers < banks)).all(),
        f"{name} must be a whole number from 0 to {banks - 1}",
    )
    require(
        numbers.ndim <= len(shape) and all(a in (1, b) for a, b in zip(numbers.shape[::-1], shape[::-1], strict=False)),
        f"{name} has shape {numbers.shape}, which does not broadcast to {shape}",
    )
    return np.broadcast_to(numbers.astype(np.int64), shape)
