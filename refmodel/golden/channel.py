"""The channel of one subcarrier: additive white Gaussian noise (AWGN)."""

from typing import TypeVar

import numpy as np

Numbers = TypeVar("Numbers", float, np.ndarray)


def noise_variance(snr_db: Numbers) -> Numbers:
    """The complex noise variance beside a signal of unit power."""
    return 10 ** (-snr_db / 10)


def axis_sigma(snr_db: float) -> float:
    """The standard deviation of the noise on I, and on Q, beside a signal of unit power."""
    return (noise_variance(snr_db) / 2) ** 0.5


def complex_noise(rng: np.random.Generator, shape: tuple[int, ...], variance: float | np.ndarray = 1.0) -> np.ndarray:
    """Independent circular Gaussian samples of this shape, with E|z|^2 = variance."""
    pairs = rng.standard_normal((*shape, 2))
    samples = pairs.view(np.complex128)[..., 0]  # each pair is read as I and Q, without a copy
    samples *= np.sqrt(variance / 2)
    return samples


def awgn(symbols: np.ndarray, snr_db: Numbers, rng: np.random.Generator) -> np.ndarray:
    """Complex symbols of any shape, plus the noise that gives this SNR at unit power: one for all, or one for each."""
    return symbols + complex_noise(rng, symbols.shape, noise_variance(snr_db))
