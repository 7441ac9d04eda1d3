"""The front end against the float demodulator."""

import numpy as np

from hdl_tb.gain import check_scaled_sqnr
from hdl_tb.scoreboard import as_complex, mean_power
from refmodel.analysis.rounding_noise import front_end_noise
from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.design import Design
from refmodel.golden.ofdm import demodulate
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Case
from refmodel.stream.long_frames import sample_frames


def adc_frames(design: Design, samples: Beats) -> np.ndarray:
    """Typical traffic as complex codes (frames, prefix + N), without what a long prefix adds."""
    return sample_frames(design.descriptor(FrontEndCore).ports["s_axis"], samples) @ [1, 1j]


def float_subcarriers(design: Design, samples: Beats) -> tuple[np.ndarray, float]:
    """Complex subcarriers (frames, K) in the front end's codes, and the error power that its word lengths predict."""
    ofdm = design.spec.ofdm
    frames = adc_frames(design, samples)
    scale = design.front_end.gain * ofdm.fft_size / np.sqrt(ofdm.grid.used)
    return demodulate(ofdm, frames) * scale, front_end_noise(design, mean_power(frames))


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """The error's power, against what the word lengths predict."""
    expected, noise = float_subcarriers(design, case.inputs["s_axis"])
    return check_scaled_sqnr(as_complex(got["m_axis"], design.front_end.grid.used), expected, noise, gain)
