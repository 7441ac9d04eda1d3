"""isac_valid gives its input DEPTH enabled clocks later, and a reset clears it even in a stall."""

import random

from rtl_testbenches.player import Dut

CASES = [{"DEPTH": depth} for depth in (0, 1, 2, 5)]


def check(rtl, parameters):
    depth = parameters["DEPTH"]
    dut = Dut(rtl, "isac_valid", parameters, {"rst": 1, "ce": 1, "d": 1}, {"q": 1})
    rng = random.Random(0)
    clocks = [dut.junk(rng) | {"rst": int(number == 0 or rng.random() < 0.05)} for number in range(600)]

    taken = [0] * depth
    for number, ports in enumerate(dut.play(clocks)[1:], start=1):
        expected = taken[-depth] if depth else ports["d"]
        assert ports["q"] == expected, f"clock {number}: q is {ports['q']}, and not {expected}"
        if ports["rst"]:
            taken = [0] * depth
        elif ports["ce"]:
            taken.append(ports["d"])
