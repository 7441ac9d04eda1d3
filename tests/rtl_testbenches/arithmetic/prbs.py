"""isac_prbs gives the sequence of its header, from any start."""

import random

from rtl_testbenches.player import Dut

CASES = [{"BITS": bits, "NUMBER_W": 3} for bits in (1, 16, 28)]
KEY = [0x1E3779B1 >> place & 1 for place in range(31)]
SEED_KEY = [0x2545F491 >> place & 1 for place in range(31)]


def sequence(number, seed):
    """Bit by bit."""
    odd = 2 * number + 1
    bits = [sum(KEY[place - shift] for shift in range(place + 1) if odd >> shift & 1) % 2 for place in range(31)]
    for shift in range(16):
        bits = [bit ^ (seed >> shift & SEED_KEY[place - shift]) for place, bit in enumerate(bits)]
    while True:
        bits.append(bits[0] ^ bits[3])
        yield bits.pop(0)


def check(rtl, parameters):
    count = parameters["BITS"]
    dut = Dut(rtl, "isac_prbs", parameters, {"ce": 1, "restarts": 1, "number": 3, "seed": 16}, {"bits": count})
    rng = random.Random(0)
    clocks = [dut.junk(rng) | {"restarts": int(rng.random() < 0.02)} for _ in range(800)]
    clocks[0] |= {"ce": 0}
    clocks[1] |= {"ce": 1, "restarts": 1}
    for clock, ports in enumerate(dut.play(clocks)):
        if not ports["ce"]:
            continue
        if ports["restarts"]:
            bits = sequence(ports["number"], clocks[clock - 1]["seed"])
        assert ports["bits"] == sum(next(bits) << place for place in range(count)), f"clock {clock}: wrong bits"
