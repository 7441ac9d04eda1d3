"""Beats on a port of samples, where one frame in so many may have a long prefix. All start from a reset."""

import numpy as np
from numpy.typing import ArrayLike

from refmodel.stream.beats import Beats
from refmodel.stream.port import Port


def sample_beats(port: Port, frames: np.ndarray, flags: ArrayLike = 0) -> Beats:
    """Frames (frames, prefix + N, 2), and the flags of each -> the beats of the port's stream."""
    return lengthened(port, Beats.of_frames(frames, flags=flags))


def sample_frames(port: Port, beats: Beats) -> np.ndarray:
    """The inverse of `sample_beats`, for well-formed traffic."""
    if port.long_prefix is None:
        return beats.data.reshape(-1, port.beats, port.lanes)
    return port.long_prefix.dropped(beats.data, port.beats)


def lengthened(port: Port, beats: Beats) -> Beats:
    """Frames of any length, with the extra samples ahead of each one that is due to be long."""
    if port.long_prefix is None:
        return beats
    size = port.long_prefix.fft_size
    frames = beats.frames()
    parts = [beats[:0]]
    for frame, extra in zip(frames, port.long_prefix.extras(len(frames)), strict=True):
        repeated = frame.data.take(np.arange(size - extra, size), axis=0, mode="wrap")
        parts += [Beats(repeated, np.zeros(extra, np.int64), np.zeros(extra, bool)), frame]
    return Beats.joined(parts)


def shortened(port: Port, beats: Beats) -> Beats:
    """The model of isac_long_prefix: without the extra samples of each frame that it takes to be long."""
    long_prefix = port.long_prefix
    if long_prefix is None:
        return beats
    parts = [beats[:0]]
    number = 0
    for frame in beats.frames():
        skipped = min(long_prefix.extra, len(frame) - 1) if number == 0 else 0
        user = frame.user[skipped:].copy()
        user[0] |= np.bitwise_or.reduce(frame.user[:skipped])
        parts.append(Beats(frame.data[skipped:], user, frame.last[skipped:]))

        has_long_length = len(frame) == port.beats + long_prefix.extra
        number = 1 if has_long_length else (number + 1) % long_prefix.period
    return Beats.joined(parts)
