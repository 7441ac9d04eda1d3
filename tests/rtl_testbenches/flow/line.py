"""isac_line delays by DEPTH enabled clocks, in registers and in a memory."""

import random

from rtl_testbenches.player import Dut

CASES = [{"WIDTH": 6, "DEPTH": depth} for depth in (4, 5, 8, 9)]


def check(rtl, parameters):
    dut = Dut(rtl, "isac_line", parameters, {"rst": 1, "ce": 1, "d": 6}, {"q": 6})
    rng = random.Random(0)
    clocks = [{"rst": int(clock == 0), "ce": int(rng.random() < 0.7), "d": rng.getrandbits(6)} for clock in range(200)]
    taken = []
    for clock, ports in enumerate(dut.play(clocks)[1:], start=1):
        if len(taken) >= parameters["DEPTH"]:
            assert ports["q"] == taken[-parameters["DEPTH"]], f"clock {clock}: q is {ports['q']}, after {taken}"
        if ports["ce"]:
            taken.append(ports["d"])
