"""The random numbers of the measurements. Each has its own, so that a change to one moves no other's figures."""

from enum import IntEnum, unique

import numpy as np

from refmodel.design import Design


@unique
class SeedPurpose(IntEnum):
    """What a generator is for. The values go into the seed, so another value gives other figures."""

    HEADROOM = 1
    RADAR_TRIALS = 2
    SHOWN_FRAME = 3
    OFDM_LOSS = 4
    LINK = 5
    SIDELOBES = 6
    RECEIVER_LOSS = 7
    MAP_TRIALS = 8
    SHOWN_MAP = 9
    KURTOSIS_SPREAD = 10
    MAP_NOISE = 11


def generator(design: Design, purpose: SeedPurpose, *indices: int) -> np.random.Generator:
    """Seeded by the spec's seed, the purpose, and the indices that tell one batch from another."""
    return np.random.default_rng([design.spec.seed, purpose.value, *indices])
