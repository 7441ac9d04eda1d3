"""What the testbenches of the node's two placing modules share: the sizes, and a source and a sink that stall."""

import random
from collections import deque

from rtl_testbenches.codes import list_parameter

WORD_W = 16
WORDS = 5
"""Code words in a run."""
PARTS = {
    4: ([[0], [1], [2], [3]], [[2, 0, 3, 1], [1, 0], [3]]),
    6: ([[0, 1], [2, 3, 4], [5]], [[0, 1, 2], [2, 1]]),
}
"""By the lanes of a symbol: the lanes of each part, and each profile's order of the parts."""
CASES = [
    {"LANES": 4, "SYMBOLS": 37},
    {"LANES": 4, "SYMBOLS": 32},
    {"LANES": 6, "SYMBOLS": 11},
    {"LANES": 4, "SYMBOLS": 1},
]


def sizes(lanes):
    parts, orders = PARTS[lanes]
    return {
        "TILE": WORD_W // max(map(len, parts)),
        "PARTS": len(parts),
        "PROFILES": len(orders),
        "PROFILE_W": 2,
        "WIDTHS": list_parameter([len(part) for part in parts]),
        "COUNTS": list_parameter([len(order) for order in orders]),
        "ORDERS": list_parameter([part for order in orders for part in order + [0] * (len(parts) - len(order))]),
    }


def code_words(rng, lanes, symbols):
    """For each: its profile, and the symbol and the lane of each of its places."""
    parts, orders = PARTS[lanes]
    for _ in range(WORDS):
        profile = rng.randrange(len(orders))
        yield profile, [(symbol, lane) for part in orders[profile] for symbol in range(symbols) for lane in parts[part]]


def check_streams(dut, traffic):
    """`traffic(rng)` gives the ports of each beat that goes in, and of each that must come out."""
    rng = random.Random(0)
    with dut.running() as step:
        for offered, taken in [(0.6, 0.6), (1, 0.15), (0.15, 1), (1, 1)]:
            _run(dut, step, rng, *map(deque, traffic(rng)), 0.8, 0.5, clocks=rng.randrange(100))
            beats, owed = map(deque, traffic(rng))
            _run(dut, step, rng, beats, owed, offered, taken, clocks=12 * (len(beats) + len(owed)) + 200)
            assert not owed, "some clock lost a beat"


def _run(dut, step, rng, beats, owed, offered, taken, clocks):
    step(dut.junk(rng) | {"rst": 1})
    is_refused = False
    for clock in range(clocks):
        inputs = dut.junk(rng) | {"rst": 0, "in_valid": 0, "out_ready": int(rng.random() < taken)}
        if beats and (is_refused or rng.random() < offered):
            inputs |= beats[0] | {"in_valid": 1}
        ports = step(inputs)
        is_refused = ports["in_valid"] and not ports["in_ready"]
        if ports["in_valid"] and ports["in_ready"]:
            beats.popleft()
        if ports["out_valid"] and ports["out_ready"]:
            assert owed and owed.popleft().items() <= ports.items(), f"clock {clock}: {ports} left out of turn"
        if not owed:
            return
