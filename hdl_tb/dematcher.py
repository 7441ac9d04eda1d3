"""The dematcher against a plain matcher."""

from hdl_tb.matcher import check_blocks, profiles_of
from refmodel.cores.common.core import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    """The data that came out, against the letters that went in."""
    return check_blocks(design, got["m_axis"], case.inputs["s_axis"], profiles_of(case))
