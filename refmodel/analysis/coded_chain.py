"""Data through the whole chain with FEC, in float and in fixed point on the same noise."""

import math

import numpy as np

from refmodel.analysis.air_link import AirLink
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.design import Design
from refmodel.framing import PasFrame, random_labels


def whole_symbols(design: Design, profile: int, labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Labels of any shape -> (OFDM symbols, K). Random labels fill up the last symbol."""
    subcarriers = design.spec.ofdm.subcarriers
    missing = -labels.size % subcarriers
    filling = random_labels(design.profiles[profile], rng, (missing,))
    return np.concatenate([labels.ravel(), filling]).reshape(-1, subcarriers)


def bit_errors(design: Design, frame: PasFrame, profile: int, snr_db: float, batch: int, frames: int) -> np.ndarray:
    """The wrong data bits in each of `frames` code words, (2, frames): on the float path, and on the fixed one.

    A batch has the same data, fades and noise at every SNR, which steadies the curve.
    """
    rng = generator(design, SeedPurpose.LINK, batch)
    data = rng.integers(0, 2, (frames, frame.data_bits))
    labels = whole_symbols(design, profile, frame.encode(data), rng)
    air = AirLink.drawn(design, rng, len(labels), snr_db)

    float_llrs = air.float_llrs(profile, labels)
    fixed_llrs = air.fixed_llrs(profile, labels)
    return np.array([_wrong_bits(frame, float_llrs, data), _wrong_bits(frame, fixed_llrs, data)])


def _wrong_bits(frame: PasFrame, llrs: np.ndarray, data: np.ndarray) -> np.ndarray:
    """Decode LLRs of (OFDM symbols, K, M), and count the errors in each code word."""
    shape = (len(data), frame.symbols, llrs.shape[-1])
    without_filling = llrs.ravel()[: math.prod(shape)].reshape(shape)
    decoded = frame.decode(without_filling).data
    return (decoded != data).sum(axis=-1)
