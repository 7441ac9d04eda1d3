"""The model of isac_frame_count, which keeps one frame for each OFDM symbol when a tlast is wrong."""

from dataclasses import replace

import numpy as np

from refmodel.stream.beats import WRONG_TLAST, Beats
from refmodel.stream.port import Port


def counting(port: Port, most_overrun: int | None = None) -> Port:
    """The same input, keeping count. A frame may run on by less than half its length, and by `most_overrun` at most."""
    under_half = (port.beats - 1) // 2
    return replace(port, overrun=under_half if most_overrun is None else min(most_overrun, under_half))


def recounted(beats: Beats, length: int, overrun: int) -> Beats:
    """The stream with a tlast for each that was lost, and without a frame for each that a wrong tlast added."""
    kept = []
    has_surplus = False
    unpaired = 0  # the length of the frame before, unless that was the second of a pair
    for frame in beats.frames():
        parts = _parts(frame, length, overrun)
        kept += parts[1:] if has_surplus else parts

        nearest_count = max((2 * len(frame) + length) // (2 * length), 1)
        was_late = len(parts) > nearest_count
        was_stray = _is_split_pair(unpaired, len(frame), length)
        has_surplus = was_late or was_stray
        unpaired = 0 if was_stray else len(frame)
    return Beats.joined(kept)


def _parts(frame: Beats, length: int, overrun: int) -> list[Beats]:
    """The frame itself, or if it runs on too far, its flagged parts."""
    cuts = np.arange(length + overrun, len(frame), length)
    if not cuts.size:
        return [frame]
    last = frame.last.copy()
    last[cuts - 1] = True
    return Beats(frame.data, frame.user | WRONG_TLAST, last).frames()


def _is_split_pair(first: int, second: int, length: int) -> bool:
    """Whether the tlast between two frames of these lengths was a stray one."""
    is_on_grid = (first + second) % length == 0
    has_runt = 0 < 2 * min(first, second) <= length
    return is_on_grid and has_runt
