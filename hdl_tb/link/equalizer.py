"""The equalizer against the float product."""

from hdl_tb.gain import check_rounded_once
from hdl_tb.scoreboard import HALF_A_STEP, at_most
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """I and Q are each rounded once."""
    equalizer = design.equalizer
    fmt = equalizer.output_format
    subcarriers = equalizer.input_format.complex_values(case.inputs["s_axis"].data)
    taps = equalizer.tap_format.complex_values(case.inputs["s_axis_taps"].data)
    product_in_steps = subcarriers * taps / fmt.lsb
    expected = product_in_steps.view(float).clip(fmt.min, fmt.max)
    if gain is not None:
        fits = expected == product_in_steps.view(float)  # lanes of another width saturate elsewhere
        ours = equalizer(case.inputs["s_axis"].data, case.inputs["s_axis_taps"].data).ravel()
        return check_rounded_once(got["m_axis"].data.ravel()[fits], expected[fits], ours[fits], gain)

    error = abs(got["m_axis"].data.ravel() - expected).max()
    return at_most("largest error in steps", error, HALF_A_STEP)
