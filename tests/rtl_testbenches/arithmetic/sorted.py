"""isac_sorted keeps its list in order while words replace each other. The words are short, so that many are equal."""

import random

from rtl_testbenches.player import Dut

WIDTH = 3
CASES = [{"COUNT": count, "WIDTH": WIDTH} for count in (1, 2, 5)]


def packed(words):
    return sum(word << WIDTH * place for place, word in enumerate(words))


def check(rtl, parameters):
    count = parameters["COUNT"]
    inputs = {"ce": 1, "load": 1, "loaded": count * WIDTH, "leaving": WIDTH, "entering": WIDTH}
    dut = Dut(rtl, "isac_sorted", parameters, inputs, {"list": count * WIDTH})
    rng = random.Random(0)
    words, clocks, lists = [], [], []
    for clock in range(600):
        given = dut.junk(rng) | {"ce": int(clock == 0 or rng.random() < 0.8), "load": int(clock % 40 == 0)}
        if given["ce"] and given["load"]:
            words = sorted(rng.getrandbits(WIDTH) for _ in range(count))
            given["loaded"] = packed(words)
        elif given["ce"]:
            given["leaving"] = words.pop(rng.randrange(count))
            words = sorted([*words, given["entering"]])
        clocks.append(given)
        lists.append(packed(words))
    for clock, (ports, expected) in enumerate(zip(dut.play(clocks)[1:], lists, strict=False), start=1):
        assert ports["list"] == expected, f"clock {clock}: the list is {ports['list']:o}, and not {expected:o}"
