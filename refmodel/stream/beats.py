"""The beats that cross a core's ports."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

WRONG_TLAST = 0b001
SATURATED = 0b010
DETECTED = 0b100
"""Masks of tuser in the cores that work on frames: the two FRAME_FLAGS of a Port, and the CFAR's field above them."""
ALL_FLAGS = WRONG_TLAST | SATURATED
IS_TARGET = 0b100
"""In that place, a list of targets marks each beat that is a record."""


@dataclass(frozen=True)
class Beats:
    """Consecutive transfers on one stream."""

    data: np.ndarray
    """tdata as codes, of shape (beats, lanes)."""
    user: np.ndarray
    """tuser as a number, of shape (beats,)."""
    last: np.ndarray
    """tlast as a bool, of shape (beats,)."""

    @classmethod
    def of_frames(cls, frames: np.ndarray, user: ArrayLike = 0, flags: ArrayLike = 0) -> "Beats":
        """From codes of shape (frames, length) or (frames, length, lanes).

        `user` broadcasts to (frames, length). `flags` has one value for each frame, which joins tuser on its last beat.
        """
        last = np.zeros(frames.shape[:2], bool)
        last[:, -1] = True
        frame_flags = np.asarray(flags, np.int64).reshape(-1, 1)
        users = np.asarray(user, np.int64) | np.where(last, frame_flags, 0)
        return cls(frames.reshape(last.size, -1).astype(np.int64), users.ravel(), last.ravel())

    @classmethod
    def joined(cls, parts: list["Beats"]) -> "Beats":
        """The parts, one after another."""
        return cls(
            np.concatenate([part.data for part in parts]),
            np.concatenate([part.user for part in parts]),
            np.concatenate([part.last for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.data)

    def __getitem__(self, beats: slice) -> "Beats":
        return Beats(self.data[beats], self.user[beats], self.last[beats])

    def resized(self, length: int) -> "Beats":
        """These beats as one frame of this length: cut to it, or repeated up to it."""
        data = np.resize(self.data, (1, length, self.data.shape[1]))
        return Beats.of_frames(data, np.resize(self.user, length))

    def frames(self) -> list["Beats"]:
        """Cut after each tlast. Beats after the last tlast belong to no frame."""
        ends = np.flatnonzero(self.last) + 1
        starts = [0, *ends[:-1]]
        return [self[start:end] for start, end in zip(starts, ends, strict=False)]

    def framed(self, length: int) -> tuple[np.ndarray, np.ndarray]:
        """The frames as a core takes them: cut to this length, or filled with zeros.

        Returns codes of shape (frames, length, lanes), and for each frame the flags that came in or that it earned.
        """
        frames = self.frames()
        data = np.zeros((len(frames), length, self.data.shape[1]), np.int64)
        flags = np.zeros(len(frames), np.int64)
        for index, frame in enumerate(frames):
            taken = frame[:length]
            data[index, : len(taken)] = taken.data
            flags[index] = np.bitwise_or.reduce(taken.user) & ALL_FLAGS
            if len(frame) != length:
                flags[index] |= WRONG_TLAST
        return data, flags


Traffic = dict[str, Beats]
"""Beats by the name of their port."""
