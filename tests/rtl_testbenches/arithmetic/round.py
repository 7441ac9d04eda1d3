"""isac_round rounds half to even, and wraps."""

from fractions import Fraction

from rtl_testbenches.codes import operands, signed
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [
    {"IN_W": in_w, "SHIFT": shift, "OUT_W": out_w}
    for in_w, shift, out_w in [(7, 2, 6), (7, 3, 3), (5, 0, 7), (3, 5, 2), (4, -2, 7), (4, -3, 5)]
]


def check(rtl, parameters):
    in_w = parameters["IN_W"]
    dut = Dut(rtl, "isac_round", parameters, {"ce": 1, "d": in_w}, {"q": parameters["OUT_W"]})
    step = Fraction(2) ** parameters["SHIFT"]
    check_pipeline(dut, 1, [({"d": d}, {"q": round(d / step)}) for (d,) in operands(signed(in_w))])
