"""Data through the whole chain with FEC, in float and in fixed point on the same noise."""

import numpy as np

from refmodel.analysis.link.air_link import AirLink
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.design import Design
from refmodel.framing import PasFrame, random_labels


def whole_symbols(design: Design, profile: int, labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Labels of any shape -> (OFDM symbols, K). Random labels fill up the last symbol."""
    grid = design.spec.grid
    missing = -labels.size % grid.data
    filling = random_labels(design.profiles[profile], rng, (missing,))
    return np.concatenate([labels.ravel(), filling]).reshape(-1, grid.data)


def interleaved(
    design: Design, profile: int, words: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Code words (words, n) -> labels (OFDM symbols, K), and the place (words, n) of each label among all of those.

    Each word is spread evenly over the whole band, so that it meets every fade there is. It has OFDM symbols of its
    own, so that words fail independently. Random labels stand for the other words that a real link would send there.
    """
    grid = design.spec.grid
    count, length = words.shape
    room = grid.symbols_for(length) * grid.data
    places = np.arange(count)[:, None] * room + np.arange(length) * room // length
    labels = random_labels(design.profiles[profile], rng, (count * room,))
    labels[places] = words
    return labels.reshape(-1, grid.data), places


def bit_errors(design: Design, frame: PasFrame, profile: int, snr_db: float, batch: int, frames: int) -> np.ndarray:
    """The wrong data bits in each of `frames` code words, (2, frames): on the float path, and on the fixed one.

    A batch has the same data, fades and noise at every SNR, which steadies the curve.
    """
    rng = generator(design, SeedPurpose.LINK, batch)
    data = rng.integers(0, 2, (frames, frame.data_bits))
    words = frame.encode(data)
    if design.spec.channel.fades:
        labels, places = interleaved(design, profile, words, rng)
    else:
        labels = whole_symbols(design, profile, words, rng)
        places = np.arange(words.size).reshape(words.shape)
    air = AirLink.drawn(design, rng, len(labels), snr_db)

    float_llrs = air.float_llrs(profile, labels)
    fixed_llrs = air.fixed_llrs(profile, labels)
    return np.array([_wrong_bits(frame, llrs, places, data) for llrs in (float_llrs, fixed_llrs)])


def _wrong_bits(frame: PasFrame, llrs: np.ndarray, places: np.ndarray, data: np.ndarray) -> np.ndarray:
    """Decode the LLRs (OFDM symbols, K, M) at each code word's places, and count the errors in each word."""
    of_each_symbol = llrs.reshape(-1, llrs.shape[-1])
    decoded = frame.decode(of_each_symbol[places]).data
    return (decoded != data).sum(axis=-1)
