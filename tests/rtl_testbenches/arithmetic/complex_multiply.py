"""isac_complex_multiply gives the exact product a b, or a conj(b)."""

from rtl_testbenches.codes import operands, pair, signed
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [
    {"A_W": 3, "B_W": 2, "CONJUGATE": 0},
    {"A_W": 2, "B_W": 3, "CONJUGATE": 1},
    {"A_W": 24, "B_W": 18, "CONJUGATE": 0},
]


def check(rtl, parameters):
    a_w, b_w = parameters["A_W"], parameters["B_W"]
    p_w = a_w + b_w + 1
    dut = Dut(rtl, "isac_complex_multiply", parameters, {"ce": 1, "a": 2 * a_w, "b": 2 * b_w}, {"p": 2 * p_w})
    vectors = []
    for a_i, a_q, b_i, b_q in operands(signed(a_w), signed(a_w), signed(b_w), signed(b_w)):
        inputs = {"a": pair(a_i, a_q, a_w), "b": pair(b_i, b_q, b_w)}
        factor_q = -b_q if parameters["CONJUGATE"] else b_q
        real = a_i * b_i - a_q * factor_q
        imaginary = a_q * b_i + a_i * factor_q
        vectors.append((inputs, {"p": pair(real, imaginary, p_w)}))
    check_pipeline(dut, 3, vectors)
