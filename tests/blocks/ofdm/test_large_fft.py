"""The FFT core at the size of the widest carrier."""

import pytest
from support import LUTS, exported

import refmodel
from refmodel.eda import cosim


@pytest.mark.long
def test_an_fft_of_4096_points_equals_its_model(tmp_path):
    design = refmodel.load(LUTS / "fr2-400mhz")
    assert design.fft.size == 4096
    (verdict,) = cosim.run(cosim.plan(exported(tmp_path, design), design, ["fft"], "verilator"))
    assert verdict.passed, verdict.failures
