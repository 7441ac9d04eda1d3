"""isac_spacing says in which segment x lies, and how far along it."""

from bisect import bisect_right
from fractions import Fraction

from rtl_testbenches.codes import unsigned
from rtl_testbenches.pipeline import check_pipeline
from rtl_testbenches.player import Dut

# Among them: a knee between two coarse steps, no fine segment, only fine segments, and segments of one code.
LAYOUTS = [(7, 4, 2, 5), (6, 3, 0, 0), (5, 3, 1, 9), (6, 3, 3, 6), (4, 4, 1, 1), (1, 1, 0, 0)]
CASES = [{"IN_W": in_w, "STEP": step, "ZOOM": zoom, "FINE": fine} for in_w, step, zoom, fine in LAYOUTS]


def knot_places(parameters):
    """The x of every knot, up to the first that lies past the largest x."""
    coarse = 1 << parameters["STEP"]
    fine = coarse >> parameters["ZOOM"]
    places = [0]
    while places[-1] < 1 << parameters["IN_W"]:
        is_fine = len(places) <= parameters["FINE"]
        places.append(places[-1] + (fine if is_fine else coarse))
    return places


def locate(x, places):
    """The number of the segment that holds x, and the share of it that lies below x."""
    segment = bisect_right(places, x) - 1
    return segment, Fraction(x - places[segment], places[segment + 1] - places[segment])


def check(rtl, parameters):
    in_w, step = parameters["IN_W"], parameters["STEP"]
    places = knot_places(parameters)
    out_w = len(places).bit_length() + step
    sizes = {"KNOTS": len(places), "OUT_W": out_w}
    dut = Dut(rtl, "isac_spacing", parameters | sizes, {"ce": 1, "x": in_w}, {"position": out_w})
    vectors = []
    for x in unsigned(in_w):
        segment, share = locate(x, places)
        vectors.append(({"x": x}, {"position": int((segment + share) * (1 << step))}))
    check_pipeline(dut, 1, vectors)
