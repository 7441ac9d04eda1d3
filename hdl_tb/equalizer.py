"""The equalizer against the float product."""

from hdl_tb.scoreboard import at_most
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    block, out = design.equalizer, design.equalizer.output_format
    y = block.input_format.complex_values(case.inputs["s_axis"].data)
    product = y * block.tap_format.complex_values(case.inputs["s_axis_taps"].data) / out.lsb
    error = abs(got["m_axis"].data.ravel() - product.view(float).clip(out.min, out.max)).max()
    return at_most("largest error in steps", error, 0.5 + 1e-6)


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", len(case.inputs["s_axis"].frames()[0])
