"""The whole radar path against the float one, from the same samples."""

import numpy as np

from hdl_tb.cfar import check_decisions
from hdl_tb.front_end import float_subcarriers
from hdl_tb.matched_filter import float_power
from hdl_tb.scoreboard import check_sqnr
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    subcarriers, rx_noise = float_subcarriers(design, case.inputs["s_axis"])
    power, noise = float_power(design, subcarriers, case, rx_noise)
    values = design.cfar.input_format.values(got["m_axis"].data[:, 1]).reshape(power.shape)
    return (
        f"{check_sqnr(np.sqrt(values), np.sqrt(power), noise)}; {check_decisions(design, power, got['m_axis'], noise)}"
    )


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", len(case.inputs["s_axis"].frames()[0])
