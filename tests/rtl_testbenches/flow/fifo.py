"""isac_fifo keeps its words in order, holds DEPTH + 2 of them, and leaves no gap between words that have waited."""

import random
from collections import deque

from rtl_testbenches.player import Dut

WIDTH = 8
LATENCY = 3
CASES = [{"WIDTH": WIDTH, "DEPTH": depth} for depth in (2, 8)]


def run(dut, step, rng, depth):
    step(dut.junk(rng) | {"rst": 1})
    source_share, sink_share = rng.choice([(1, 1), (0.9, 0.2), (0.3, 0.9), (0.6, 0.6)])
    held = deque()  # each word, with the clock that took it
    for clock in range(80):
        offer = {"in_valid": int(rng.random() < source_share), "out_ready": int(rng.random() < sink_share)}
        ports = step(dut.junk(rng) | offer | {"rst": 0})
        is_due = bool(held) and held[0][1] + LATENCY <= clock
        assert ports["out_valid"] == is_due, f"clock {clock}: out_valid is {ports['out_valid']} for {held}"
        assert 0 <= len(held) - ports["level"] <= 2, f"clock {clock}: the level is {ports['level']} for {held}"
        assert ports["in_ready"] == (ports["level"] < depth), f"clock {clock}: in_ready is wrong"
        if is_due:
            assert ports["out_data"] == held[0][0], f"clock {clock}: a word left out of turn"
        if is_due and ports["out_ready"]:
            held.popleft()
        if ports["in_valid"] and ports["in_ready"]:
            held.append((ports["in_data"], clock))


def check(rtl, parameters):
    depth = parameters["DEPTH"]
    inputs = {"rst": 1, "in_data": WIDTH, "in_valid": 1, "out_ready": 1}
    outputs = {"in_ready": 1, "out_data": WIDTH, "out_valid": 1, "level": depth.bit_length()}
    dut = Dut(rtl, "isac_fifo", parameters, inputs, outputs)
    rng = random.Random(0)
    with dut.running() as step:
        for _ in range(16):
            run(dut, step, rng, depth)
