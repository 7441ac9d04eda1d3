"""Fixed-point formats, and conversion into them."""

from __future__ import annotations

import math
import re
import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from refmodel.errors import InputError, require
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.rounding import round_floor, round_half_away, round_half_even, round_half_up
from refmodel.runtime.threads import in_slices

Rounding = Literal["floor", "half_up", "half_even", "half_away"]
Overflow = Literal["saturate", "symmetric", "wrap"]

MAX_WIDTH = 62
"""Codes live in int64, with room for a rounding offset."""
MAX_FRAC = 128

_DROP_BITS = {
    "floor": round_floor,
    "half_up": round_half_up,
    "half_even": round_half_even,
    "half_away": round_half_away,
}
_NOTATION = re.compile(r"(?:fxp-)?(?P<sign>[su])(?P<width>\d{1,4})/(?P<frac>-?\d{1,4})", re.IGNORECASE)
_Q_NOTATION = re.compile(r"(?P<sign>[su]?)q(?:(?P<whole>\d{0,4})\.)?(?P<frac>\d{1,4})", re.IGNORECASE)
_HUGE_CODE = 2.0**256
"""A float past this is a multiple of 2^width for every width, so clipping to it changes no result."""
_EXACT_IN_FLOAT = 2**53
"""Below this, float64 holds every integer."""
_NOT_FINITE = "cannot quantize NaN or infinity"
_CODES_A_SCAN = 1 << 17
"""So many codes stay in the cache between the search for their least and for their greatest."""
_SCANS_A_THREAD = 8


@dataclass(frozen=True)
class Format:
    """`s10/7`: signed, 10 bits, 7 of them fractional. A value is its integer code times 2^-frac."""

    signed: bool
    width: int
    frac: int

    def __post_init__(self) -> None:
        require(1 <= self.width <= MAX_WIDTH, f"{self}: the width must be 1 to {MAX_WIDTH} bits")
        require(abs(self.frac) <= MAX_FRAC, f"{self}: the fractional bits must be within +-{MAX_FRAC}")

    @classmethod
    def parse(cls, text: str) -> Format:
        """Read `s10/7`, `u8/0` or fxpmath's `fxp-s10/7`. Q-notation is refused, with what to write instead."""
        text = text.strip()
        found = _NOTATION.fullmatch(text)
        if found is None:
            raise InputError(_why_not_a_format(text))
        return cls(found["sign"].lower() == "s", int(found["width"]), int(found["frac"]))

    def __str__(self) -> str:
        return f"{'s' if self.signed else 'u'}{self.width}/{self.frac}"

    @property
    def min(self) -> int:
        """The lowest code."""
        return -(1 << (self.width - 1)) if self.signed else 0

    @property
    def max(self) -> int:
        """The highest code."""
        magnitude_bits = self.width - 1 if self.signed else self.width
        return (1 << magnitude_bits) - 1

    @property
    def lsb(self) -> float:
        """The value of code 1."""
        return 2.0**-self.frac

    def values(self, codes: ArrayLike) -> np.ndarray:
        """Codes -> floats of the same shape."""
        return self._as_array(codes, "Format.values") * self.lsb

    def complex_values(self, codes: ArrayLike) -> np.ndarray:
        """Codes (..., 2) -> complex (...)."""
        return np.ascontiguousarray(self.values(codes)).view(np.complex128)[..., 0]

    def quantize(
        self,
        values: ArrayLike,
        rounding: Rounding = "half_even",
        overflow: Overflow = "saturate",
        monitor: Monitor | None = None,
        name: str = "quantize",
    ) -> np.ndarray:
        """Values -> codes. Complex values gain a last axis of 2 (I, Q). The monitor's probe `name` counts overflows.

        An integer keeps every bit, however large.
        """
        _check_rules(rounding, overflow)
        array = np.asarray(values)
        if _needs_exact_arithmetic(values, array):
            return self._quantize_exactly(_exact_numbers(values), rounding, overflow, monitor, name)
        floats = _finite_floats(array)
        scale = 2.0**self.frac
        low = float(floats.min(initial=0)) * scale
        high = float(floats.max(initial=0)) * scale
        if max(self.min, -self.max) <= low and high <= self.max:  # the usual case, in which no overflow rule acts
            codes = _round_floats(floats * scale, rounding).astype(np.int64)
            if monitor is not None:
                peak = np.abs(_round_floats(np.array([low, high]), rounding)).max()
                monitor.record(name, self.max, codes.size, 0, peak)
            return codes

        huge = _HUGE_CODE * self.lsb
        whole = _round_floats(np.clip(floats, -huge, huge) * scale, rounding)

        # Bring the whole numbers within int64, in a way that the overflow rule cannot tell.
        limit = 2.0**MAX_WIDTH
        within = np.fmod(whole, limit) if overflow == "wrap" else np.clip(whole, -limit, limit)
        codes = np.asarray(within).astype(np.int64)
        return self._fit(codes, overflow, monitor, name, overflowed=np.abs(whole) >= limit)

    def _quantize_exactly(
        self, numbers: np.ndarray, rounding: Rounding, overflow: Overflow, monitor: Monitor | None, name: str
    ) -> np.ndarray:
        """The same steps in Python's own numbers, which is slow and loses nothing."""
        scale = Fraction(2) ** self.frac
        whole = np.array([_round_fraction(_fraction(number) * scale, rounding) for number in numbers.flat], object)
        limit = 1 << MAX_WIDTH
        within = np.sign(whole) * (np.abs(whole) % limit) if overflow == "wrap" else np.clip(whole, -limit, limit)
        codes = within.astype(np.int64).reshape(numbers.shape)
        overflowed = (np.abs(whole) >= limit).reshape(numbers.shape)
        return self._fit(codes, overflow, monitor, name, overflowed)

    def convert(
        self,
        codes: ArrayLike,
        source: Format,
        rounding: Rounding = "half_even",
        overflow: Overflow = "saturate",
        monitor: Monitor | None = None,
        name: str = "convert",
    ) -> np.ndarray:
        """Codes of `source` -> codes of this format. The monitor's probe `name` counts overflows."""
        _check_rules(rounding, overflow)
        codes = source.checked(codes, name)
        shift = source.frac - self.frac
        require(
            source.width - shift <= MAX_WIDTH and shift <= MAX_WIDTH,
            f"{source} to {self} needs more than {MAX_WIDTH} bits on the way",
        )
        aligned = codes << -shift if shift <= 0 else _DROP_BITS[rounding](codes, shift)
        return self._fit(aligned, overflow, monitor, name)

    def checked(self, codes: ArrayLike, name: str) -> np.ndarray:
        """The same codes as int64, refused unless each is a whole number within this format."""
        array = self._as_array(codes, name)
        require(
            _holds_whole_numbers(array),
            f"{name} takes integer codes of {self}, not {array.dtype}: use Format.quantize for values",
        )
        if array.size:
            low, high = _extremes(array)
            require(
                self.min <= low and high <= self.max,
                f"{name}: code {low if low < self.min else high} is outside {self} ({self.min} to {self.max})",
            )
        return array.astype(np.int64, copy=False)

    def _as_array(self, codes: Any, name: str) -> np.ndarray:
        """An `Fxp` gives its raw codes, with a last axis of 2 if it is complex. They must mean what ours do."""
        if not is_fxp(codes):
            return np.asarray(codes)
        require(
            codes.n_frac == self.frac,
            f"{name} takes {self}, not {codes.dtype}: resize the Fxp first, with the rounding that you mean",
        )
        require(
            codes.scale == 1 and codes.bias == 0,
            f"{name} takes {self}, not an Fxp with the scale {codes.scale} and the bias {codes.bias}: "
            "make a plain Fxp of its values first",
        )
        raw = np.asarray(codes.val)
        return np.stack([raw.real, raw.imag], axis=-1) if np.iscomplexobj(raw) else raw

    def wrapped(self, codes: np.ndarray) -> np.ndarray:
        """The low `width` bits of each integer, read as a code of this format."""
        mask = (1 << self.width) - 1
        return ((codes - self.min) & mask) + self.min

    def _fit(
        self,
        codes: np.ndarray,
        overflow: Overflow,
        monitor: Monitor | None,
        name: str,
        overflowed: np.ndarray | bool = False,
    ) -> np.ndarray:
        """Apply the overflow rule. `overflowed` marks the codes that did not even fit in int64."""
        if overflow == "wrap":
            fitted = self.wrapped(codes)
        elif overflow == "symmetric" and self.signed:
            fitted = np.clip(codes, -self.max, self.max)
        else:
            fitted = np.clip(codes, self.min, self.max)
        if monitor is not None:
            changed = int(np.count_nonzero((fitted != codes) | overflowed))
            peak = max(int(codes.max(initial=0)), -int(codes.min(initial=0)))
            monitor.record(name, self.max, codes.size, changed, peak)
        return fitted


def index_bits(count: int) -> int:
    """The width of a port that tells `count` things apart: at least 1."""
    return max(int(count - 1).bit_length(), 1)


def _why_not_a_format(text: str) -> str:
    found = _Q_NOTATION.fullmatch(text)
    if found is None:
        return f"'{text}' is not a format: write it like s10/7 (signed, 10 bits, 7 of them fractional)"
    whole = int(found["whole"] or 0)
    frac = int(found["frac"])
    if found["sign"].lower() == "u":
        return f"'{text}' is Q-notation: write u{whole + frac}/{frac}"
    return (
        f"'{text}' is Q-notation, which is ambiguous about the sign bit: write s{whole + frac}/{frac} "
        f"if the {whole} includes it, or s{whole + frac + 1}/{frac} if not"
    )


def is_fxp(signal: Any) -> bool:
    """Whether this is an fxpmath `Fxp`, found without importing that: whoever holds one has imported it."""
    fxpmath = sys.modules.get("fxpmath")
    return fxpmath is not None and isinstance(signal, fxpmath.Fxp)


def _check_rules(rounding: str, overflow: str) -> None:
    for rule, known in ((rounding, get_args(Rounding)), (overflow, get_args(Overflow))):
        require(rule in known, f"unknown rule '{rule}': choose from {', '.join(known)}")


def _finite_floats(values: np.ndarray) -> np.ndarray:
    """The values as float64. Complex ones gain a last axis of 2, without a copy where that can be."""
    require(np.isfinite(values).all(), _NOT_FINITE)
    if np.iscomplexobj(values):
        return values.astype(np.complex128, copy=False)[..., None].view(np.float64)
    return values.astype(np.float64, copy=False)


def _round_floats(scaled: np.ndarray, rounding: Rounding) -> np.ndarray:
    """Floats -> whole floats. It compares the rest with a half, since adding a half can itself round."""
    if rounding == "half_even":
        return np.rint(scaled)
    below = np.floor(scaled)
    if rounding == "floor":
        return below
    rest = scaled - below
    tie_goes_up = True if rounding == "half_up" else scaled >= 0
    goes_up = (rest > 0.5) | ((rest == 0.5) & tie_goes_up)
    return below + goes_up


def _needs_exact_arithmetic(values: ArrayLike, array: np.ndarray) -> bool:
    """Whether float64 may round one of the values. NumPy makes floats of a list in which integers are not alone."""
    if array.dtype.kind == "O":
        return True
    may_hold_integers = array.dtype.kind in "iu" or (array.dtype.kind in "fc" and isinstance(values, list | tuple))
    if not may_hold_integers or array.size == 0:
        return False
    return array.real.max().item() >= _EXACT_IN_FLOAT or array.real.min().item() <= -_EXACT_IN_FLOAT


def _exact_numbers(values: ArrayLike) -> np.ndarray:
    """The values as an array of Python's objects. If any is complex, all gain a last axis of 2."""
    numbers = np.array(values, object)
    if not any(isinstance(number, complex | np.complexfloating) for number in numbers.flat):
        return numbers
    parts = [(number.real, number.imag) for number in numbers.flat]
    return np.array(parts, object).reshape(*numbers.shape, 2)


def _fraction(number: Any) -> Fraction:
    plain = number.item() if isinstance(number, np.generic | np.ndarray) else number
    if not isinstance(plain, int | float | Fraction):
        raise InputError(f"cannot quantize a value of type {type(plain).__name__}: give integers or floats")
    require(not isinstance(plain, float) or math.isfinite(plain), _NOT_FINITE)
    return Fraction(plain)


def _round_fraction(scaled: Fraction, rounding: Rounding) -> int:
    if rounding == "half_even":
        return round(scaled)
    if rounding == "floor":
        return math.floor(scaled)
    half = Fraction(1, 2)
    tie_goes_up = rounding == "half_up" or scaled >= 0
    return math.floor(scaled + half) if tie_goes_up else math.ceil(scaled - half)


def _holds_whole_numbers(array: np.ndarray) -> bool:
    if array.dtype.kind == "f":
        return bool((array == np.rint(array)).all())
    return array.dtype.kind in "iub"


def _extremes(array: np.ndarray) -> tuple[int, int]:
    """The least and the greatest. Piece by piece, so that a large array is read from memory once, by all threads."""
    flat = array.reshape(-1)
    starts = range(0, len(flat), _CODES_A_SCAN)
    found: list[int] = []

    def scan(pieces: slice) -> None:
        for start in starts[pieces]:
            piece = flat[start : start + _CODES_A_SCAN]
            found.extend([piece.min().item(), piece.max().item()])

    in_slices(scan, len(starts), _SCANS_A_THREAD)
    return min(found), max(found)


BIT = Format(False, 1, 0)
