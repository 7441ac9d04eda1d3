"""The modulator, the front end and the equalizer: where each one's binary point falls."""

import math

from refmodel.fixed.equalizer import Equalizer
from refmodel.fixed.format import Format
from refmodel.fixed.front_end import FrontEnd
from refmodel.fixed.modulator import Modulator
from refmodel.quantize.fft import make_fft
from refmodel.quantize.formats import covering
from refmodel.spec import Spec

_TAP_BITS = 18


def _sample_format(spec: Spec) -> Format:
    return Format(True, spec.ofdm.sample_bits, spec.ofdm.sample_bits - 1)


def make_modulator(spec: Spec, symbol_format: Format) -> Modulator:
    """The rms of I + jQ comes to at most a quarter of full scale: 5.6 standard deviations for I and for Q."""
    ofdm, samples = spec.ofdm, _sample_format(spec)
    ifft = make_fft("modulator.ifft", ofdm.fft_size, symbol_format, spec.fft)
    shift = math.ceil(math.log2(4 * math.sqrt(ofdm.subcarriers))) + ifft.output_format.frac - samples.frac
    return Modulator(ofdm.subcarriers, ofdm.prefix, ifft, max(shift, 0), samples)


def make_front_end(spec: Spec) -> FrontEnd:
    """A subcarrier comes out with about the rms of the samples, in a word two bits wider."""
    ofdm, samples = spec.ofdm, _sample_format(spec)
    fft = make_fft("fft", ofdm.fft_size, samples, spec.fft)
    shift = round(math.log2(ofdm.fft_size / math.sqrt(ofdm.subcarriers))) - fft.shift
    return FrontEnd(ofdm.subcarriers, ofdm.prefix, fft, max(shift, 0), Format(True, samples.width + 2, samples.frac))


def make_equalizer(modulator: Modulator, front_end: FrontEnd, output_format: Format) -> Equalizer:
    """Taps have room for at least 8 times the loopback gain."""
    codes_per_unit = modulator.gain * front_end.gain * front_end.fft.size / modulator.input_format.lsb
    loopback = 1 / (codes_per_unit * front_end.output_format.lsb)
    least_frac = output_format.frac - front_end.output_format.frac  # so that the output stage only drops bits
    frac = covering(_TAP_BITS, 8 * loopback).frac
    taps = Format(True, _TAP_BITS + max(least_frac - frac, 0), max(frac, least_frac))
    return Equalizer(front_end.output_format, taps, output_format, int(taps.quantize(loopback)))
