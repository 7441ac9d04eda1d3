"""The modulator against the float one."""

import numpy as np

from hdl_tb.gain import check_scaled_sqnr
from hdl_tb.scoreboard import as_complex, mean_power
from refmodel.analysis.rounding_noise import modulator_noise
from refmodel.design import Design
from refmodel.golden.ofdm import modulate_stream
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Case


def check_samples(
    design: Design, symbols: np.ndarray, got: Beats, counted: np.ndarray | None = None, gain: float | None = None
) -> str:
    """The samples against those of the float modulator, for symbols as complex codes (frames, K).

    `counted` tells for each frame whether it is compared. By default all are.
    """
    modulator = design.modulator
    fmt = modulator.output_format
    samples = modulate_stream(design.spec.ofdm, symbols) * modulator.gain * np.sqrt(modulator.grid.used)
    expected = samples.real.clip(fmt.min, fmt.max) + 1j * samples.imag.clip(fmt.min, fmt.max)
    noise = modulator_noise(design, mean_power(symbols))
    frame_of_beat = np.cumsum(got.last) - got.last
    kept = np.ones(len(got), bool) if counted is None else counted[frame_of_beat]
    if gain is not None:
        kept &= expected == samples  # lanes of another width saturate elsewhere
    return check_scaled_sqnr(as_complex(got, len(got))[0, kept], expected[kept], noise, gain)


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """The error's power, against what the word lengths predict."""
    symbols = as_complex(case.inputs["s_axis"], design.modulator.grid.used)
    return check_samples(design, symbols, got["m_axis"], gain=gain)
