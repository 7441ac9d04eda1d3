"""The Doppler filter against the float one, in amplitude."""

import numpy as np

from hdl_tb.gain import check_scaled_powers
from hdl_tb.scoreboard import as_complex, mean_power
from refmodel.analysis.rounding_noise import map_noise
from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.design import Design
from refmodel.golden.radar.range_doppler import doppler_spectrum
from refmodel.stream.beats import Traffic
from refmodel.stream.core import Case


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """The error's power, against what the word lengths predict."""
    block = design.descriptor(DopplerCore).model
    profiles = as_complex(case.inputs["s_axis"], block.columns).reshape(-1, block.symbols, block.columns)
    spectra = np.array([doppler_spectrum(each * block.input_format.lsb, design.spec.doppler) for each in profiles])
    rows = (block.velocity_bins + block.symbols // 2) % block.symbols
    expected = abs(spectra[:, rows]).swapaxes(1, 2)

    fmt = block.output_format
    power = fmt.values(got["m_axis"].data).reshape(expected.shape)
    return check_scaled_powers(power, expected**2, map_noise(design, mean_power(spectra)), fmt.lsb, gain)
