"""Code words on the air: the subcarriers that they take, and the noise and the fades that they meet."""

from typing import NamedTuple

import numpy as np

from refmodel.golden.link.air import Air
from refmodel.spec import Spec

_SEED_OF_THE_AIR = 100
"""It differs from every `SeedPurpose`."""


class OnTheAir(NamedTuple):
    """A batch of code words."""

    air: Air
    places: np.ndarray
    """(words, symbols): where each of their symbols lies among all the subcarriers of `air`."""


def subcarriers_a_word(spec: Spec) -> int:
    """On a fading channel each code word has OFDM symbols of its own, so that words fail independently."""
    length = spec.ccdm.length
    return spec.grid.symbols_for(length) * spec.grid.data if spec.channel.fades else length


def on_the_air(spec: Spec, snr_db: float, batch: int, words: int) -> OnTheAir:
    """A batch has the same fades and the same noise at every SNR and for every constellation.

    That steadies a curve, and the gap between two. A word is spread evenly over its subcarriers, so that it meets
    every fade there is.
    """
    length, room = spec.ccdm.length, subcarriers_a_word(spec)
    places = np.arange(words)[:, None] * room + np.arange(length) * room // length
    rng = np.random.default_rng([spec.seed, _SEED_OF_THE_AIR, batch])
    return OnTheAir(Air.drawn(spec.ofdm, spec.channel, rng, spec.grid.symbols_for(words * room), snr_db), places)
