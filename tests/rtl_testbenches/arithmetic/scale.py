"""isac_scale multiplies by a constant below 1, and rounds half up."""

from fractions import Fraction

from rtl_testbenches.codes import round_half_up, unsigned
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [
    {"WIDTH": width, "FRAC": frac, "FACTOR": factor}
    for width, frac, factor in [(8, 7, 53), (6, 4, 15), (4, 1, 1), (3, 5, 0), (3, 6, 42)]
]


def check(rtl, parameters):
    width = parameters["WIDTH"]
    dut = Dut(rtl, "isac_scale", parameters, {"ce": 1, "x": width}, {"y": width})
    factor = Fraction(parameters["FACTOR"], 1 << parameters["FRAC"])
    check_pipeline(dut, 1, [({"x": x}, {"y": round_half_up(x * factor)}) for x in unsigned(width)])
