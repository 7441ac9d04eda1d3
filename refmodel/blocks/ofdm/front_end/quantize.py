"""The front end: where its binary point falls."""

import math

from refmodel.blocks.ofdm.fft.quantize import make_fft, shift_behind
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.ofdm.levels import SignalLevels
from refmodel.blocks.ofdm.long_prefix import make_long_prefix
from refmodel.fixed.format import Format
from refmodel.spec import Spec

_HEADROOM_BITS = 2
"""A subcarrier's word is this much wider than a sample's, since a channel lifts some subcarriers above the rest."""


def make_front_end(spec: Spec, levels: SignalLevels) -> FrontEnd:
    """A front end whose subcarriers come out with about the rms of its samples."""
    ofdm = spec.ofdm
    samples = spec.ofdm.sample_format
    fft = make_fft("fft", ofdm.fft_size, samples, spec.fft, levels.front_end())
    rms_gain = ofdm.fft_size / math.sqrt(ofdm.grid.used)  # of an FFT that drops no bit
    shift = shift_behind(round(math.log2(rms_gain)) - fft.shift, spec.fft)
    output_format = Format(True, samples.width + _HEADROOM_BITS, samples.frac)
    return FrontEnd(ofdm.grid.used, ofdm.prefix, fft, shift, output_format, make_long_prefix(ofdm))
