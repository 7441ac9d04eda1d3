"""The channel inverter: its two tables, and the design's own noise level."""

import numpy as np

from refmodel.blocks.link.channel_inverter.formats import (
    LOGARITHM_BITS,
    LOGARITHM_FORMAT,
    MANTISSA_BITS,
    RECIPROCAL_FORMAT,
)
from refmodel.blocks.link.channel_inverter.model import ChannelInverter
from refmodel.blocks.link.equalizer.model import Equalizer
from refmodel.fixed.format import Format
from refmodel.fixed.snr_code import CODES_A_DB
from refmodel.fixed.table import Table
from refmodel.golden.channel import noise_variance
from refmodel.spec import Spec


def make_channel_inverter(spec: Spec, equalizer: Equalizer, loopback_estimate: float) -> ChannelInverter | None:
    """One that gives this equalizer's taps. None for a design whose demapper takes no SNR."""
    if spec.demapper.snr_range_db is None:
        return None
    subcarrier = equalizer.input_format
    noise_format = Format(False, 2 * spec.ofdm.sample_bits, 2 * subcarrier.frac)
    own_noise = noise_format.quantize(loopback_estimate**2 * noise_variance(spec.constellation.snr_db))

    reciprocals = 1 / _mantissas(MANTISSA_BITS)
    logarithms = CODES_A_DB * 10 * np.log10(_mantissas(LOGARITHM_BITS))
    return ChannelInverter(
        input_format=subcarrier,
        noise_format=noise_format,
        output_format=equalizer.tap_format,
        noise=max(int(own_noise), 1),
        reciprocals=Table("channel_inverter_reciprocal", RECIPROCAL_FORMAT, RECIPROCAL_FORMAT.quantize(reciprocals)),
        logarithms=Table("channel_inverter_logarithm", LOGARITHM_FORMAT, LOGARITHM_FORMAT.quantize(logarithms)),
    )


def _mantissas(bits: int) -> np.ndarray:
    """The middle of each of the 2^bits equal steps from 1 to 2."""
    return 1 + (np.arange(1 << bits) + 0.5) / (1 << bits)
