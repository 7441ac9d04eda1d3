"""Label -> point, from one ROM."""

from dataclasses import dataclass

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.ports import Signal, give, take, take_banks
from refmodel.fixed.table import Table


@dataclass(frozen=True)
class Mapper:
    bits: int
    points: Table
    """One (I, Q) word at address {profile, label}."""

    def __post_init__(self) -> None:
        require(self.points.lanes == 2 and self.points.depth % (1 << self.bits) == 0, "the mapper ROM is incomplete")

    @property
    def profiles(self) -> int:
        return self.points.depth >> self.bits

    @property
    def input_format(self) -> Format:
        return Format(False, self.bits, 0)

    @property
    def output_format(self) -> Format:
        return self.points.format

    @property
    def values(self) -> np.ndarray:
        """The ROM as complex points, of shape (profiles, labels)."""
        return self.output_format.complex_values(self.points.codes).reshape(self.profiles, -1)

    def __call__(self, labels: Signal, profile: Signal = 0) -> Signal:
        """(...) -> (..., 2)."""
        label = take(labels, self.input_format, "the mapper")
        address = (take_banks(profile, self.profiles, label.shape, "profile") << self.bits) | label
        return give(self.points.codes.take(address, axis=0), self.output_format, labels)
