"""The mapper against the float constellation."""

import numpy as np

from hdl_tb.gain import check_rounded_once
from hdl_tb.scoreboard import HALF_A_STEP, at_most
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """I and Q of every point that is ever sent are rounded once."""
    fmt = design.mapper.output_format
    labels = case.inputs["s_axis"].data[:, 0]
    profiles = case.inputs["s_axis"].user
    ideal = [profile.transmitted(profile.trained.points).normalized() for profile in design.profiles]
    points = np.array([design.mapper.filled(each.points) for each in ideal])[profiles, labels]
    is_sent = np.array([design.mapper.filled(each.probabilities > 0) for each in ideal])[profiles, labels]

    if gain is not None:
        exact = np.stack([points.real, points.imag], axis=-1) / fmt.lsb
        ours = design.mapper(labels, profiles)
        return check_rounded_once(got["m_axis"].data[is_sent], exact[is_sent], ours[is_sent], gain)

    errors = (fmt.complex_values(got["m_axis"].data) - points)[is_sent]
    largest_error = abs(errors.view(float)).max() / fmt.lsb
    # To meet the kurtosis limit, a uniform constellation's scale may have been nudged by a step as well.
    nudge = max(0 if profile.matchers else each.spread for profile, each in zip(design.profiles, ideal, strict=True))
    return at_most("largest error in steps", largest_error, HALF_A_STEP + nudge)
