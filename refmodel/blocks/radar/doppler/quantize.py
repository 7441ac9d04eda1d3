"""The Doppler filter: its span, its window, and its formats."""

import numpy as np

from refmodel.blocks.link.matcher.composition import whole_shares
from refmodel.blocks.ofdm.fft.model import MAX_WIDTH
from refmodel.blocks.ofdm.fft.quantize import make_fft
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.ofdm.levels import SignalLevels
from refmodel.blocks.radar.doppler.model import WEIGHT_BITS, Doppler
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.fixed.auto_formats import finest_frac
from refmodel.fixed.format import Format
from refmodel.fixed.log_code import MAX_POWER_BITS
from refmodel.fixed.table import Table
from refmodel.golden.radar.range_doppler import doppler_window, spread
from refmodel.spec import Spec
from refmodel.spec.fft import FftSpec

_LEAST_BITS = 2


def make_doppler(
    spec: Spec, front_end: FrontEnd, matched_filter: MatchedFilter, levels: SignalLevels
) -> Doppler | None:
    """For this matched filter's range profiles. None for a radar that works on one symbol.

    It holds a static echo of 1 on every subcarrier, and the power of a moving one of 1/2. The ADC clips before either.
    """
    doppler = spec.doppler
    if not doppler.has_map:
        return None
    profile_format = matched_filter.ifft.output_format
    sum_bits = (spec.grid.used - 1).bit_length()
    stored_bits = min(1 + sum_bits + profile_format.frac, profile_format.width, MAX_WIDTH - 1)
    stored_format = Format(True, max(stored_bits, _LEAST_BITS), profile_format.frac)

    window = _window_table(spec)
    # The greatest weight leaves a sample once or twice as large as it was, so its rounding adds little noise.
    tapered_format = Format(True, stored_format.width + 1, stored_format.frac + window.format.frac - (WEIGHT_BITS - 1))
    words = FftSpec.model_validate({"width": doppler.width, "twiddle_bits": spec.fft.twiddle_bits})
    fft_levels = levels.doppler(front_end, tapered_format)
    fft = make_fft("doppler.fft", doppler.symbols, tapered_format, words, fft_levels, rom_prefix="doppler_")

    whole_bits = 2 * (sum_bits - 1)
    power_bits = min(spec.radar.power_bits + (doppler.symbols - 1).bit_length(), MAX_POWER_BITS)  # the floor is lower
    frac = min(power_bits - whole_bits, 2 * fft.output_format.frac)

    column_border = spec.cfar.guard + spec.cfar.window // 2 + spread(spec)
    return Doppler(
        first_bin=spec.geometry.searched_bins.start - column_border,
        columns=len(spec.geometry.searched_bins) + 2 * column_border,
        row_border=spec.geometry.doppler_guard + spec.geometry.doppler_window // 2 + 1,
        remove_static=doppler.remove_static,
        input_format=profile_format,
        stored_format=stored_format,
        window=window,
        fft=fft,
        output_format=Format(False, max(whole_bits + frac, _LEAST_BITS), frac),
    )


def _window_table(spec: Spec) -> Table:
    weights = doppler_window(spec.doppler)
    frac = finest_frac(WEIGHT_BITS + 1, float(np.max(weights)))  # as for a signed word of one bit more
    return Table("doppler_window", Format(False, WEIGHT_BITS, frac), whole_shares(weights, 1 << frac))
