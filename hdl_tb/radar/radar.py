"""The whole radar against the float one, from the same samples."""

import numpy as np

from hdl_tb.ofdm.front_end import float_subcarriers
from hdl_tb.radar.cfar import check_decisions
from hdl_tb.radar.matched_filter import float_power
from hdl_tb.scoreboard import check_sqnr
from refmodel.blocks.radar.profile_field import frame_profiles
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic) -> str:
    """The range profile within the predicted error, and the same decisions outside the margin that it leaves."""
    subcarriers, rx_noise = float_subcarriers(design, case.inputs["s_axis"])
    expected, noise = float_power(design, subcarriers, case, rx_noise)
    profiles = frame_profiles(design.radar.ports["s_axis_symbols"], case.inputs["s_axis_symbols"])
    figures = []
    if got["m_axis"].data.size:  # a user's core may give only its decisions
        _, power_codes = got["m_axis"].data.T
        power = design.cfar.input_format.values(power_codes).reshape(expected.shape)
        figures.append(check_sqnr(np.sqrt(power), np.sqrt(expected), noise))
    figures.append(check_decisions(design, expected, profiles, got["m_axis"], noise))
    return "; ".join(figures)
