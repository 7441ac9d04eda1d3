"""The FFT against numpy."""

import numpy as np

from hdl_tb.gain import check_scaled_sqnr
from hdl_tb.scoreboard import as_complex, mean_power
from refmodel.analysis.rounding_noise import fft_noise
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """The error's power, against what the word lengths predict. A user's core may have another `gain`."""
    fft = design.fft
    samples = as_complex(case.inputs["s_axis"], fft.size)
    noise = fft_noise(fft, mean_power(samples))
    over_ours = None if gain is None else gain / fft.gain
    return check_scaled_sqnr(as_complex(got["m_axis"], fft.size), fft.gain * np.fft.fft(samples), noise, over_ours)
