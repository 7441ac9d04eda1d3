"""isac_lerp interpolates, and rounds half up."""

from fractions import Fraction

from rtl_testbenches.codes import operands, round_half_up, signed, unsigned
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

# A fraction of more than 4 bits takes a multiplier.
CASES = [{"WIDTH": width, "FRACTION_W": bits} for width, bits in [(4, 1), (3, 4), (2, 5), (11, 3), (19, 9)]]


def check(rtl, parameters):
    width, fraction_w = parameters["WIDTH"], parameters["FRACTION_W"]
    inputs = {"ce": 1, "left": width, "right": width, "fraction": fraction_w}
    dut = Dut(rtl, "isac_lerp", parameters, inputs, {"y": width})
    vectors = []
    for left, right, fraction in operands(signed(width), signed(width), unsigned(fraction_w)):
        y = round_half_up(left + (right - left) * Fraction(fraction, 1 << fraction_w))
        vectors.append(({"left": left, "right": right, "fraction": fraction}, {"y": y}))
    check_pipeline(dut, 3, vectors)
