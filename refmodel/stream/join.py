"""The model of isac_join, which keeps a following stream in step with the frames of a leading one."""

from dataclasses import replace
from enum import Enum, auto

import numpy as np

from refmodel.stream.beats import Beats


class _Ending(Enum):
    """How the leader's last frame ended."""

    UNKNOWN = auto()
    IN_STEP = auto()
    AHEAD = auto()
    BEHIND = auto()


def followed(leader: Beats, follower: Beats) -> tuple[Beats, np.ndarray]:
    """The follower's beat for each of the leader's, which is zero where it waits. And which frames are wrong.

    The beats come with the leader's tlast, and stop with the last frame that the follower can complete.
    """
    paired = []
    wrong = []
    ending = _Ending.UNKNOWN
    for frame in leader.frames():
        beats = follower[: len(frame)]
        early_ends = np.flatnonzero(beats.last[: len(frame) - 1]) + 1
        saw_tlast = early_ends.size > 0
        must_wait = ending is _Ending.AHEAD and saw_tlast
        if must_wait:
            beats = beats[: early_ends[0]]
        elif len(beats) < len(frame):
            break
        follower = follower[len(beats) :]

        ends_together = not must_wait and beats.last[-1]
        must_drop = ending is _Ending.BEHIND and saw_tlast and not ends_together
        if must_drop:
            follower = _after_next_tlast(follower)

        paired.append(replace(_padded(beats, len(frame)), last=frame.last))
        wrong.append(not ends_together and (saw_tlast or ending is _Ending.IN_STEP))
        if ends_together or must_wait or must_drop:
            ending = _Ending.IN_STEP
        else:
            ending = _Ending.AHEAD if saw_tlast else _Ending.BEHIND
    return Beats.joined([leader[:0], *paired]), np.array(wrong, bool)


def _after_next_tlast(beats: Beats) -> Beats:
    ends = np.flatnonzero(beats.last) + 1
    return beats[ends[0] if ends.size else len(beats) :]


def _padded(beats: Beats, length: int) -> Beats:
    missing = length - len(beats)
    data = np.pad(beats.data, ((0, missing), (0, 0)))
    return Beats(data, np.pad(beats.user, (0, missing)), np.pad(beats.last, (0, missing)))
