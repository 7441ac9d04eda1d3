"""The separable demapper's tables, each fitted along its own axis."""

from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.demapper.fitting.base import MAX_CURVE_KNOTS, DemapperOutline
from refmodel.blocks.link.demapper.fitting.fit import Interpolation, fit_table
from refmodel.blocks.link.demapper.fitting.samples import Bank, BitEvidence, axis_codes, sample
from refmodel.blocks.link.demapper.fitting.spacing import spacing_for_doubt
from refmodel.blocks.link.demapper.separable.model import SeparableDemapper
from refmodel.fixed.pwl import Pwl, Spacing

_I_AXIS = 0
_Q_AXIS = 1
_LEAST_KNOTS = 16
_KNOTS_AN_AMPLITUDE = 6
_NEAR_CODES = 512
"""The least that are sampled on half an axis. Very many amplitudes take more."""
_NEAR_CODES_AN_AMPLITUDE = 8
_MOST_NEAR_CODES = 2048


class _AxisSamples(NamedTuple):
    """One bank's samples along half of one axis."""

    sizes: np.ndarray
    of_amplitudes: list[BitEvidence]
    of_the_sign: BitEvidence
    levels: int
    """The amplitudes of the bank's axis that has more."""


def separable_demapper(outline: DemapperOutline) -> SeparableDemapper:
    """Fit one table for each bit. The standard label holds I's amplitude, Q's amplitude, I's sign and Q's sign.

    PAM has only the fields of I. Where the banks differ in their bits, each axis has the most that any has.
    """
    along_i, along_q = (
        {
            number: _along_axis(outline, bank, axis)
            for number, bank in enumerate(outline.banks)
            if axis < len(bank.constellation.structure.amplitude_bits)
        }
        for axis in (_I_AXIS, _Q_AXIS)
    )
    return outline.completed(
        SeparableDemapper,
        amplitude_i=_amplitude_curves(outline, "amplitude_i", along_i),
        amplitude_q=_amplitude_curves(outline, "amplitude_q", along_q),
        sign_i=_curve(outline, "sign_i", along_i, amplitude_bit=None),
        sign_q=_curve(outline, "sign_q", along_q, amplitude_bit=None) if along_q else None,
    )


def _amplitude_curves(outline: DemapperOutline, name: str, banks: dict[int, _AxisSamples]) -> tuple[Pwl, ...]:
    curves = []
    for bit in range(max((len(bank.of_amplitudes) for bank in banks.values()), default=0)):
        users = {number: bank for number, bank in banks.items() if bit < len(bank.of_amplitudes)}
        curves.append(_curve(outline, f"{name}{bit}", users, bit))
    return tuple(curves)


def _curve(outline: DemapperOutline, name: str, users: dict[int, _AxisSamples], amplitude_bit: int | None) -> Pwl:
    """One label bit's LLR by the size of one axis. None is the sign, whose LLR starts at zero and is never negative."""
    is_sign = amplitude_bit is None

    def evidence(bank: _AxisSamples) -> BitEvidence:
        return bank.of_the_sign if amplitude_bit is None else bank.of_amplitudes[amplitude_bit]

    def of_a_group(banks: list[_AxisSamples]) -> Spacing:
        levels = max(bank.levels for bank in banks)
        knots = outline.knots or min(max(_LEAST_KNOTS, _KNOTS_AN_AMPLITUDE * levels), MAX_CURVE_KNOTS)
        sizes = np.concatenate([bank.sizes for bank in banks])
        information = np.concatenate([evidence(bank).information for bank in banks])
        return spacing_for_doubt(outline.input_format.width - 1, knots, sizes, information)

    spacing = outline.spacing(users, of_a_group)
    lowest = 0 if is_sign else -outline.knot_limit
    fitted = {}
    for number, bank in users.items():
        table = Interpolation.linear(spacing, bank.sizes, lowest, outline.knot_limit, through_zero=is_sign)
        fitted[number] = fit_table(evidence(bank), outline.llr_limit, table)
    return outline.shared_curve(name, spacing, fitted)


def _along_axis(outline: DemapperOutline, bank: Bank, axis: int) -> _AxisSamples:
    """The other axis tells nothing, so it is a single cell."""
    widths = bank.constellation.structure.amplitude_bits
    levels = 1 << max(widths)
    near = min(max(_NEAR_CODES, _NEAR_CODES_AN_AMPLITUDE * levels), _MOST_NEAR_CODES)
    codes = axis_codes(outline.input_format, bank, near)
    single_cell = np.zeros(1, np.int64)
    i, q = (codes, single_cell) if axis == _I_AXIS else (single_cell, codes)
    samples = sample(outline.input_format, bank, i, q, quadrant=True)
    of_amplitudes = samples.bits[sum(widths[:axis]) :][: widths[axis]]
    return _AxisSamples(samples.iq[:, axis], of_amplitudes, samples.bits[sum(widths) + axis], levels)
