"""The front end against the float demodulator."""

import numpy as np

from hdl_tb.scoreboard import as_complex, check_sqnr, mean_power
from refmodel.analysis.rounding_noise import front_end_noise
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Beats, Traffic
from refmodel.design import Design
from refmodel.golden import ofdm


def float_subcarriers(design: Design, samples: Beats) -> tuple[np.ndarray, float]:
    """In the front end's codes, with the error power that its word lengths predict."""
    block, x = design.front_end, as_complex(samples, design.spec.ofdm.prefix + design.fft.size)
    scale = block.gain * design.fft.size / block.subcarriers**0.5
    return ofdm.demodulate(design.spec.ofdm, x) * scale, front_end_noise(design, mean_power(x))


def check(design: Design, case: Case, got: Traffic) -> str:
    reference, noise = float_subcarriers(design, case.inputs["s_axis"])
    return check_sqnr(as_complex(got["m_axis"], design.front_end.subcarriers), reference, noise)


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", len(case.inputs["s_axis"].frames()[0])
