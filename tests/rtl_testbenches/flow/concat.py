"""isac_concat joins the parts of each frame without a gap, at the stated pace, and after any reset."""

import random
from collections import deque

from rtl_testbenches.codes import in_beats, list_parameter
from rtl_testbenches.player import Dut

OUT_ITEMS = 16
ITEM_W = 2
TAG_W = 3
FRAMES = 6
LENGTHS = {
    16: [[20, 0, 45], [16, 16, 0], [1, 32, 15]],
    5: [[35, 7], [3, 13]],
    4: [[36]],
}
"""By the items in a beat of the input: the parts of each profile. The last moves them in steps of 4."""
CASES = [{"IN_ITEMS": in_items} for in_items in LENGTHS]


def traffic(rng, in_items, spare_beats):
    """The tags, the beats of each part's stream, and the words that must leave."""
    profiles = LENGTHS[in_items]
    tags, streams, owed = deque(), [deque() for _ in profiles[0]], deque()
    for _ in range(FRAMES):
        profile = rng.randrange(len(profiles))
        tags.append(rng.getrandbits(1) << 2 | profile)
        joined, is_flagged = [], False
        for stream, length in zip(streams, profiles[profile], strict=True):
            items = [rng.getrandbits(ITEM_W) for _ in range(length)]
            junk = [3] * (-length % in_items + in_items * rng.randint(0, spare_beats))
            beats = in_beats(items + junk, in_items, ITEM_W)
            flags = [int(rng.random() < 0.1) for _ in beats]
            stream += [(beat, flags[place], int(place == len(beats) - 1)) for place, beat in enumerate(beats)]
            joined += items
            is_flagged |= any(flags)
        *words, last_word = in_beats(joined, OUT_ITEMS, ITEM_W)
        owed += [(word, tags[-1], 0, 0) for word in words] + [(last_word, tags[-1], int(is_flagged), 1)]
    return tags, streams, owed


def offers(dut, rng, in_items, streams, share):
    """Junk on each stream that has no beat to offer."""
    beat_w = in_items * ITEM_W
    inputs = dut.junk(rng) | {"in_data": 0, "in_flag": 0, "in_last": 0, "in_valid": 0}
    for part, stream in enumerate(streams):
        is_offered = bool(stream) and rng.random() < share
        data, flag, last = stream[0] if is_offered else (rng.getrandbits(beat_w), 1, 1)
        inputs["in_data"] |= data << (part * beat_w)
        for name, bit in [("in_flag", flag), ("in_last", last), ("in_valid", is_offered)]:
            inputs[name] |= bit << part
    return inputs


def run(dut, step, rng, in_items, share, most_clocks):
    """Returns how many words are still owed."""
    step(dut.junk(rng) | {"rst": 1})
    tags, streams, owed = traffic(rng, in_items, spare_beats=int(share < 1))
    for clock in range(most_clocks(sum(map(len, streams)))):
        inputs = offers(dut, rng, in_items, streams, share) | {"rst": 0, "tag_valid": 0}
        if tags and rng.random() < share:
            inputs |= {"tag": tags[0], "tag_valid": 1}
        ports = step(inputs | {"out_ready": int(rng.random() < share**2)})
        for part, stream in enumerate(streams):
            if (ports["in_valid"] & ports["in_ready"]) >> part & 1:
                *_, was_last = stream.popleft()
                if was_last and stream is streams[-1]:
                    tags.popleft()
        if ports["out_valid"] and ports["out_ready"]:
            word = (ports["out_data"], ports["out_tag"], ports["out_flag"], ports["out_last"])
            assert owed and word == owed.popleft(), f"clock {clock}: {word} left out of turn"
    return len(owed)


def check(rtl, parameters):
    in_items = parameters["IN_ITEMS"]
    profiles = LENGTHS[in_items]
    parts = len(profiles[0])
    lengths = list_parameter([length for profile in profiles for length in profile])
    sizes = {"PARTS": parts, "PROFILES": len(profiles), "PROFILE_W": 2, "TAG_W": TAG_W, "LENGTHS": lengths}
    inputs = {"rst": 1, "tag": TAG_W, "tag_valid": 1, "in_data": parts * in_items * ITEM_W, "out_ready": 1}
    inputs |= dict.fromkeys(["in_flag", "in_last", "in_valid"], parts)
    outputs = {"in_ready": parts, "out_data": OUT_ITEMS * ITEM_W, "out_tag": TAG_W}
    outputs |= dict.fromkeys(["out_flag", "out_last", "out_valid"], 1)
    dut = Dut(rtl, "isac_concat", parameters | sizes | {"ITEM_W": ITEM_W}, inputs, outputs)
    rng = random.Random(0)
    with dut.running() as step:
        for _ in range(4):
            run(dut, step, rng, in_items, 0.9, lambda beats: rng.randrange(beats))
            assert not run(dut, step, rng, in_items, 0.6, lambda beats: 4 * beats + 100), "some clock lost a word"
        assert not run(dut, step, rng, in_items, 1, lambda beats: beats + FRAMES * (2 + parts) + 4), "too many clocks"
