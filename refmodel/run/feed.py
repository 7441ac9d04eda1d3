"""A block's input files as batches of whole frames."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from refmodel.errors import require, warn
from refmodel.run.chunks import CHUNK_BEATS, Chunk
from refmodel.run.frame_grid import FrameGrid
from refmodel.run.reader import CodeReader


class InputFrames(NamedTuple):
    """Some whole frames of one input file."""

    codes: np.ndarray
    """Of shape (frames, *port.shape), as a model takes them."""
    beats: Chunk
    """The same codes beat by beat, with their places in the file and their tuser."""


def frames_of(reader: CodeReader, per_batch: int, skip: int, pad: bool) -> Iterator[InputFrames]:
    """The file after its first `skip` beats, `per_batch` frames at a time.

    A short last frame is refused or, with `pad`, filled with zeros.
    """
    grid = FrameGrid(reader.port)
    if reader.source.beats is not None:  # where the length is known, refuse before the work
        _check_length(reader, reader.source.beats, skip, pad)
    _skip_beats(reader, skip)
    for first in itertools.count(0, per_batch):
        starts = grid.start(first + np.arange(per_batch + 1))
        chunk = reader.take(int(starts[-1] - starts[0]))
        if len(chunk.values) == 0:
            break
        next_beat = grid.place(reader.beats - skip)
        if next_beat.within:
            _check_length(reader, reader.beats, skip, pad)
            missing = next_beat.length - next_beat.within
            warn(f"{reader.path}: the last frame is short, and is filled with {missing:,} beats of zeros")
            chunk = _padded(chunk, missing)
        if reader.port.frame_lengths:
            yield _without_extras(chunk, starts[1:] - starts[0], grid.shortest)
        else:
            yield _framed(reader, chunk)
    _check_length(reader, reader.beats, skip, pad)


class Partner:
    """A file that goes with the main input, such as the taps.

    It must be just as long as that input needs, or hold a single OFDM symbol of `subcarriers` beats, which is then
    repeated.
    """

    def __init__(self, reader: CodeReader, subcarriers: int) -> None:
        self.reader = reader
        self._subcarriers = subcarriers
        self._first_chunk: Chunk | None = None
        self._served_beats = 0

    def take(self, frames: int) -> InputFrames:
        """The next so many frames."""
        reader = self.reader
        subcarriers = self._subcarriers
        count = frames * reader.port.beats
        chunk = reader.take(count)
        if self._first_chunk is None:
            self._first_chunk = chunk
        has_ended = reader.beats < self._served_beats + count
        if has_ended:
            require(
                reader.beats == subcarriers,
                f"{reader.path} ends after {reader.beats:,} beats: give {subcarriers:,} for each OFDM symbol of the "
                f"input, or just {subcarriers:,} to use for all of them",
            )
            # A full batch is longer than any OFDM symbol, so the first chunk holds the whole file.
            chunk = self._first_chunk.beats((self._served_beats + np.arange(count)) % subcarriers)
        self._served_beats += count
        return _framed(reader, chunk)

    def finish(self) -> None:
        """The main input has ended, so this file must have too."""
        path = self.reader.path
        surplus = self.reader.take(1)
        served_beats = self._served_beats
        require(len(surplus.values) == 0, f"{path} is longer than the {served_beats:,} beats that the input needs")
        if self.reader.beats < served_beats:
            warn(f"{path} holds one OFDM symbol, which is used for all")


def _check_length(reader: CodeReader, file_beats: int, skip: int, pad: bool) -> None:
    """Refuse a file that has nothing after `skip` or, without `pad`, ends within a frame."""
    beats = file_beats - skip
    after_skip = f" after the {skip:,} beats of --skip" if skip else ""
    require(beats > 0, f"{reader.path} holds no data{after_skip}")
    frame, within, length = FrameGrid(reader.port).place(beats)
    first_symbol = "say where in the period it starts with --first-symbol, " if reader.port.frame_lengths else ""
    require(
        pad or within == 0,
        f"{reader.path}: the last frame is short: frame {frame:,} has {within:,} of {length:,} beats. "
        f"Cut the file, move the frames with --skip, {first_symbol}or fill the last one with zeros by --pad",
    )


def _skip_beats(reader: CodeReader, count: int) -> None:
    """Drop the first `count` beats, or all that there are, a chunk at a time."""
    while reader.beats < count:
        dropped = reader.take(min(count - reader.beats, CHUNK_BEATS))
        if len(dropped.values) == 0:
            return


def _padded(chunk: Chunk, count: int) -> Chunk:
    """With `count` more beats of zeros, which have the place and the tuser of the last beat."""
    padded = chunk.beats(np.arange(len(chunk.values) + count).clip(max=len(chunk.values) - 1))
    padded.values[-count:] = 0
    return padded


def _framed(reader: CodeReader, chunk: Chunk) -> InputFrames:
    return InputFrames(chunk.values.reshape(-1, *reader.port.shape), chunk)


def _without_extras(chunk: Chunk, ends: np.ndarray, length: int) -> InputFrames:
    """The last `length` beats of each frame. `ends` may go on past the chunk."""
    kept = ends[ends <= len(chunk.values), None] + np.arange(-length, 0)
    return InputFrames(chunk.values[kept], chunk.beats(kept.ravel()))
