"""isac_map_cfar_bound rounds the scaled power up, and stops at 2^LEVEL_W."""

import itertools
import math
from fractions import Fraction

from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

POWER_W = 7
SCALES = (0, 1, 21, 18509, 32767)
CASES = [{"POWER_W": POWER_W, "LEVEL_W": level_w, "SCALE_FRAC": frac} for level_w, frac in [(7, 18), (9, 2), (7, 0)]]


def check(rtl, parameters):
    level_w = parameters["LEVEL_W"]
    dut = Dut(rtl, "isac_map_cfar_bound", parameters, {"ce": 1, "power": POWER_W, "scale": 15}, {"bound": level_w + 1})
    vectors = []
    for power, scale in itertools.product(range(2**POWER_W), SCALES):
        bound = math.ceil(Fraction(power * scale, 2 ** parameters["SCALE_FRAC"]))
        vectors.append(({"power": power, "scale": scale}, {"bound": min(bound, 2**level_w)}))
    check_pipeline(dut, 4, vectors)
