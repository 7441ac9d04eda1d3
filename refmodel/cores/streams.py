"""AXI4-Stream ports, and the beats that cross them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from refmodel.fixed.format import Format
from refmodel.fixed.table import pack

WRONG_TLAST, SATURATED, DETECTED = 1, 2, 4
"""Bits of tuser in the cores that work on frames. The first two come with tlast."""


@dataclass(frozen=True)
class Stream:
    format: Format
    lanes: int
    user_bits: int

    @property
    def width(self) -> int:
        return self.lanes * self.format.width

    @property
    def port_width(self) -> int:
        """A wrapper's tdata is padded to whole bytes."""
        return -(-self.width // 8) * 8


def is_input(port: str) -> bool:
    return port.startswith("s_axis")


@dataclass(frozen=True)
class Beats:
    data: np.ndarray
    """(beats, lanes) codes."""
    user: np.ndarray
    last: np.ndarray

    @classmethod
    def of_frames(cls, frames: np.ndarray, user: ArrayLike = 0, flags: ArrayLike = 0) -> "Beats":
        """From (frames, length) or (frames, length, lanes). `user` broadcasts to the beats; `flags` go with tlast."""
        last = np.broadcast_to(np.arange(frames.shape[1]) == frames.shape[1] - 1, frames.shape[:2])
        users = np.asarray(user, np.int64) | last * np.asarray(flags, np.int64).reshape(-1, 1)
        return cls(frames.reshape(last.size, -1).astype(np.int64), users.ravel(), last.ravel())

    @classmethod
    def joined(cls, parts: list["Beats"]) -> "Beats":
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in ("data", "user", "last")))

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, beats: slice) -> "Beats":
        return Beats(self.data[beats], self.user[beats], self.last[beats])

    def frames(self) -> list["Beats"]:
        ends = np.flatnonzero(self.last) + 1
        return [self[start:end] for start, end in zip([0, *ends], ends, strict=False)]

    def framed(self, length: int) -> tuple[np.ndarray, np.ndarray]:
        """As a core takes them: (frames, length, lanes), cut or filled with zeros, and the flags of each frame."""
        frames = self.frames()
        data, flags = np.zeros((len(frames), length, self.data.shape[1]), np.int64), np.zeros(len(frames), np.int64)
        for index, frame in enumerate(frames):
            data[index, : len(frame)] = frame.data[:length]
            flags[index] = np.bitwise_or.reduce(frame.user[:length]) | (WRONG_TLAST * (len(frame) != length))
        return data, flags

    def words(self, stream: Stream) -> list[int]:
        """{tuser, tlast, tdata}."""
        sides = (self.user << 1 | self.last).tolist()
        return [
            side << stream.width | word for side, word in zip(sides, pack(self.data, stream.format.width), strict=True)
        ]


Traffic = dict[str, Beats]
"""Beats by port."""
