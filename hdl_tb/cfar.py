"""The CFAR against the float one, on the same powers."""

import numpy as np

from hdl_tb.scoreboard import at_most, check_detections
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import DETECTED, Beats, Traffic
from refmodel.design import Design
from refmodel.golden import radar
from refmodel.golden.detection import cfar_factors


def check_decisions(design: Design, power: np.ndarray, got: Beats, noise: float = 0.0) -> str:
    """The margin is the factor's rounding, and 5 standard deviations of the error in the cell and in its threshold."""
    spec, fmt = design.spec, design.cfar.output_format
    factors = cfar_factors(spec.ofdm, spec.radar, spec.cfar)
    threshold = radar.thresholds(power, spec.cfar, *factors)
    margin = np.sqrt(threshold.clip(0)) * design.cfar.factor_format.lsb / min(factors) + 1e-7 * power.max() ** 0.5
    margin += 5 * noise**0.5 * (1 + (max(factors) * spec.cfar.window) ** 0.5)
    levels = np.sqrt(fmt.values(got.data[:, 0])).reshape(power.shape)
    error = abs(levels - np.sqrt(threshold.clip(0, fmt.max * fmt.lsb))) / (margin + fmt.lsb**0.5)
    decisions = check_detections((got.user & DETECTED).reshape(power.shape) > 0, power, threshold, margin)
    return f"{decisions}; {at_most('threshold error in margins', error.max(), 1)}"


def check(design: Design, case: Case, got: Traffic) -> str:
    power = design.cfar.input_format.values(case.inputs["s_axis"].data).reshape(-1, design.cfar.size)
    return check_decisions(design, power, got["m_axis"])


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", len(case.inputs["s_axis"].frames()[0])
