"""The CFAR against the float one, on the same powers."""

import numpy as np

from hdl_tb.scoreboard import at_most, check_detections
from refmodel.analysis.radar.decision_margins import cfar_share
from refmodel.analysis.radar.float_radar import float_factors, float_thresholds
from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.profile_field import frame_profiles
from refmodel.design import Design
from refmodel.stream.beats import DETECTED, Beats, Traffic
from refmodel.stream.core import Case

_SIGMAS = 5
_FLOAT_ERROR = 1e-7
"""Of the float model's running sums, as a share of the largest amplitude."""


def check_decisions(design: Design, power: np.ndarray, profiles: np.ndarray, got: Beats, noise: float = 0.0) -> str:
    """Thresholds and decisions against those of the float powers (frames, N), each frame with its profile.

    `noise` is the predicted error power in a cell's amplitude. The margin, in amplitude too, is what the factor may be
    off by, and 5 standard deviations of the error in the cell and in its threshold.
    """
    spec = design.spec
    fmt = design.cfar.output_format
    largest_factor = np.array([[max(float_factors(design, profile))] for profile in profiles])
    threshold = np.array([float_thresholds(design, *frame) for frame in zip(power, profiles, strict=True)])

    factor_error = np.sqrt(threshold.clip(0)) * cfar_share(design)
    is_ordered = design.cfar.rank is not None
    cell_sigma = np.sqrt(noise)
    threshold_sigma = np.sqrt(noise * largest_factor * (1 if is_ordered else spec.cfar.window))
    margin = factor_error + _FLOAT_ERROR * np.sqrt(power.max()) + _SIGMAS * (cell_sigma + threshold_sigma)

    detected = (got.user & DETECTED).reshape(power.shape) > 0
    decisions = check_detections(detected, power, threshold, margin)
    if not got.data.size:  # a user's core may give only its decisions
        return decisions

    got_level = np.sqrt(fmt.values(got.data[:, 0])).reshape(power.shape)
    float_level = np.sqrt(threshold.clip(0, fmt.max * fmt.lsb))
    error_in_margins = abs(got_level - float_level) / (margin + np.sqrt(fmt.lsb))
    return f"{decisions}; {at_most('threshold error in margins', error_in_margins.max(), 1)}"


def check(design: Design, case: Case, got: Traffic) -> str:
    """The input is exact, so only the factor's error may move a decision."""
    power = design.cfar.input_format.values(case.inputs["s_axis"].data).reshape(-1, design.cfar.size)
    profiles = frame_profiles(design.descriptor(CfarCore).ports["s_axis"], case.inputs["s_axis"])
    return check_decisions(design, power, profiles, got["m_axis"])
