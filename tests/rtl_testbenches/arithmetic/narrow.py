"""isac_narrow rounds half to even, and saturates."""

from rtl_testbenches.codes import corners, narrowed, operands, signed
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

SMALL = [(7, 2, 4), (7, 0, 4), (7, 1, 2), (7, 3, 4), (7, 4, 6), (5, 0, 5), (4, 0, 7), (4, 4, 2), (3, 5, 3), (2, 1, 2)]
WIDE = [(45, 16, 24), (70, 34, 33)]
CASES = [
    {"IN_W": in_w, "SHIFT": shift, "OUT_W": out_w, "SYMMETRIC": symmetric}
    for in_w, shift, out_w in SMALL + WIDE
    for symmetric in (0, 1)
]


def near_ties(shift, out_w):
    """The inputs at and beside the half above and below each corner of the output."""
    half = (1 << shift) // 2
    return [
        (code << shift) + tie + off for code in corners(signed(out_w)) for tie in (-half, half) for off in (-1, 0, 1)
    ]


def check(rtl, parameters):
    in_w, shift, out_w = parameters["IN_W"], parameters["SHIFT"], parameters["OUT_W"]
    dut = Dut(rtl, "isac_narrow", parameters, {"ce": 1, "d": in_w}, {"q": out_w, "saturated": 1})
    values = [d for (d,) in operands(signed(in_w))]
    values += [d for d in near_ties(shift, out_w) if d in signed(in_w)]
    vectors = []
    for d in values:
        q, saturated = narrowed(d, shift, out_w, is_symmetric=parameters["SYMMETRIC"] == 1)
        vectors.append(({"d": d}, {"q": q, "saturated": saturated}))
    check_pipeline(dut, 2, vectors)
