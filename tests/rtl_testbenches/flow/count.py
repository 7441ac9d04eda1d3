"""isac_count tells the last beat of each round."""

import random

from rtl_testbenches.player import Dut

CASES = [{"COUNT": count} for count in (1, 2, 4, 7)]


def check(rtl, parameters):
    dut = Dut(rtl, "isac_count", parameters, {"rst": 1, "ce": 1}, {"is_last": 1})
    rng = random.Random(0)
    clocks = [{"rst": int(clock == 0 or rng.random() < 0.02), "ce": rng.getrandbits(1)} for clock in range(500)]
    beats = 0
    for clock, ports in enumerate(dut.play(clocks)[1:], start=1):
        assert ports["is_last"] == ((beats + 1) % parameters["COUNT"] == 0), f"clock {clock}: wrong after {beats} beats"
        beats = 0 if ports["rst"] else beats + ports["ce"]
