"""The grid of a sweep, from the command line's `--over` arguments or from a dict."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice, product
from math import prod
from typing import Any

from refmodel.errors import require
from refmodel.readers.spec import check_key, plain_value

MAX_POINTS = 10_000

SweepAxes = dict[str, list[str]]
"""For each dotted key of the spec that is swept: its values, as text that `--set` would take."""

_NUMBER = r"\s*([+-]?(?:\d{1,12}\.?\d{0,12}|\.\d{1,12})(?:[eE][+-]?\d{1,2})?)\s*"
_RANGE = re.compile(f"{_NUMBER}:{_NUMBER}:{_NUMBER}")
_LIST_ITEM = re.compile(r"\s*\[[^\]]*\]|[^,]+")
"""A value in brackets, which may hold commas, or else all up to the next comma."""


def parse_axes(arguments: Sequence[str]) -> SweepAxes:
    """Read each `KEY=A,B,C`, or `KEY=START:STOP:STEP` with both ends included. A repeated value counts once."""
    axes: SweepAxes = {}
    for argument in arguments:
        key, _, text = argument.partition("=")
        key = key.strip().lower()
        text = text.strip()
        require(text, f"--over takes KEY=VALUES, like constellation.kurtosis=1.1,1.2, not '{argument[:80]}'")
        check_key(key)
        require(key not in axes, f"--over names {key} twice")
        axes[key] = list(dict.fromkeys(_values(key, text)))
    return _within_the_limit(axes)


def axes_of(over: Mapping[str, Iterable[Any]]) -> SweepAxes:
    """From Python's values for each dotted key."""
    require(
        isinstance(over, Mapping) and over, "give a dict of keys and their values, like {'cfar.pfa': [0.01, 0.001]}"
    )
    axes: SweepAxes = {}
    for key, values in over.items():
        check_key(key)
        require(isinstance(values, Iterable) and not isinstance(values, str), f"give {key} a list, not {values!r}")
        texts = (_as_a_setting(plain_value(value)) for value in islice(values, MAX_POINTS + 1))
        axes[key] = list(dict.fromkeys(texts))
        require(axes[key], f"{key} has no values")
    return _within_the_limit(axes)


def _as_a_setting(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _within_the_limit(axes: SweepAxes) -> SweepAxes:
    count = prod(len(values) for values in axes.values())
    require(count <= MAX_POINTS, f"the grid has {count} points, past the limit of {MAX_POINTS}")
    return axes


def grid_points(axes: SweepAxes) -> list[dict[str, str]]:
    """Every combination of one value for each key. The last key counts fastest."""
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def _values(key: str, text: str) -> list[str]:
    as_range = _RANGE.fullmatch(text)
    if as_range is None:
        values = [value.strip() for value in _LIST_ITEM.findall(text)]
        require(values and all(values), f"--over {key}: '{text[:80]}' holds an empty value")
        return values

    start, stop, step = map(Decimal, as_range.groups())  # in decimal, three steps of 0.1 are exactly 0.3
    is_sound = step != 0 and 0 <= (stop - start) / step < MAX_POINTS
    require(is_sound, f"--over {key}: {text} is empty, or past {MAX_POINTS} points")
    count = int((stop - start) / step) + 1
    numbers = [start + index * step for index in range(count)]
    return [f"{number.normalize():f}" for number in numbers]
