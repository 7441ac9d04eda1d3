"""The long prefix, which the modulator and the front end share."""

from refmodel.spec.ofdm import OfdmSpec
from refmodel.stream.long_prefix import LongPrefix


def make_long_prefix(ofdm: OfdmSpec) -> LongPrefix | None:
    """None where every symbol has the same prefix."""
    if ofdm.long_prefix is None:
        return None
    return LongPrefix(extra=ofdm.long_prefix - ofdm.prefix, period=ofdm.symbols_a_period, fft_size=ofdm.fft_size)
