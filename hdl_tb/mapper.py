"""The mapper against the float constellation."""

import numpy as np

from hdl_tb.scoreboard import at_most
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    labels, fmt = case.inputs["s_axis"], design.mapper.output_format
    ideal = [profile.transmitted(profile.trained.points).normalized() for profile in design.profiles]
    points = np.array([each.points for each in ideal])[labels.user, labels.data[:, 0]]
    sent = np.array([each.probabilities > 0 for each in ideal])[labels.user, labels.data[:, 0]]
    error = abs((fmt.complex_values(got["m_axis"].data) - points)[sent].view(float)).max() / fmt.lsb
    # Half a step of rounding; a uniform constellation's scale may be nudged by a step as well.
    return at_most("largest error in steps", error, 0.5 + 1e-6 + (0 if design.ccdms else ideal[0].spread))


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", len(case.inputs["s_axis"].frames()[0])
