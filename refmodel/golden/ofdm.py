"""OFDM with guard bands and a cyclic prefix. Symbols of unit power give samples of unit power.

N is the FFT size, and K the number of used subcarriers.
"""

import numpy as np
from scipy import fft

from refmodel.spec.ofdm import OfdmSpec


def modulate(ofdm: OfdmSpec, symbols: np.ndarray) -> np.ndarray:
    """Complex symbols (..., K) -> samples (..., prefix + N).

    Sample t after the prefix is the sum over the frequencies f of X[f] exp(2 pi j f t / N) / sqrt(K).
    """
    spectrum = np.zeros((*symbols.shape[:-1], ofdm.fft_size), np.complex128)
    spectrum[..., ofdm.grid.frequencies] = symbols / np.sqrt(ofdm.grid.used)
    return with_prefix(ofdm, fft.ifft(spectrum, norm="forward", overwrite_x=True))


def modulate_stream(ofdm: OfdmSpec, symbols: np.ndarray) -> np.ndarray:
    """Complex symbols (OFDM symbols, K) -> samples (samples,), where the first and some later have the long prefix."""
    parts = []
    for number, body in enumerate(modulate(ofdm, symbols)[:, ofdm.prefix :]):
        prefix = ofdm.prefix
        if ofdm.long_prefix is not None and number % ofdm.symbols_a_period == 0:
            prefix = ofdm.long_prefix
        parts += [body[ofdm.fft_size - prefix :], body]
    return np.concatenate(parts)


def with_prefix(ofdm: OfdmSpec, body: np.ndarray) -> np.ndarray:
    """(..., N) -> (..., prefix + N): the end of each frame, and then all of it."""
    prefix = body[..., ofdm.fft_size - ofdm.prefix :]
    return np.concatenate([prefix, body], axis=-1)


def spill_over(ofdm: OfdmSpec, samples: np.ndarray, delay: float) -> np.ndarray:
    """Make a true delay of a cyclic one, in place. `samples` are consecutive frames, (frames, prefix + N).

    A cyclic delay is right for every sample from the delay on. An earlier sample t is sample prefix + N + t of the
    frame before, which repeats every N. The last frame stands before the first.
    """
    early = np.arange(int(np.ceil(delay)))
    overhang = samples[:, ofdm.prefix + early % ofdm.fft_size]
    samples[:, early] = np.roll(overhang, 1, axis=0)
    return samples


def demodulate(ofdm: OfdmSpec, samples: np.ndarray) -> np.ndarray:
    """The inverse of `modulate`: complex samples (..., prefix + N) -> symbols (..., K)."""
    body = samples[..., ofdm.prefix :]
    spectrum = fft.fft(body, norm="forward")
    symbols = spectrum.take(ofdm.grid.frequencies, axis=-1)  # indexing would put the frames' axis innermost
    symbols *= np.sqrt(ofdm.grid.used)
    return symbols
