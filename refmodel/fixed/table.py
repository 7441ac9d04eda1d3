"""A ROM, and how several numbers share one word."""

from dataclasses import dataclass

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import Format


def pack(lanes: np.ndarray, width: int) -> list[int]:
    """(words, lanes) -> unsigned words: two's complement lanes of `width` bits side by side, lane 0 lowest."""
    mask = (1 << width) - 1
    words = np.zeros(len(lanes), dtype=object)  # Python's integers, since a word can pass 64 bits
    for lane, codes in enumerate(lanes.T):
        words += (codes & mask).astype(object) << (lane * width)
    return words.tolist()


def unpack(words: list[int], fmt: Format, lanes: int) -> np.ndarray:
    """The inverse of `pack`: unsigned words -> codes of `fmt`, of shape (words, lanes)."""
    mask = (1 << fmt.width) - 1
    packed = np.array(words, dtype=object)
    fields = np.empty((*packed.shape, lanes), np.int64)
    for lane in range(lanes):
        fields[..., lane] = (packed >> (lane * fmt.width)) & mask
    return fmt.wrapped(fields)


@dataclass(frozen=True, eq=False)
class Table:
    """The contents of one ROM. They are checked against the format, and cannot be changed."""

    name: str
    """The stem of the ROM's files."""
    format: Format
    codes: np.ndarray
    """Of shape (depth,), or (depth, lanes) where a word holds several numbers, such as I and Q."""

    def __repr__(self) -> str:
        return f"<Table {self.name}: {self.depth} words of {self.lanes} x {self.format}>"

    def __post_init__(self) -> None:
        codes = np.array(self.format.checked(self.codes, f"table {self.name}"), order="C")
        require(codes.ndim in (1, 2) and codes.size, f"table {self.name} must have shape (depth,) or (depth, lanes)")
        codes.setflags(write=False)
        object.__setattr__(self, "codes", codes)

    @property
    def depth(self) -> int:
        """The number of words."""
        return len(self.codes)

    @property
    def lanes(self) -> int:
        """The numbers in one word."""
        return self.codes.size // self.depth

    @property
    def width(self) -> int:
        """The bits in one word."""
        return self.lanes * self.format.width

    @property
    def bits(self) -> int:
        """The bits in the whole ROM."""
        return self.depth * self.width

    @property
    def words(self) -> list[int]:
        """Each word as one unsigned integer, lane 0 lowest."""
        return pack(self.codes.reshape(self.depth, -1), self.format.width)
