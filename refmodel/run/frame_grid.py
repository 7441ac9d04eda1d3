"""Where the frames of a file begin and end, whether or not they all have one length."""

from typing import NamedTuple

import numpy as np

from refmodel.stream.port import Port


class BeatPlace(NamedTuple):
    """Where one beat lies."""

    frame: int
    within: int
    """The beats of that frame before it."""
    length: int
    """Of that frame."""


class FrameGrid:
    """The frames of one port in a file. Beats and frames count from 0."""

    def __init__(self, port: Port) -> None:
        self._lengths = np.array(port.frame_lengths or (port.beats,))
        self._starts = np.cumsum([0, *self._lengths])
        self.shortest = int(self._lengths.min())

    def start(self, frames: np.ndarray | int) -> np.ndarray:
        """The first beat of each of these frames."""
        periods, rest = np.divmod(frames, len(self._lengths))
        return periods * self._starts[-1] + self._starts[rest]

    def place(self, beat: int) -> BeatPlace:
        """The frame that holds this beat."""
        periods, rest = divmod(beat, int(self._starts[-1]))
        number = int(np.searchsorted(self._starts, rest, side="right")) - 1
        within = rest - int(self._starts[number])
        return BeatPlace(periods * len(self._lengths) + number, within, int(self._lengths[number]))

    def is_last(self, beats: np.ndarray) -> np.ndarray:
        """Whether each of these beats ends a frame."""
        return np.isin((beats + 1) % self._starts[-1], self._starts)
