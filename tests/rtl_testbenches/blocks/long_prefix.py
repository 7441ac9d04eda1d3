"""isac_long_prefix drops the first EXTRA beats of one frame in PERIOD, and finds that frame again by its length."""

from rtl_testbenches.player import Dut
from rtl_testbenches.streams import FLAG_W, INPUTS, OutputPorts, Traffic, length_sequences

CASES = [{"SIZE": size, "EXTRA": extra, "PERIOD": period} for size, extra, period in [(1, 1, 2), (2, 2, 3), (1, 2, 3)]]

# tdata goes past the module, so a beat that leaves has the data of the one that comes in.
OUTPUT = OutputPorts("s_axis_tdata", "m_axis_tuser", "m_axis_tlast", "m_axis_tvalid", "m_axis_tready")


def expected_beats(frames, size, extra, period):
    expected = []
    last_long = 0  # the number of the latest frame that had the long length, or else of the first
    for number, frame in enumerate(frames):
        dropped = frame[:-1][:extra] if (number - last_long) % period == 0 else []
        first, *rest = frame[len(dropped) :]
        for beat in dropped:
            first = first._replace(flags=first.flags | beat.flags)
        expected += [first, *rest]
        if len(frame) == size + extra:
            last_long = number
    return expected


def check(rtl, parameters):
    size, extra, period = parameters["SIZE"], parameters["EXTRA"], parameters["PERIOD"]
    inputs = {name: width for name, width in INPUTS.items() if name != "s_axis_tdata"} | {OUTPUT.ready: 1}
    outputs = {"s_axis_tready": 1, OUTPUT.flags: FLAG_W, OUTPUT.last: 1, OUTPUT.valid: 1}
    dut = Dut(rtl, "isac_long_prefix", parameters, inputs, outputs)
    with dut.running() as step:
        traffic = Traffic(dut, step, OUTPUT, drain_clocks=1)
        far_too_long = [
            (length,) for length in range(size + extra + 2, 20)
        ]  # a count that wrapped would take one as long
        for lengths in length_sequences(size + extra + 1, 3) + far_too_long:
            frames = traffic.frames([*lengths, *[size + extra + 1] * period])  # the last ones show where the count is
            given = traffic.send(frames).given
            assert given == expected_beats(frames, size, extra, period), f"frames of {lengths} beats gave {given}"

        traffic.reset()
        beats = traffic.frames([extra + 2])[0]
        readies = [traffic.clock(beat, ready=False)["s_axis_tready"] for beat in beats[: extra + 1]]
        assert readies == [1] * extra + [0], f"in a stall, tready was {readies}"
