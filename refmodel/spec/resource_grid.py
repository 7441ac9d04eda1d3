"""The resource grid: which subcarrier of which OFDM symbol carries what."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class ResourceGrid:
    """The used subcarriers lie around DC, between two guard bands. In every OFDM symbol, each of them carries data.

    Ask for `used` where all that is sent counts, as in the radar and in an FFT, and for `data` where labels do.
    """

    fft_size: int
    """N."""
    used: int
    """K, the subcarriers that carry anything."""

    @property
    def data(self) -> int:
        """The subcarriers of an OFDM symbol that carry a label of data."""
        return self.used

    @property
    def frequencies(self) -> np.ndarray:
        """(K,): the frequency of each used subcarrier in spacings from DC, lowest first."""
        return np.arange(self.used) - self.used // 2

    @property
    def bins(self) -> np.ndarray:
        """(K,): the FFT's bin for each of those."""
        return self.frequencies % self.fft_size

    @property
    def lower_guard(self) -> int:
        """The empty subcarriers below the lowest used one, when DC is in the middle."""
        return self.fft_size // 2 - self.used // 2

    def shape(self, symbols: int) -> tuple[int, int]:
        """Of an array with a value for each used subcarrier of so many OFDM symbols."""
        return symbols, self.used

    def symbols_for(self, labels: int) -> int:
        """The OFDM symbols that so many labels of data reach into."""
        return math.ceil(labels / self.data)
