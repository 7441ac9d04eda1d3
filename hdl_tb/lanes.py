"""Where the lanes of a stream lie in a core's tdata."""

from dataclasses import dataclass

import numpy as np

from refmodel.eda.own_core.wiring import WIDEST_LANE
from refmodel.stream.port import Port


@dataclass(frozen=True)
class LaneLayout:
    """The lanes lie side by side from bit 0. Any bits above them are padding."""

    widths: list[int]
    """Lane 0 first."""
    is_signed: bool

    @classmethod
    def of(cls, port: Port, pin_widths: list[int], has_own_width: bool = False) -> "LaneLayout":
        """For a tdata that is made of pins of these widths. With as many pins as lanes, each pin is a lane.

        With `has_own_width`, the lanes share any other tdata equally. Otherwise they are as wide as ours.
        """
        if len(pin_widths) == port.lanes > 1:
            return cls(pin_widths, port.format.signed)
        width = sum(pin_widths) // port.lanes if has_own_width else port.format.width
        return cls([width] * port.lanes, port.format.signed)

    @property
    def width(self) -> int:
        """The bits that carry something."""
        return sum(self.widths)

    def words(self, codes: np.ndarray) -> list[int]:
        """Codes of shape (beats, lanes) -> tdata, with each lane extended by its sign."""
        words = np.zeros(len(codes), dtype=object)  # Python's integers, since a word can pass 64 bits
        offset = 0
        for lane, width in zip(codes.T, self.widths, strict=True):
            words += (lane.astype(object) % (1 << width)) << offset
            offset += width
        return words.tolist()

    def codes(self, words: list[int]) -> np.ndarray:
        """The inverse of `words`."""
        rest = np.array(words, dtype=object)
        codes = np.zeros((len(words), len(self.widths)), np.int64)
        for index, width in enumerate(self.widths):
            span = 1 << min(width, WIDEST_LANE)
            lane = (rest % span).astype(np.int64)
            codes[:, index] = np.where(2 * lane >= span, lane - span, lane) if self.is_signed else lane
            rest = rest >> width
        return codes
