"""A ROM."""

from dataclasses import dataclass

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import Format


def pack(lanes: np.ndarray, width: int) -> list[int]:
    """(words, lanes) -> unsigned words: two's complement lanes side by side, lane 0 lowest."""
    words = np.zeros(len(lanes), dtype=object)
    for lane, column in enumerate(lanes.T):
        words += (column & ((1 << width) - 1)).astype(object) << (lane * width)
    return words.tolist()


def unpack(words: list[int], fmt: Format, lanes: int) -> np.ndarray:
    """The inverse of `pack`."""
    packed, mask = np.array(words, dtype=object), (1 << fmt.width) - 1
    fields = np.stack([((packed >> (lane * fmt.width)) & mask).astype(np.int64) for lane in range(lanes)], axis=-1)
    return ((fields - fmt.min) & mask) + fmt.min


@dataclass(frozen=True, eq=False)
class Table:
    """Codes of shape (depth,), or (depth, lanes) where a word holds several numbers, as I and Q."""

    name: str
    format: Format
    codes: np.ndarray

    def __post_init__(self) -> None:
        codes = np.array(self.format.checked(self.codes, f"table {self.name}"), order="C")
        require(codes.ndim in (1, 2) and codes.size, f"table {self.name} must have shape (depth,) or (depth, lanes)")
        codes.setflags(write=False)
        object.__setattr__(self, "codes", codes)

    @property
    def depth(self) -> int:
        return len(self.codes)

    @property
    def lanes(self) -> int:
        return self.codes.size // self.depth

    @property
    def width(self) -> int:
        return self.lanes * self.format.width

    @property
    def bits(self) -> int:
        return self.depth * self.width

    @property
    def words(self) -> list[int]:
        return pack(self.codes.reshape(self.depth, -1), self.format.width)
