"""isac_fft_product gives the exact product with a twiddle, from three real products or from four."""

import cmath

from rtl_testbenches.codes import operands, pair, signed
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [
    {"A_W": a_w, "TWIDDLE_W": twiddle_w, "DSP_W": dsp_w}
    for a_w, twiddle_w, dsp_w in [(4, 5, 18), (18, 18, 18), (25, 24, 18), (24, 18, 25)]  # the second takes four
]
ANGLES = 24
"""They include the diagonals, where the sums of a twiddle's parts are largest."""


def check(rtl, parameters):
    a_w, twiddle_w = parameters["A_W"], parameters["TWIDDLE_W"]
    p_w = a_w + twiddle_w + 1
    dut = Dut(rtl, "isac_fft_product", parameters, {"ce": 1, "a": 2 * a_w, "twiddle": 2 * twiddle_w}, {"p": 2 * p_w})
    vectors = []
    for number, (i, q) in enumerate(operands(signed(a_w), signed(a_w)) * 3):
        twiddle = cmath.rect(1 << (twiddle_w - 2), 2 * cmath.pi * number / ANGLES)
        c, d = round(twiddle.real), round(twiddle.imag)
        inputs = {"a": pair(i, q, a_w), "twiddle": pair(c, d, twiddle_w)}
        vectors.append((inputs, {"p": pair(i * c - q * d, i * d + q * c, p_w)}))
    check_pipeline(dut, 4, vectors)
