"""The modulator: where its binary point falls."""

import math

from refmodel.blocks.ofdm.fft.quantize import make_fft, shift_behind
from refmodel.blocks.ofdm.levels import DAC_RMS, SignalLevels
from refmodel.blocks.ofdm.long_prefix import make_long_prefix
from refmodel.blocks.ofdm.modulator.model import Modulator
from refmodel.fixed.format import Format
from refmodel.spec import Spec


def make_modulator(spec: Spec, symbol_format: Format, levels: SignalLevels) -> Modulator:
    """A modulator whose samples almost never saturate, for symbols of unit power."""
    ofdm = spec.ofdm
    samples = spec.ofdm.sample_format
    ifft = make_fft("modulator.ifft", ofdm.fft_size, symbol_format, spec.fft, levels.modulator(symbol_format))
    rms_of_sum = math.sqrt(ofdm.grid.used)
    scale_down_bits = math.ceil(math.log2(rms_of_sum / DAC_RMS))
    shift = shift_behind(scale_down_bits + ifft.output_format.frac - samples.frac, spec.fft)
    return Modulator(ofdm.grid.used, ofdm.prefix, ifft, shift, samples, make_long_prefix(ofdm))
