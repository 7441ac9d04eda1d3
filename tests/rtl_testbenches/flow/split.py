"""isac_split gives each part of each frame on its own stream, at the stated pace, and after any reset."""

import random
from collections import deque

from rtl_testbenches.codes import in_beats, list_parameter
from rtl_testbenches.player import Dut

WORD_W = 16
TAG_W = 3
FRAMES = 6
LENGTHS = {
    16: [[20, 0, 45], [16, 17, 0], [1, 32, 15]],
    5: [[35, 7], [3, 13]],
    1: [[18]],
}
"""By the bits in a beat of the output: the parts of each profile."""
CASES = [{"OUT_W": out_w} for out_w in LENGTHS]


def traffic(rng, out_w):
    """The tags, the words, and the beats that must leave."""
    tags, words, owed = deque(), deque(), deque()
    for _ in range(FRAMES):
        profile = rng.randrange(len(LENGTHS[out_w]))
        tags.append(rng.getrandbits(1) << 2 | profile)
        parts = [[rng.getrandbits(1) for _ in range(length)] for length in LENGTHS[out_w][profile]]
        bits = [bit for part in parts for bit in part]
        words += in_beats(bits + [1] * (-len(bits) % WORD_W), WORD_W)
        for number, part in enumerate(parts):
            beats = in_beats(part, out_w)
            owed += [(1 << number, beat, tags[-1], int(place == len(beats) - 1)) for place, beat in enumerate(beats)]
    return tags, words, owed


def run(dut, step, rng, out_w, share, most_clocks):
    """Returns how many beats are still owed."""
    step(dut.junk(rng) | {"rst": 1})
    tags, words, owed = traffic(rng, out_w)
    for clock in range(most_clocks(len(owed))):
        inputs = dut.junk(rng) | {"rst": 0, "tag_valid": 0, "in_valid": 0}
        if tags and rng.random() < share:
            inputs |= {"tag": tags[0], "tag_valid": 1}
        if words and rng.random() < share:
            inputs |= {"in_data": words[0], "in_valid": 1}
        ports = step(inputs | ({"out_ready": -1} if share == 1 else {}))
        if ports["done"]:
            tags.popleft()
        if ports["in_valid"] and ports["in_ready"]:
            words.popleft()
        if ports["out_valid"] & ports["out_ready"]:
            beat = (ports["out_valid"], ports["out_data"], ports["out_tag"], ports["out_last"])
            assert owed and beat == owed.popleft(), f"clock {clock}: {beat} left out of turn"
    return len(owed)


def check(rtl, parameters):
    out_w = parameters["OUT_W"]
    profiles = LENGTHS[out_w]
    parts = len(profiles[0])
    lengths = list_parameter([length for profile in profiles for length in profile])
    sizes = {"PARTS": parts, "PROFILES": len(profiles), "PROFILE_W": 2, "TAG_W": TAG_W, "LENGTHS": lengths}
    inputs = {"rst": 1, "tag": TAG_W, "tag_valid": 1, "in_data": WORD_W, "in_valid": 1, "out_ready": parts}
    outputs = {"done": 1, "in_ready": 1, "out_data": out_w, "out_tag": TAG_W, "out_last": 1, "out_valid": parts}
    dut = Dut(rtl, "isac_split", parameters | sizes, inputs, outputs)
    rng = random.Random(0)
    with dut.running() as step:
        for _ in range(3):
            run(dut, step, rng, out_w, 0.8, lambda beats: rng.randrange(beats))
            assert not run(dut, step, rng, out_w, 0.6, lambda beats: 4 * beats + 100), "some clock lost a beat"
        assert not run(dut, step, rng, out_w, 1, lambda beats: beats + FRAMES * (4 + parts) + 2), "too many clocks"
