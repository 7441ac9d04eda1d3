"""The matched filter against the float one, in amplitude."""

import numpy as np

from hdl_tb.scoreboard import as_complex, check_sqnr, mean_power
from refmodel.analysis.rounding_noise import profile_noise
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design
from refmodel.golden import radar


def float_power(design: Design, rx: np.ndarray, case: Case, rx_noise: float = 0.0) -> tuple[np.ndarray, float]:
    """From received subcarriers in codes: the power's values, and the error power that the word lengths predict."""
    block = design.matched_filter
    tx = as_complex(case.inputs["s_axis_symbols"], block.subcarriers)
    taper = radar.window(design.spec.radar, block.subcarriers)
    power = radar.matched_filter(rx * block.input_format.lsb, tx * block.symbol_format.lsb, taper, design.fft.size)
    return power, profile_noise(design, mean_power(rx), mean_power(tx), rx_noise)


def check(design: Design, case: Case, got: Traffic) -> str:
    power, noise = float_power(design, as_complex(case.inputs["s_axis"], design.front_end.subcarriers), case)
    values = design.matched_filter.output_format.values(got["m_axis"].data).reshape(power.shape)
    return check_sqnr(np.sqrt(values), np.sqrt(power), noise)


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", design.fft.size
