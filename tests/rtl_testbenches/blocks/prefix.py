"""isac_prefix drops the first PREFIX beats of each frame, and keeps their flags."""

from rtl_testbenches.player import Dut
from rtl_testbenches.streams import DATA_W, FLAG_W, INPUTS, Beat, OutputPorts, Traffic, length_sequences

CASES = [{"PREFIX": prefix} for prefix in (0, 1, 2, 3, 5)]
OUTPUT = OutputPorts("m_axis_tdata", "m_axis_tuser", "m_axis_tlast", "m_axis_tvalid", "m_axis_tready")


def without_prefix(frame, prefix):
    """A frame that ends within its prefix leaves as one beat of zero."""
    flags = 0
    for beat in frame[:prefix]:
        flags |= beat.flags
    body = frame[prefix:] or [Beat(0, 0, 1)]
    return [beat._replace(flags=beat.flags | flags) for beat in body]


def check_every_sequence(traffic, prefix):
    for lengths in length_sequences(prefix + 2, 3 if prefix <= 3 else 2):
        frames = traffic.frames(lengths)
        given = traffic.send(frames).given
        assert given == [beat for frame in frames for beat in without_prefix(frame, prefix)], f"{frames} gave {given}"


def check_throughput(traffic, prefix):
    """However long the frame is, its first beat leaves when the prefix would have ended."""
    for length in range(1, prefix + 3):
        record = traffic.send(traffic.frames([length]), idle_chance=0, stall_chance=0)
        assert record.given_at[:1] == [prefix], f"of {length} beats, those left in the clocks {record.given_at}"


def check_prefix_is_taken_in_a_stall(traffic, prefix):
    traffic.reset()
    readies = [traffic.clock(Beat(1, 0, 0), ready=False)["s_axis_tready"] for _ in range(prefix + 2)]
    assert readies == [1] * prefix + [0, 0], f"in a stall, tready was {readies}"


def check(rtl, parameters):
    prefix = parameters["PREFIX"]
    outputs = {"s_axis_tready": 1, OUTPUT.data: DATA_W, OUTPUT.flags: FLAG_W, OUTPUT.last: 1, OUTPUT.valid: 1}
    dut = Dut(rtl, "isac_prefix", parameters | {"WIDTH": DATA_W}, INPUTS | {OUTPUT.ready: 1}, outputs)
    with dut.running() as step:
        traffic = Traffic(dut, step, OUTPUT, drain_clocks=prefix + 2)
        check_throughput(traffic, prefix)
        check_prefix_is_taken_in_a_stall(traffic, prefix)
        check_every_sequence(traffic, prefix)
