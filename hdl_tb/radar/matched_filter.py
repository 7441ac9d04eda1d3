"""The matched filter against the float one, in amplitude."""

import numpy as np

from hdl_tb.gain import check_scaled_powers
from hdl_tb.scoreboard import as_complex, mean_power
from refmodel.analysis.rounding_noise import profile_noise
from refmodel.design import Design
from refmodel.golden.radar import one_symbol
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def float_power(design: Design, rx: np.ndarray, case: Case, rx_noise: float = 0.0) -> tuple[np.ndarray, float]:
    """The powers' values (frames, N), and the error power in their amplitudes that the word lengths predict.

    `rx` holds the received subcarriers as complex codes (frames, K), which already have an error power of `rx_noise`.
    """
    block = design.matched_filter
    tx = as_complex(case.inputs["s_axis_symbols"], block.grid.used)
    taper = one_symbol.window(design.spec.radar, block.grid.used)
    power = one_symbol.matched_filter(rx * block.input_format.lsb, tx * block.symbol_format.lsb, taper, design.fft.size)
    return power, profile_noise(design, mean_power(rx), mean_power(tx), rx_noise)


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """The error's power, against what the word lengths predict."""
    rx = as_complex(case.inputs["s_axis"], design.matched_filter.grid.used)
    expected, noise = float_power(design, rx, case)
    fmt = design.matched_filter.output_format
    power = fmt.values(got["m_axis"].data).reshape(expected.shape)
    return check_scaled_powers(power, expected, noise, fmt.lsb, gain)
