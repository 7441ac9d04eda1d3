"""OFDM with guard bands and a cyclic prefix. Symbols of unit power give samples of unit power."""

import numpy as np
from scipy import fft

from refmodel.spec import OfdmSpec


def frequencies(ofdm: OfdmSpec) -> np.ndarray:
    """Of each used subcarrier, in spacings from DC, lowest first."""
    return np.arange(ofdm.subcarriers) - ofdm.subcarriers // 2


def modulate(ofdm: OfdmSpec, symbols: np.ndarray) -> np.ndarray:
    """(..., subcarriers) -> (..., prefix + N)."""
    grid = np.zeros((*symbols.shape[:-1], ofdm.fft_size), np.complex128)
    grid[..., frequencies(ofdm)] = symbols / np.sqrt(ofdm.subcarriers)
    body = fft.ifft(grid, norm="forward", overwrite_x=True)
    return np.concatenate([body[..., ofdm.fft_size - ofdm.prefix :], body], axis=-1)


def demodulate(ofdm: OfdmSpec, samples: np.ndarray) -> np.ndarray:
    """(..., prefix + N) -> (..., subcarriers)."""
    return fft.fft(samples[..., ofdm.prefix :], norm="forward")[..., frequencies(ofdm)] * np.sqrt(ofdm.subcarriers)
