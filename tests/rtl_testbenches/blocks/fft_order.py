"""isac_fft_order gives the bins that are asked for, from every first bin, in one frame of memory or in two."""

import random
from collections import deque

from rtl_testbenches.player import Dut

SIZE = 8
WIDTH = 8
PERIOD = 3
FRAMES = 9
"""The places in the memory repeat after four."""
IN_PLACE = [(0, 8, 0), (5, 6, 0), (1, 3, 0), (6, 10, 0), (6, 10, 3), (8, 16, 0), (2, 10, 0)]
IN_TWO_FRAMES = [(7, 9, 0), (7, 2, 0), (8, 8, 1), (2, 12, 0), (3, 6, 0), (1, 8, 0)]
CASES = [
    {"SIZE": SIZE, "WIDTH": WIDTH, "FIRST": first, "COUNT": count, "EXTRA": extra, "PERIOD": PERIOD}
    for first, count, extra in IN_PLACE + IN_TWO_FRAMES
]
REVERSED = (0, 4, 2, 6, 1, 5, 3, 7)


def turns_and_bins(rng, parameters, most_pause):
    """What is written in each turn, or None; and the bins that must leave."""
    turns, owed = deque(), deque()
    for number in range(FRAMES):
        bins = rng.sample(range(1 << WIDTH), SIZE)
        turns += [bins[index] for index in REVERSED]
        turns += [None] * (max(parameters["COUNT"] - SIZE, 0) + rng.randint(0, most_pause))
        first = parameters["FIRST"] - parameters["EXTRA"] * (number % PERIOD == 0)
        owed += [bins[index % SIZE] for index in range(first, parameters["FIRST"] + parameters["COUNT"])]
    return turns, owed


def run(step, rng, parameters, most_pause, stall_chance):
    turns, owed = turns_and_bins(rng, parameters, most_pause)
    was_read = False
    for clock in range(20 * FRAMES * SIZE):
        turn = turns[0] if turns else None
        inputs = {"writing": int(turn is not None), "write_bin": rng.getrandbits(WIDTH) if turn is None else turn}
        ports = step(inputs | {"rst": 0, "write_flags": 0, "out_ce": int(rng.random() >= stall_chance)})
        if turns and ports["ce"]:
            turns.popleft()
        if ports["out_ce"]:
            if was_read:
                assert ports["ordered_s1"] == owed.popleft(), f"clock {clock}: a wrong bin left"
            was_read = ports["reading_s0"]
        if not owed:
            return
    raise AssertionError(f"{len(owed)} bins never left")


def check(rtl, parameters):
    inputs = {"rst": 1, "out_ce": 1, "writing": 1, "write_flags": 2, "write_bin": WIDTH}
    dut = Dut(rtl, "isac_fft_order", parameters, inputs, {"ce": 1, "reading_s0": 1, "ordered_s1": WIDTH})
    rng = random.Random(0)
    with dut.running() as step:
        for most_pause, stall_chance in [(0, 0), (0, 0.4), (3, 0.2)]:
            step(dut.junk(rng) | {"rst": 1})
            run(step, rng, parameters, most_pause, stall_chance)
