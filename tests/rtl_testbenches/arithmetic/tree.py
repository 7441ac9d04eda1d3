"""isac_tree gives the sum, or the least, of any number of words."""

import random

from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

WIDTH = 3
CASES = [
    {"COUNT": count, "WIDTH": WIDTH, "LEAST": least, "OUT_W": WIDTH if least else WIDTH + (count - 1).bit_length()}
    for count, least in [(2, 1), (4, 0), (5, 0), (5, 1)]
]


def check(rtl, parameters):
    count = parameters["COUNT"]
    dut = Dut(rtl, "isac_tree", parameters, {"ce": 1, "words": count * WIDTH}, {"result": parameters["OUT_W"]})
    rng = random.Random(0)
    rows = [[7] * count] + [[rng.getrandbits(WIDTH) for _ in range(count)] for _ in range(200)]
    combine = min if parameters["LEAST"] else sum
    vectors = [
        ({"words": sum(word << WIDTH * i for i, word in enumerate(row))}, {"result": combine(row)}) for row in rows
    ]
    check_pipeline(dut, (count - 1).bit_length(), vectors)
