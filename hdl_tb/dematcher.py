"""The dematcher against the exact one in unbounded integers."""

from hdl_tb.matcher import block_period, check_ranks
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    return check_ranks(design, got["m_axis"], case.inputs["s_axis"], case.inputs["s_axis"])


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", block_period(design)
