"""isac_pwl draws straight lines between the knots of one bank of its ROM."""

import itertools
import math
import random
from fractions import Fraction

from rtl_testbenches.arithmetic.spacing import knot_places, locate
from rtl_testbenches.codes import round_half_up, signed, unsigned
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

NAMES = ("IN_W", "KNOT_W", "STEP", "ZOOM", "FINE", "DROPPED", "BANKS", "BANK_W", "NUMBER")
ROWS = [
    (7, 8, 4, 2, 5, 0, 3, 2, -1),
    (7, 11, 6, 3, 7, 1, 1, 1, 0),
    (6, 5, 3, 0, 0, 2, 2, 1, 9),
    (5, 2, 3, 1, 9, 0, 4, 3, 10),
    (6, 19, 3, 3, 6, 1, 5, 3, 47),
    (5, 7, 1, 0, 0, 0, 9, 4, 3),  # deep enough for block RAM
    (2, 6, 2, 0, 0, 0, 1, 2, 99),
]
CASES = [dict(zip(NAMES, row, strict=True)) for row in ROWS]


def random_knots(rng, count, width):
    """The first segment has the steepest rise that there can be."""
    codes = signed(width)
    return [codes[0], codes[-1]] + [rng.choice(codes) for _ in range(count - 2)]


def check(rtl, parameters):
    in_w, knot_w, bank_w = parameters["IN_W"], parameters["KNOT_W"], parameters["BANK_W"]
    rng = random.Random(0)
    places = knot_places(parameters)
    banks = [random_knots(rng, len(places), knot_w) for _ in range(parameters["BANKS"])]

    number = parameters["NUMBER"]
    file = f"knots{number}.mem" if number >= 0 else "knots.mem"
    rom = "".join(f"{knot % (1 << knot_w):x}\n" for knots in banks for knot in knots)
    inputs = {"ce": 1, "x": in_w, "bank": bank_w}
    dut = Dut(rtl, "isac_pwl", parameters | {"KNOTS": len(places)}, inputs, {"y": knot_w}, files={file: rom})

    resolution = Fraction(1, 1 << (parameters["STEP"] - parameters["DROPPED"]))
    vectors = []
    for x, bank in itertools.product(unsigned(in_w), unsigned(bank_w)):
        knots = banks[min(bank, len(banks) - 1)]
        segment, share = locate(x, places)
        kept_share = math.floor(share / resolution) * resolution
        y = round_half_up(knots[segment] + (knots[segment + 1] - knots[segment]) * kept_share)
        vectors.append(({"x": x, "bank": bank}, {"y": y}))
    rng.shuffle(vectors)  # so that neighbouring clocks use different segments and banks
    check_pipeline(dut, 6, vectors)
