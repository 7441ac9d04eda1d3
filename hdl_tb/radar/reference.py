"""The reference against the float weights."""

import numpy as np

from hdl_tb.gain import check_rounded_once
from hdl_tb.scoreboard import HALF_A_STEP, at_most
from refmodel.analysis.radar.float_radar import float_weights
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """I and Q of the weight of every point that is ever sent are rounded once."""
    fmt = design.reference.output_format
    labels = case.inputs["s_axis"].data[:, 0]
    profiles = case.inputs["s_axis"].user
    is_sent = np.array([design.mapper.filled(each.probabilities > 0) for each in design.constellations])[
        profiles, labels
    ]
    weights = float_weights(design)[profiles, labels]
    if gain is not None:
        exact = np.stack([weights.real, weights.imag], axis=-1) / fmt.lsb
        ours = design.reference(labels, profiles)
        return check_rounded_once(got["m_axis"].data[is_sent], exact[is_sent], ours[is_sent], gain)

    errors = (fmt.complex_values(got["m_axis"].data) - weights)[is_sent]
    return at_most("largest error in steps", abs(errors.view(float)).max() / fmt.lsb, HALF_A_STEP)
