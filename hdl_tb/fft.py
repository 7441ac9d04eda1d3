"""The FFT against numpy."""

import numpy as np

from hdl_tb.scoreboard import as_complex, check_sqnr, mean_power
from refmodel.analysis.rounding_noise import fft_noise
from refmodel.cores.common.core import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design

_SCALED_ROUNDING = 2.0
"""The error power that an FFT adds by rounding to its output's step in every stage: about one step in I and in Q."""


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """The error's power, against what the word lengths predict. A user's core may have another `gain`."""
    fft = design.fft
    samples = as_complex(case.inputs["s_axis"], fft.size)
    noise = fft_noise(fft, mean_power(samples))
    if gain is None:
        gain = fft.gain
    else:
        noise = noise * (gain / fft.gain) ** 2 + _SCALED_ROUNDING
    return check_sqnr(as_complex(got["m_axis"], fft.size), gain * np.fft.fft(samples), noise)
