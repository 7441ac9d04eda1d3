"""The modulator against the float one."""

import numpy as np

from hdl_tb.scoreboard import as_complex, check_sqnr, mean_power
from refmodel.analysis.rounding_noise import modulator_noise
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Beats, Traffic
from refmodel.design import Design
from refmodel.golden import ofdm


def check_samples(design: Design, symbols: np.ndarray, got: Beats) -> str:
    block = design.modulator
    reference = ofdm.modulate(design.spec.ofdm, symbols) * block.gain * block.subcarriers**0.5
    reference = reference.view(float).clip(block.output_format.min, block.output_format.max).view(complex)
    noise = modulator_noise(design, mean_power(symbols))
    return check_sqnr(as_complex(got, reference.shape[-1]), reference, noise)


def check(design: Design, case: Case, got: Traffic) -> str:
    return check_samples(design, as_complex(case.inputs["s_axis"], design.modulator.subcarriers), got["m_axis"])


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", design.spec.ofdm.prefix + design.fft.size
