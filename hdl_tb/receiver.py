"""The receiver's LLRs against exact float LLRs of the same subcarriers."""

from hdl_tb.demapper import SPARE_LOSS, check_llrs
from hdl_tb.scoreboard import as_complex, mean_power
from refmodel.analysis.rounding_noise import front_end_noise
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Traffic
from refmodel.design import Design


def check(design: Design, case: Case, got: Traffic) -> str:
    block = design.equalizer
    tap = abs(block.tap_format.complex_values(case.inputs["s_axis_taps"].data)).max()
    samples = as_complex(case.inputs["s_axis"], design.spec.ofdm.prefix + design.fft.size)
    rounding = front_end_noise(design, mean_power(samples)) + design.front_end.gain**2 * design.fft.size / 6
    # Added noise costs each bit at most about its share of the channel's.
    share = rounding * (tap * block.input_format.lsb) ** 2 * 10 ** (max(design.spec.bank_snrs_db) / 10)
    return check_llrs(design, case, got["m_axis_fec"], SPARE_LOSS + design.demapper.bits * share)


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis_fec", design.spec.ofdm.prefix + design.fft.size
