"""The mapper: label -> point, from one ROM. See docs/blocks/mapper.md."""

from dataclasses import dataclass

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.fixed.signals import Signal, give, take, take_banks
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached


def for_every_address(of_each_label: np.ndarray, bits: int) -> np.ndarray:
    """Along the first axis, repeated until it fills the addresses of so many bits."""
    return of_each_label[np.arange(1 << bits) % len(of_each_label)]


@dataclass(frozen=True)
class Mapper:
    """Gives each label its point of the constellation. One look-up is fast enough in numpy, so it has no kernel."""

    bits: int
    """M, the bits in the longest label. A profile with a shorter one takes the low bits, and ignores the others."""
    points: Table
    """One (I, Q) word at address {profile, label}."""

    def __post_init__(self) -> None:
        require(self.points.lanes == 2 and self.points.depth % (1 << self.bits) == 0, "the mapper ROM is incomplete")

    @property
    def profiles(self) -> int:
        """The number of constellations in the ROM."""
        return self.points.depth >> self.bits

    @property
    def input_format(self) -> Format:
        """The format of a label."""
        return Format(False, self.bits, 0)

    @property
    def output_format(self) -> Format:
        """The format of a point's I and Q."""
        return self.points.format

    @property
    def values(self) -> np.ndarray:
        """The ROM as complex points, of shape (profiles, labels)."""
        return self.output_format.complex_values(self.points.codes).reshape(self.profiles, -1)

    def filled(self, of_each_label: np.ndarray) -> np.ndarray:
        """Something for each label of a profile -> (2^M,), as the ROM holds the points."""
        return for_every_address(of_each_label, self.bits)

    def datapath(self, label: np.ndarray, profile: np.ndarray) -> Trace:
        """Labels and their profiles, each (...) -> `point`, (..., 2)."""
        address = (profile << self.bits) | label
        point = self.points.codes.take(address, axis=0)  # output_format
        return {"label": label, "address": address, "point": point}

    def __call__(self, labels: Signal, profile: Signal = 0) -> Signal:
        """Labels (...), and a profile for all or for each -> points (..., 2)."""
        point = self.datapath(*self._take(labels, profile))["point"]
        return give(point, self.output_format, labels)

    def trace(self, labels: Signal, profile: Signal = 0) -> Trace:
        """Every named signal of the same call."""
        return detached(self.datapath(*self._take(labels, profile)))

    def _take(self, labels: Signal, profile: Signal) -> tuple[np.ndarray, np.ndarray]:
        label = take(labels, self.input_format, "the mapper")
        return label, take_banks(profile, self.profiles, label.shape, "profile")
