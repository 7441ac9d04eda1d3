"""The FFT against numpy."""

import numpy as np

from hdl_tb.scoreboard import as_complex, check_sqnr, mean_power
from refmodel.analysis.rounding_noise import fft_noise
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    x = as_complex(case.inputs["s_axis"], design.fft.size)
    noise = fft_noise(design.fft, mean_power(x))
    return check_sqnr(as_complex(got["m_axis"], design.fft.size), design.fft.gain * np.fft.fft(x), noise)


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", len(case.inputs["s_axis"].frames()[0])
