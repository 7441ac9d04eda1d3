"""The equalizer: the format of its taps, and the tap for a loopback."""

from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.equalizer.model import Equalizer, loopback_estimate
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.ofdm.modulator.model import Modulator
from refmodel.fixed.auto_formats import covering, finest_frac
from refmodel.fixed.format import Format

_TAP_BITS = 18
_TAP_HEADROOM = 8
"""A tap can be at least this many times the loopback's, for a subcarrier that has faded."""
_FADING_TAP_HEADROOM = 128
"""The same where the demapper takes an SNR, and so can use a subcarrier that has faded further."""


def make_equalizer(modulator: Modulator, front_end: FrontEnd, demapper: Demapper) -> Equalizer:
    """An equalizer that brings the front end's subcarriers back to the modulator's symbols, for this demapper."""
    input_format = front_end.output_format
    output_format = demapper.input_format
    loopback = 1 / loopback_estimate(modulator, front_end)

    # The product may only drop bits. Where it would be too coarse for that, the taps gain fractional bits.
    frac = covering(_TAP_BITS, _TAP_HEADROOM * loopback).frac
    if demapper.snr_bins:  # its headroom must hold even where the front end's values are tiny, and the taps huge
        frac = finest_frac(_TAP_BITS, _FADING_TAP_HEADROOM * loopback)
    extra_bits = max(output_format.frac - input_format.frac - frac, 0)
    tap_format = Format(True, _TAP_BITS + extra_bits, frac + extra_bits)
    return Equalizer(input_format, tap_format, output_format, int(tap_format.quantize(loopback)))
