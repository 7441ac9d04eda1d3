"""The values of a SystemVerilog module's parameters, as a wrapper writes them, and other constants of a block."""

from collections.abc import Iterable
from typing import NamedTuple

from refmodel.spec import Spec
from refmodel.stream.long_prefix import LongPrefix
from refmodel.stream.resources import wide_input_bits

Parameters = dict[str, int | str]
"""By name: a number, or the text of an expression."""

ROM_FOLDER: Parameters = {"ROM": "ROM"}
"""Hands the wrapper's own parameter on to a module that reads ROM files."""

_ENTRY_BITS = 32
"""isac_pkg::ENTRY_W."""


class Word(NamedTuple):
    """An unsigned number that may not fit an HDL's integer."""

    width: int
    value: int


class Constant(NamedTuple):
    """One named value."""

    name: str
    """In upper case, without the design's prefix."""
    value: int | str | Word | list[int]
    """Never a float, which not every tool for synthesis takes."""
    about: str


class Listed(str):
    """The text of a list parameter, which also keeps its entries."""

    entries: list[int]


def listed(values: Iterable[int]) -> Listed:
    """A list parameter. Entry 0 lies in the lowest bits, and so stands last. An empty list holds a single zero."""
    entries = [int(value) for value in values] or [0]
    text = Listed("{" + ", ".join(f"{_ENTRY_BITS}'d{entry}" for entry in reversed(entries)) + "}")
    text.entries = entries
    return text


def multiplier_parameters(spec: Spec) -> Parameters:
    """Of every module that cuts its products for the device."""
    return {"DSP_W": wide_input_bits(spec.fpga.family)}


def long_prefix_parameters(long_prefix: LongPrefix | None) -> Parameters:
    """Of the modulator and the front end. Without a long prefix, their defaults hold."""
    return {"EXTRA": long_prefix.extra, "PERIOD": long_prefix.period} if long_prefix else {}
