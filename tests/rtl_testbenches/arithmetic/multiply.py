"""isac_multiply gives the exact signed product, however many limbs its operands have."""

import itertools

from rtl_testbenches.codes import corners, operands, signed
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

SMALL = [(2, 2), (2, 5), (5, 3), (5, 5)]
WIDE = [(18, 18), (19, 18), (18, 19), (35, 35), (36, 4), (3, 36), (53, 37)]  # an operand gains a limb at 19, 36 and 53
CASES = [{"A_W": a_w, "B_W": b_w} for a_w, b_w in SMALL + WIDE]
ON_7_SERIES = [(25, 18), (18, 26), (50, 18), (27, 27), (26, 37)]  # the wide input goes to a, or to b
CASES += [{"A_W": a_w, "B_W": b_w, "DSP_W": 25} for a_w, b_w in ON_7_SERIES]


def around_limbs(width):
    """The corners, and the codes at which a carry passes from one limb of 17 or 24 bits to the next."""
    limb_ends = [*range(17, width, 17), *range(24, width, 24)]
    borders = [sign * (1 << bits) + off for bits in limb_ends for sign in (-1, 1) for off in (-1, 0)]
    return corners(signed(width)) + [code for code in borders if code in signed(width)]


def check(rtl, parameters):
    a_w, b_w = parameters["A_W"], parameters["B_W"]
    dut = Dut(rtl, "isac_multiply", parameters, {"ce": 1, "a": a_w, "b": b_w}, {"p": a_w + b_w})
    factors = operands(signed(a_w), signed(b_w))
    factors += itertools.product(around_limbs(a_w), around_limbs(b_w))
    check_pipeline(dut, 2, [({"a": a, "b": b}, {"p": a * b}) for a, b in factors])
