"""How the letters of a profile's matchers become labels, where no error-correcting code is involved."""

import math

import numpy as np

from refmodel.blocks.link.matcher.profile import Profile
from refmodel.constellation import gray


def amplitude_labels(profile: Profile, letters: np.ndarray) -> np.ndarray:
    """The field of the standard label that stands for each of a matcher's letters, in the shape of `letters`.

    A ring or an amplitude is Gray-coded. In a free constellation the letter is the whole label.
    """
    if profile.trained.structure.kind == "free":
        return letters
    return gray(letters)


def random_labels(profile: Profile, rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Labels of this shape as the real transmitter sends them for random data.

    The shaped bits come from consecutive blocks, of which the last may be cut short. The other bits are uniform.
    """
    count = int(np.prod(shape))
    labels = np.zeros(shape, np.int64)
    for matcher in profile.matchers:
        blocks = math.ceil(count / matcher.n)
        data = rng.integers(0, 2, (blocks, matcher.k), np.uint8)
        letters = matcher.encode(data).ravel()[:count].reshape(shape)
        labels = (labels << matcher.output_format.width) | amplitude_labels(profile, letters)
    uniform_bits = profile.trained.bits - profile.shaped_bits
    labels = (labels << uniform_bits) | rng.integers(0, 1 << uniform_bits, shape)
    return profile.trained.structure.wire(labels)
