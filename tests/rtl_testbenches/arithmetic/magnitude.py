"""isac_magnitude gives |x|, and counts the most negative code as its neighbour."""

from rtl_testbenches.codes import signed
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [{"WIDTH": width} for width in (2, 3, 8)]


def check(rtl, parameters):
    width = parameters["WIDTH"]
    dut = Dut(rtl, "isac_magnitude", parameters, {"ce": 1, "x": width}, {"size": width - 1})
    largest = max(signed(width))
    check_pipeline(dut, 1, [({"x": x}, {"size": min(abs(x), largest)}) for x in signed(width)])
