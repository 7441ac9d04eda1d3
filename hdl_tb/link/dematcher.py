"""The dematcher against a plain matcher."""

from hdl_tb.link.matcher import check_blocks, profiles_of
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic) -> str:
    """The data that came out, against the letters that went in."""
    return check_blocks(design, got["m_axis"], case.inputs["s_axis"], profiles_of(case))
