"""isac_delay gives its input DEPTH enabled clocks later."""

import random

from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [{"WIDTH": width, "DEPTH": depth} for width, depth in [(1, 1), (3, 2), (8, 5)]]


def check(rtl, parameters):
    width = parameters["WIDTH"]
    dut = Dut(rtl, "isac_delay", parameters, {"ce": 1, "d": width}, {"q": width})
    rng = random.Random(1)
    words = [rng.getrandbits(width) for _ in range(100)]
    check_pipeline(dut, parameters["DEPTH"], [({"d": word}, {"q": word}) for word in words])
