"""isac_pair_rom gives the words at two addresses."""

import itertools
import random

from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

CASES = [{"WIDTH": 7, "DEPTH": depth, "IN_BLOCK": in_block} for depth in (2, 8) for in_block in (0, 1)]


def check(rtl, parameters):
    width, depth = parameters["WIDTH"], parameters["DEPTH"]
    words = random.Random(0).sample(range(1 << width), depth)
    address_w = (depth - 1).bit_length()
    inputs = {"ce": 1, "address_a": address_w, "address_b": address_w}
    files = {"knots.mem": "".join(f"{word:x}\n" for word in words)}
    dut = Dut(rtl, "isac_pair_rom", parameters, inputs, {"word_a": width, "word_b": width}, files=files)
    pairs = list(itertools.product(range(depth), repeat=2)) * 8
    check_pipeline(
        dut, 1, [({"address_a": a, "address_b": b}, {"word_a": words[a], "word_b": words[b]}) for a, b in pairs]
    )
