"""A stream that spreads each of our beats over several, as a demapper does that gives one LLR a beat."""

import numpy as np

from refmodel.stream.beats import Beats


def spread(beats: Beats, parts: int) -> Beats:
    """Each beat as so many, with lane 0 first. Only the last of them has its tlast."""
    last = np.zeros((len(beats), parts), bool)
    last[:, -1] = beats.last
    data = beats.data.reshape(len(beats) * parts, beats.data.shape[1] // parts)
    return Beats(data, np.repeat(beats.user, parts), last.ravel())


def gathered(beats: Beats, parts: int) -> Beats:
    """The inverse of `spread`."""
    ends = beats[parts - 1 :: parts]
    return Beats(beats.data.reshape(len(ends), beats.data.shape[1] * parts), ends.user, ends.last)
