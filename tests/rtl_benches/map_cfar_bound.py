"""isac_map_cfar_bound rounds the scaled power up, and stops at 2^LEVEL_W."""

import math
from fractions import Fraction

from rtl_benches.pipeline import check_pipeline
from rtl_benches.player import Dut

POWER_W = 7
CASES = [
    {"POWER_W": POWER_W, "LEVEL_W": level_w, "SCALE_FRAC": frac, "SCALE": scale}
    for level_w, frac, scale in [(7, 18, 18509), (9, 2, 21), (7, 0, 32767)]
]


def check(rtl, parameters):
    level_w = parameters["LEVEL_W"]
    dut = Dut(rtl, "isac_map_cfar_bound", parameters, {"ce": 1, "power": POWER_W}, {"bound": level_w + 1})
    scale = Fraction(parameters["SCALE"], 2 ** parameters["SCALE_FRAC"])
    vectors = [({"power": power}, {"bound": min(math.ceil(power * scale), 2**level_w)}) for power in range(2**POWER_W)]
    check_pipeline(dut, 4, vectors)
