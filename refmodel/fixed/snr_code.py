"""An SNR as 8 bits, in which form it goes from the channel inverter to the demapper."""

import numpy as np
from numpy.typing import ArrayLike

from refmodel.errors import require
from refmodel.fixed.format import Format

SNR_FORMAT = Format(signed=False, width=8, frac=0)
"""An SNR code. It is logarithmic, except that code 0 stands for no signal at all."""
CODES_A_DB = 4
CODE_OF_0_DB = 96


def snr_codes(snr_db: ArrayLike) -> np.ndarray:
    """SNRs in dB -> the nearest codes, of the same shape. From -24 dB down, and for -inf, the code is 0."""
    decibels = np.asarray(snr_db)
    require(decibels.dtype.kind in "iuf", f"an SNR in dB is a real number, not {decibels.dtype}")
    require(not np.isnan(decibels).any(), "an SNR is NaN: give -inf for a subcarrier without signal")
    unrounded = decibels.astype(np.float64) * CODES_A_DB + CODE_OF_0_DB
    return np.rint(unrounded.clip(SNR_FORMAT.min, SNR_FORMAT.max)).astype(np.int64)


def snr_db_of(codes: ArrayLike) -> np.ndarray:
    """The SNR in dB at the middle of each code."""
    return (np.asarray(codes) - CODE_OF_0_DB) / CODES_A_DB
