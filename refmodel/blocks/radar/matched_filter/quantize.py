"""The matched filter: its formats and its window."""

from refmodel.blocks.ofdm.fft.quantize import make_fft
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.ofdm.levels import SignalLevels
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.golden.radar.one_symbol import window
from refmodel.spec import Spec

_WINDOW_FORMAT = Format(False, 17, 16)
_LEAST_POWER_BITS = 2


def make_matched_filter(spec: Spec, front_end: FrontEnd, symbol_format: Format, levels: SignalLevels) -> MatchedFilter:
    """A matched filter whose power holds an echo that fills the input's range on every subcarrier."""
    subcarriers = spec.grid.used
    input_format = front_end.output_format
    product_format = Format(True, input_format.width + 1, input_format.frac)
    ifft = make_fft(
        "matched_filter.ifft", spec.ofdm.fft_size, product_format, spec.fft, levels.matched_filter(front_end)
    )

    input_whole_bits = input_format.width - 1 - input_format.frac  # without the sign
    sum_bits = (subcarriers - 1).bit_length()
    whole_bits = 2 * (input_whole_bits + sum_bits)
    # The power is neither finer nor wider than the exact square of the inverse FFT's output.
    frac = min(spec.radar.power_bits - whole_bits, 2 * ifft.output_format.frac)
    width = min(whole_bits + frac, 2 * ifft.output_format.width)
    power_format = Format(False, max(width, _LEAST_POWER_BITS), frac)
    return MatchedFilter(subcarriers, input_format, symbol_format, _window_table(spec), ifft, power_format)


def _window_table(spec: Spec) -> Table | None:
    if spec.radar.window == "none":
        return None
    weights = window(spec.radar, spec.grid.used)
    return Table("matched_filter_window", _WINDOW_FORMAT, _WINDOW_FORMAT.quantize(weights))
