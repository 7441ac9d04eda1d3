"""isac_complex_narrow narrows I and Q, and says whether either saturated."""

from rtl_testbenches.codes import narrowed, operands, pair, signed
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [{"IN_W": 5, "SHIFT": 1, "OUT_W": 3}, {"IN_W": 24, "SHIFT": 7, "OUT_W": 16}]


def check(rtl, parameters):
    in_w, shift, out_w = parameters["IN_W"], parameters["SHIFT"], parameters["OUT_W"]
    dut = Dut(rtl, "isac_complex_narrow", parameters, {"ce": 1, "d": 2 * in_w}, {"q": 2 * out_w, "saturated": 1})
    vectors = []
    for wide_i, wide_q in operands(signed(in_w), signed(in_w)):
        i, i_saturated = narrowed(wide_i, shift, out_w)
        q, q_saturated = narrowed(wide_q, shift, out_w)
        outputs = {"q": pair(i, q, out_w), "saturated": i_saturated or q_saturated}
        vectors.append(({"d": pair(wide_i, wide_q, in_w)}, outputs))
    check_pipeline(dut, 2, vectors)
