"""isac_cordic gives the radius and the angle of a point, to within what its steps and its rounding allow."""

import math

from rtl_testbenches.codes import list_parameter, operands, unsigned
from rtl_testbenches.pipeline import delayed_outputs
from rtl_testbenches.player import Dut

# With four steps, the turns end below zero near the x axis, and past a quarter turn near the y axis.
CASES = [{"WIDTH": width, "STEPS": steps} for width, steps in [(6, 1), (6, 4), (6, 6), (14, 4), (14, 13)]]
GUARD_BITS = 3


def turns_parameter(turns, width):
    """A list, with a quarter turn as 2^(width + GUARD_BITS)."""
    codes = [round(turn / (math.pi / 2) * 2 ** (width + GUARD_BITS)) for turn in turns]
    return list_parameter(codes)


def check(rtl, parameters):
    width, steps = parameters["WIDTH"], parameters["STEPS"]
    turns = [math.atan(2**-step) for step in range(steps)]
    gain = math.prod(1 / math.cos(turn) for turn in turns)
    inputs = {"ce": 1, "a": width - 1, "b": width - 1}
    outputs = {"radius": width + 1, "angle": width}
    dut = Dut(rtl, "isac_cordic", parameters | {"TURNS": turns_parameter(turns, width)}, inputs, outputs)

    drift = gain * math.sqrt(2) * steps / 2**GUARD_BITS  # each step cuts x and y by less than one guarded bit
    angle_unit = math.pi / 2 / 2**width
    points = [{"a": a, "b": b} for a, b in operands(unsigned(width - 1), unsigned(width - 1)) if a or b]
    for clock, index, ports in delayed_outputs(dut, steps + 1, points):
        a, b = points[index]["a"], points[index]["b"]
        said = f"clock {clock}: {a} + j{b} gave the radius {ports['radius']} and the angle {ports['angle']}"
        assert None not in (ports["radius"], ports["angle"]), said

        radius = gain * math.hypot(a, b)
        unturned = turns[-1] + drift / radius  # the angle that the last step may leave
        assert radius * math.cos(unturned) - drift - 1 <= ports["radius"] <= radius + drift, said
        assert abs(ports["angle"] * angle_unit - math.atan2(b, a)) <= unturned + 2 * angle_unit, said
