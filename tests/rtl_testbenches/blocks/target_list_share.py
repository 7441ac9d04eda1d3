"""isac_target_list_share divides one drop by both, each limited to 15 dB."""

import itertools

from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CODE_W = 13
CASES = [{"CODE_W": CODE_W, "SHARE_W": 8}]
DROPS = [0, 1, 2, 85, 127, 400, 639, 640, 641, 2048, 2049, 6000]


def check(rtl, parameters):
    inputs = {"ce": 1, "earlier": CODE_W, "peak": CODE_W, "later": CODE_W}
    dut = Dut(rtl, "isac_target_list_share", parameters, inputs, {"share": 8})
    vectors = []
    for number, (before, after) in enumerate(itertools.product(DROPS, DROPS)):
        peak = 6000 + number
        share = 256 * (min(before, 640) + 1) // (min(before, 640) + min(after, 640) + 2)
        vectors.append(({"earlier": peak - before, "peak": peak, "later": peak - after}, {"share": share}))
    check_pipeline(dut, 11, vectors)
