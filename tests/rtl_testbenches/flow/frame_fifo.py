"""isac_frame_fifo gives each frame whole or not at all, tells of each that it drops, and drops none without need."""

import random

from rtl_testbenches.player import Dut

WIDTH = 10
CASES = [{"WIDTH": WIDTH, "FRAME": frame, "DEPTH": depth} for frame, depth in [(6, 8), (5, 16), (1, 4)]]
CLOCKS = 200
UNSEEN = 2


def run(dut, step, rng, most_words, depth):
    step(dut.junk(rng) | {"rst": 1})
    source_share, sink_share = rng.choice([(1, 0), (1, 0.3), (1, 0.8), (0.5, 0.4)])
    frames, given, drops = [[]], [], []
    length = most_words
    for clock in range(CLOCKS + 2 * depth + 2 * most_words):
        is_offered = rng.random() < source_share if clock < CLOCKS else bool(frames[-1])
        is_last = len(frames[-1]) + 1 == length
        offer = {"in_valid": 1, "in_data": clock, "in_last": int(is_last)} if is_offered else {"in_valid": 0}
        is_ready = rng.random() < sink_share or clock >= CLOCKS + most_words
        ports = step(dut.junk(rng) | offer | {"rst": 0, "out_ready": int(is_ready)})
        if ports["dropped"]:
            drops.append(frames[-2] if not frames[-1] else None)
        if ports["out_valid"] and is_ready:
            given.append((ports["out_data"], ports["out_last"], clock))
        if is_offered:
            frames[-1].append(clock)
        if is_offered and is_last:
            frames.append([])
            length = rng.choice([most_words, rng.randint(1, most_words)])

    kept = [frame for frame in frames[:-1] if frame not in drops]
    expected = [(word, int(word == frame[-1])) for frame in kept for word in frame]
    assert [(word, last) for word, last, _ in given] == expected, "some clock lost or added a word"
    for first, *_ in drops:
        waiting = sum(word < first <= left_at + UNSEEN for word, _, left_at in given)
        assert waiting + most_words + UNSEEN > depth, f"the frame of clock {first} had room beside {waiting} words"


def check(rtl, parameters):
    inputs = {"rst": 1, "in_data": WIDTH, "in_last": 1, "in_valid": 1, "out_ready": 1}
    outputs = {"out_data": WIDTH, "out_last": 1, "out_valid": 1, "dropped": 1}
    dut = Dut(rtl, "isac_frame_fifo", parameters, inputs, outputs)
    rng = random.Random(0)
    with dut.running() as step:
        for _ in range(10):
            run(dut, step, rng, parameters["FRAME"], parameters["DEPTH"])
