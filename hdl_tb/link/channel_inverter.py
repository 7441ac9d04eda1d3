"""The channel inverter against a float division and logarithm."""

from hdl_tb.scoreboard import at_most
from refmodel.blocks.link.channel_inverter.core import ChannelInverterCore
from refmodel.blocks.link.channel_inverter.formats import MANTISSA_BITS, RECIPROCAL_FORMAT
from refmodel.design import Design
from refmodel.fixed.snr_code import SNR_FORMAT, snr_db_of
from refmodel.golden.link.equalizer import inverse_channel
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case

_RECIPROCAL_ERROR = 2.0 ** -(MANTISSA_BITS + 1) + RECIPROCAL_FORMAT.lsb
"""Relative: half a step of the mantissa, and the rounding of a reciprocal that is at least a half."""
_TAP_ROUNDING = 0.57
"""In steps: a half, and what the variable shift drops below the guard bits."""
_SNR_ERROR_DB = 0.22
"""Half a code, half a step of each of the two logarithms, and the rounding of the constants."""


def check(design: Design, case: Case, got: Traffic) -> str:
    """Each tap and each SNR within what the tables' steps allow. An estimate that is too weak gives zeros."""
    core = design.descriptor(ChannelInverterCore)
    inverter = core.model
    codes = case.inputs["s_axis"].data
    estimates = inverter.input_format.complex_values(codes)
    estimates[(codes**2).sum(axis=1) < 1 << (inverter.least_length - 1)] = 0
    taps, snr_db = inverse_channel(estimates, inverter.noise * inverter.noise_format.lsb)

    in_steps = (taps / inverter.output_format.lsb).view(float)
    beyond_the_table = abs(got["m_axis"].data.ravel() - in_steps) - _RECIPROCAL_ERROR * abs(in_steps)
    tap_error = at_most("largest error of a tap past its table's, in steps", beyond_the_table.max(), _TAP_ROUNDING)

    got_db = snr_db_of(core.ports["m_axis"].unpack_user(got["m_axis"].user)["snr_code"])
    due_db = snr_db.clip(snr_db_of(SNR_FORMAT.min), snr_db_of(SNR_FORMAT.max))
    return f"{tap_error}; {at_most('of an SNR, in dB', abs(got_db - due_db).max(), _SNR_ERROR_DB)}"
