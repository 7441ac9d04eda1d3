"""isac_ccdm_slots starts a block that has come in, and none that a reset has met, in whichever clock that fell."""

from rtl_testbenches.player import Dut

CASES = [{"IN_COUNT": count} for count in (1, 3)]
SIZES = {"IN_W": 4, "IN_INDEX_W": 2, "OUT_COUNT": 2, "OUT_INDEX_W": 1}
SLOTS = 12
WATCHED_CLOCKS = 20

INPUTS = {"rst": 1, "ce": 1, "ring_slot": 4, "finish": 1}
INPUTS |= {"s_axis_tdata": 4, "s_axis_tuser": 1, "s_axis_tlast": 1, "s_axis_tvalid": 1}
OUTPUTS = {"s_axis_tready": 1, "loading": 1, "start": 1, "reading": 1}

IDLE = dict.fromkeys(INPUTS, 0) | {"ce": 1}


def offer_a_block(step, count, clocks, resets_at_the_end):
    """From a reset, offer one block for this many clocks. Returns the ports in each."""
    step(IDLE | {"rst": 1})
    step(IDLE | {"rst": 1})
    seen = []
    beats_left = count
    for clock in range(clocks):
        beat = {"s_axis_tvalid": int(beats_left > 0), "s_axis_tlast": int(beats_left == 1)}
        rst = int(resets_at_the_end and clock == clocks - 1)
        seen.append(step(IDLE | beat | {"rst": rst, "ring_slot": clock % SLOTS}))
        if beats_left and seen[-1]["s_axis_tready"]:
            beats_left -= 1
    return seen


def check(rtl, parameters):
    count = parameters["IN_COUNT"]
    dut = Dut(rtl, "isac_ccdm_slots", SIZES | parameters, INPUTS, OUTPUTS)
    with dut.running() as step:
        seen = offer_a_block(step, count, WATCHED_CLOCKS, resets_at_the_end=False)
        assert [ports["loading"] for ports in seen].count(1) == count, f"not every beat was loaded once: {seen}"
        assert [ports["start"] for ports in seen].count(1) == 1, f"the block did not start once: {seen}"

        for clocks in range(1, WATCHED_CLOCKS):
            offer_a_block(step, count, clocks, resets_at_the_end=True)
            for ports in [step(IDLE) for _ in range(WATCHED_CLOCKS)]:
                activity = (ports["loading"], ports["start"], ports["reading"])
                assert activity == (0, 0, 0), f"after a reset in clock {clocks} of a block, the ports are {ports}"
