"""isac_period marks the first symbol after a reset, and every PERIODth after it or after one that was long."""

import random

from rtl_testbenches.player import Dut

CASES = [{"PERIOD": period} for period in (2, 3, 4, 7)]


def check(rtl, parameters):
    dut = Dut(rtl, "isac_period", parameters, {"rst": 1, "ends": 1, "was_long": 1}, {"is_long": 1})
    rng = random.Random(0)
    clocks = [
        {"rst": int(clock == 0 or rng.random() < 0.02), "ends": rng.getrandbits(1), "was_long": int(rng.random() < 0.1)}
        for clock in range(1500)
    ]

    since_long = 0
    for clock, ports in enumerate(dut.play(clocks)[1:], start=1):
        expected = int(since_long % parameters["PERIOD"] == 0)
        assert ports["is_long"] == expected, f"clock {clock}: is_long is {ports['is_long']}, {since_long} symbols on"
        if ports["rst"]:
            since_long = 0
        elif ports["ends"]:
            since_long = 1 if ports["was_long"] else since_long + 1
