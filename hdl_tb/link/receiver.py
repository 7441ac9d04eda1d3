"""The receiver's LLRs against exact float LLRs of the same subcarriers."""

from hdl_tb.link.demapper import SPARE_LOSS, check_llrs
from hdl_tb.ofdm.front_end import adc_frames
from hdl_tb.scoreboard import mean_power
from refmodel.analysis.rounding_noise import front_end_noise
from refmodel.design import Design
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case

_ADC_ROUNDING = 1 / 6
"""The error power of rounding I and Q, in squared codes."""


def check_receiver(design: Design, case: Case, got: Traffic, channel_noise: float) -> str:
    """As for the demapper, with room for the noise that the ADC and the front end add by rounding.

    `channel_noise` is the least that any subcarrier has, in squared codes of the front end's output.
    """
    ofdm = design.spec.ofdm
    samples = adc_frames(design, case.inputs["s_axis"])
    adc_noise = _ADC_ROUNDING * design.front_end.gain**2 * ofdm.fft_size
    rounding_noise = front_end_noise(design, mean_power(samples)) + adc_noise
    # Added noise costs each bit at most about its share of the channel's.
    rounding_loss = design.demapper.bits * rounding_noise / channel_noise
    return check_llrs(design, case, got["m_axis_fec"], SPARE_LOSS + rounding_loss)


def check(design: Design, case: Case, got: Traffic) -> str:
    """The taps say how large a symbol is among the subcarriers' codes."""
    assert case.truth is not None
    equalizer = design.equalizer
    largest_tap = abs(equalizer.tap_format.complex_values(case.inputs["s_axis_taps"].data)).max()
    symbol_in_codes = 1 / (largest_tap * equalizer.input_format.lsb)
    return check_receiver(design, case, got, symbol_in_codes**2 * 10 ** (-case.truth.snr_db.max() / 10))
