"""The modulator: where its binary point falls."""

import math

from refmodel.fixed.format import Format
from refmodel.fixed.modulator import Modulator
from refmodel.quantize.auto_formats import sample_format
from refmodel.quantize.fft import make_fft
from refmodel.quantize.long_prefix import make_long_prefix
from refmodel.spec import Spec

_BACKOFF = 4
"""Full scale is at least this many times the rms of I + jQ. That is 5.6 standard deviations for I and for Q."""


def make_modulator(spec: Spec, symbol_format: Format) -> Modulator:
    """A modulator whose samples almost never saturate, for symbols of unit power."""
    ofdm = spec.ofdm
    samples = sample_format(spec)
    ifft = make_fft("modulator.ifft", ofdm.fft_size, symbol_format, spec.fft)
    rms_of_sum = math.sqrt(ofdm.subcarriers)
    scale_down_bits = math.ceil(math.log2(_BACKOFF * rms_of_sum))
    shift = scale_down_bits + ifft.output_format.frac - samples.frac
    return Modulator(ofdm.subcarriers, ofdm.prefix, ifft, max(shift, 0), samples, make_long_prefix(ofdm))
