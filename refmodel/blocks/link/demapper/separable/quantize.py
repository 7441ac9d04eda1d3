"""The separable demapper's tables, each fitted along its own axis."""

import numpy as np

from refmodel.blocks.link.demapper.fitting.base import MAX_CURVE_KNOTS, DemapperOutline
from refmodel.blocks.link.demapper.fitting.fit import Interpolation, fit_table
from refmodel.blocks.link.demapper.fitting.samples import Bank, FitSamples, axis_codes, sample
from refmodel.blocks.link.demapper.fitting.spacing import spacing_for_doubt
from refmodel.blocks.link.demapper.separable.model import SeparableDemapper
from refmodel.fixed.pwl import Pwl

_I_AXIS = 0
_Q_AXIS = 1
_LEAST_KNOTS = 16
_KNOTS_AN_AMPLITUDE = 6
_NEAR_CODES = 512
"""The least that are sampled on half an axis. Very many amplitudes take more."""
_NEAR_CODES_AN_AMPLITUDE = 8
_MOST_NEAR_CODES = 2048


def separable_demapper(outline: DemapperOutline) -> SeparableDemapper:
    """Fit one table for each bit. The standard label holds I's amplitude, Q's amplitude, I's sign and Q's sign.

    PAM has only the fields of I.
    """
    widths = outline.constellation.structure.amplitude_bits
    has_q = len(widths) > 1
    bits_i = widths[_I_AXIS]
    first_sign = sum(widths)
    bits_q = first_sign - bits_i
    along_i = [_along_axis(outline, bank, _I_AXIS) for bank in outline.banks]
    along_q = [_along_axis(outline, bank, _Q_AXIS) for bank in outline.banks] if has_q else []
    return outline.completed(
        SeparableDemapper,
        amplitude_i=tuple(_curve(outline, f"amplitude_i{bit}", along_i, bit) for bit in range(bits_i)),
        amplitude_q=tuple(_curve(outline, f"amplitude_q{bit}", along_q, bits_i + bit) for bit in range(bits_q)),
        sign_i=_curve(outline, "sign_i", along_i, first_sign, is_sign=True),
        sign_q=_curve(outline, "sign_q", along_q, first_sign + 1, is_sign=True) if has_q else None,
    )


def _curve(outline: DemapperOutline, name: str, banks: list[FitSamples], bit: int, is_sign: bool = False) -> Pwl:
    """One label bit's LLR by the size of one axis. That of a sign bit starts at zero and is never negative."""
    knots = outline.knots or min(max(_LEAST_KNOTS, _KNOTS_AN_AMPLITUDE * _amplitudes(outline)), MAX_CURVE_KNOTS)
    sizes = np.concatenate([_sizes(samples) for samples in outline.placing(banks)])
    information = np.concatenate([samples.bits[bit].information for samples in outline.placing(banks)])
    spacing = spacing_for_doubt(outline.input_format.width - 1, knots, sizes, information)

    lowest = 0 if is_sign else -outline.knot_limit
    fitted = []
    for samples in banks:
        table = Interpolation.linear(spacing, _sizes(samples), lowest, outline.knot_limit, through_zero=is_sign)
        fitted.append(fit_table(samples.bits[bit], outline.llr_limit, table))
    return outline.curve(name, spacing, fitted)


def _amplitudes(outline: DemapperOutline) -> int:
    """Of the axis that has more."""
    return 1 << max(outline.constellation.structure.amplitude_bits)


def _sizes(samples: FitSamples) -> np.ndarray:
    """The code of each sample on its own axis. That on the other axis is 0."""
    return samples.iq.sum(axis=1)


def _along_axis(outline: DemapperOutline, bank: Bank, axis: int) -> FitSamples:
    """Samples along half of one axis. The other axis tells nothing, so it is a single cell."""
    near = min(max(_NEAR_CODES, _NEAR_CODES_AN_AMPLITUDE * _amplitudes(outline)), _MOST_NEAR_CODES)
    codes = axis_codes(outline.input_format, bank, near)
    single_cell = np.zeros(1, np.int64)
    if axis == _I_AXIS:
        return sample(outline.input_format, bank, codes, single_cell, quadrant=True)
    return sample(outline.input_format, bank, single_cell, codes, quadrant=True)
