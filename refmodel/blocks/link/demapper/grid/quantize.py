"""The grid demapper's table, fitted for each bit over the whole plane."""

import math

import numpy as np

from refmodel.blocks.link.demapper.fitting.base import DemapperOutline
from refmodel.blocks.link.demapper.fitting.fit import Interpolation, fit_table
from refmodel.blocks.link.demapper.fitting.samples import Bank, axis_codes, sample
from refmodel.blocks.link.demapper.fitting.spacing import spacing_up_to
from refmodel.blocks.link.demapper.grid.model import GridDemapper, corner_offsets, locate, side
from refmodel.errors import require
from refmodel.fixed.pwl import Spacing
from refmodel.golden.channel import axis_sigma

MAX_KNOTS = 65
"""On each half of an axis."""
MAX_WORDS = 1 << 16
_MOST_DEFAULT_KNOTS = 41
_SPARE_KNOTS = 6
"""For the two ends of the close knots, and for the inputs beyond them."""
_SAMPLES_A_KNOT = 4
_SAMPLES_A_KNOT_OF_A_LARGE_LABEL = 3


def grid_demapper(outline: DemapperOutline) -> GridDemapper:
    """Fit one table of all LLRs. Its knots are close as far as symbols are often received."""
    fmt = outline.input_format
    extent = max(bank.extent for bank in outline.placing(outline.banks))
    knots = outline.knots or _default_knots(outline, extent)
    require(knots <= MAX_KNOTS, f"demapper.knots is {knots}: the grid takes at most {MAX_KNOTS}")
    spacing = spacing_up_to(fmt.width - 1, knots, extent / fmt.lsb)
    words = len(outline.banks) * side(spacing) ** 2
    require(words <= MAX_WORDS, f"the grid needs {words} words, past the limit of {MAX_WORDS}: lower demapper.knots")

    fitted = [_fit_bank(outline, bank, spacing) for bank in outline.banks]
    return outline.completed(GridDemapper, spacing=spacing, grid=outline.table("grid", fitted))


def _default_knots(outline: DemapperOutline, extent: float) -> int:
    """LLRs bend over about one sigma of the noise, so knots lie about that far apart, or more at a high SNR."""
    sigma = axis_sigma(max(bank.snr_db for bank in outline.banks))
    if outline.constellation.is_large:  # its points lie too close for the knots to spread at a high SNR
        wanted_pitch = 2 * sigma
        most_knots = MAX_KNOTS
    else:
        wanted_pitch = max(1.2 * sigma, sigma**0.5 / 2.4)
        most_knots = _MOST_DEFAULT_KNOTS
    pitch = 2.0 ** np.floor(np.log2(wanted_pitch))  # a segment is a power of two long
    longest_side = math.isqrt(MAX_WORDS // len(outline.banks))
    return min(int(extent / pitch) + _SPARE_KNOTS, most_knots, (longest_side + 1) // 2)


def _fit_bank(outline: DemapperOutline, bank: Bank, spacing: Spacing) -> np.ndarray:
    """One bank's words as floats, of shape (side^2, M)."""
    samples_a_knot = _SAMPLES_A_KNOT_OF_A_LARGE_LABEL if bank.constellation.is_large else _SAMPLES_A_KNOT
    codes = axis_codes(outline.input_format, bank, near=samples_a_knot * spacing.knots)
    samples = sample(outline.input_format, bank, codes, codes, quadrant=False)
    table = _bilinear(spacing, samples.iq, outline.knot_limit)
    return np.stack([fit_table(bit, outline.llr_limit, table) for bit in samples.bits], axis=1)


def _bilinear(spacing: Spacing, iq: np.ndarray, knot_limit: float) -> Interpolation:
    """The datapath's interpolation at the codes (samples, 2), without its rounding."""
    position = locate(spacing, iq)["position"]
    column, row = spacing.segment(position).T
    right, high = spacing.fraction(position).T / (1 << spacing.fraction_bits)
    left = 1 - right
    low = 1 - high
    first_corner = row * side(spacing) + column
    limit = np.full(side(spacing) ** 2, knot_limit)
    return Interpolation(
        index=first_corner[:, None] + corner_offsets(spacing),
        weight=np.stack([low * left, low * right, high * left, high * right], axis=1),
        low=-limit,
        high=limit,
    )
