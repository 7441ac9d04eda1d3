"""Data through the whole chain with FEC, in float and in fixed point on the same noise."""

from dataclasses import dataclass

import numpy as np

from refmodel.analysis.link.air_link import AirLink
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.design import Design
from refmodel.framing import PasFrame, random_labels
from refmodel.mcs.code_words import on_the_air


def whole_symbols(design: Design, profile: int, labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Labels of any shape -> (OFDM symbols, K). Random labels fill up the last symbol."""
    grid = design.spec.grid
    missing = -labels.size % grid.data
    filling = random_labels(design.profiles[profile], rng, (missing,))
    return np.concatenate([labels.ravel(), filling]).reshape(-1, grid.data)


@dataclass(frozen=True)
class ReceivedFrames:
    """Code words on their way through the air."""

    data: np.ndarray
    information: np.ndarray
    """(frames, k): what the encoder took."""
    air: AirLink
    profile: int
    labels: np.ndarray
    places: np.ndarray
    """(frames, symbols): of each code word's labels among all."""

    @property
    def float_llrs(self) -> np.ndarray:
        """(frames, symbols, M)."""
        return self._of_code_words(self.air.float_llrs(self.profile, self.labels))

    @property
    def fixed_llrs(self) -> np.ndarray:
        """Likewise, through the bit-true chain."""
        return self._of_code_words(self.air.fixed_llrs(self.profile, self.labels))

    def _of_code_words(self, llrs: np.ndarray) -> np.ndarray:
        return llrs.reshape(-1, llrs.shape[-1])[self.places]


def received_frames(
    design: Design, frame: PasFrame, profile: int, snr_db: float, batch: int, frames: int
) -> ReceivedFrames:
    """A batch has the same data, fades and noise at every SNR, which steadies the curve."""
    rng = generator(design, SeedPurpose.LINK, batch)
    data = rng.integers(0, 2, (frames, frame.data_bits))
    amplitudes, plain = frame.match(data)
    air, places = on_the_air(design.spec, snr_db, batch, frames)
    labels = _among_others(design, profile, frame.protect(amplitudes, plain), places, len(air.noise), rng)
    return ReceivedFrames(data, frame.information(amplitudes, plain), AirLink(design, air), profile, labels, places)


def _among_others(
    design: Design, profile: int, words: np.ndarray, places: np.ndarray, ofdm_symbols: int, rng: np.random.Generator
) -> np.ndarray:
    """Labels (OFDM symbols, K). Random ones stand for the other words that a real link would send between these."""
    labels = np.empty(design.spec.grid.shape(ofdm_symbols), np.int64)
    is_free = np.ones(labels.shape, bool)
    is_free.flat[places] = False
    labels[is_free] = random_labels(design.profiles[profile], rng, (int(is_free.sum()),))
    labels.flat[places] = words
    return labels


def bit_errors(
    design: Design, in_float: PasFrame, fixed: PasFrame, profile: int, snr_db: float, batch: int, frames: int
) -> np.ndarray:
    """The wrong data bits in each of `frames` code words, (2, frames): on the float path, and on the fixed one.

    The two frames have one code, each with its path's decoder.
    """
    received = received_frames(design, in_float, profile, snr_db, batch, frames)
    decoded = [in_float.decode(received.float_llrs).data, fixed.decode(received.fixed_llrs).data]
    return (np.array(decoded) != received.data).sum(axis=-1)
