"""isac_frame_count adds a tlast for each that was lost, and drops a frame for each that was too many."""

from rtl_testbenches.player import Dut
from rtl_testbenches.streams import FLAG_W, INPUTS, WRONG_TLAST, OutputPorts, Traffic, length_sequences, split_frames

CASES = [{"SIZE": size, "OVERRUN": overrun} for size, overrun in [(1, 0), (2, 0), (3, 0), (4, 1), (5, 1), (7, 2)]]
LARGEST_SIZE_WITH_THREE_LENGTHS = 5

# tdata goes past the module, so a beat that leaves has the data of the one that comes in.
OUTPUT = OutputPorts("s_axis_tdata", "m_axis_tuser", "m_axis_tlast", "m_axis_tvalid", "m_axis_tready")


def parts_of(frame, size, overrun):
    """A frame that runs on is cut after the overrun, and again after every `size` beats."""
    parts = [frame[: size + overrun]]
    parts += [frame[start : start + size] for start in range(size + overrun, len(frame), size)]
    return parts


def summary(frame, raised=0):
    """A frame's data, each beat's other flags, and whether any beat says WRONG_TLAST."""
    is_wrong = bool(raised) or any(beat.flags & WRONG_TLAST for beat in frame)
    return [(beat.data, beat.flags & ~WRONG_TLAST) for beat in frame], is_wrong


def expected_frames(frames, size, overrun):
    expected = []
    is_one_too_many = False
    unpaired = None  # the length of the frame before, if it may still be the first of a pair
    for frame in frames:
        length = len(frame)
        parts = [summary(part, raised=length > size) for part in parts_of(frame, size, overrun)]
        expected += parts[1:] if is_one_too_many else parts

        was_late = length > size and overrun < length % size < size / 2
        was_stray = unpaired is not None and (unpaired + length) % size == 0 and min(unpaired, length) <= size / 2
        is_one_too_many = was_late or was_stray
        unpaired = None if was_stray else length
    return expected


def check(rtl, parameters):
    size, overrun = parameters["SIZE"], parameters["OVERRUN"]
    inputs = {name: width for name, width in INPUTS.items() if name != "s_axis_tdata"} | {OUTPUT.ready: 1}
    outputs = {"s_axis_tready": 1, OUTPUT.flags: FLAG_W, OUTPUT.last: 1, OUTPUT.valid: 1}
    dut = Dut(rtl, "isac_frame_count", parameters, inputs, outputs)
    count = 3 if size <= LARGEST_SIZE_WITH_THREE_LENGTHS else 2
    with dut.running() as step:
        traffic = Traffic(dut, step, OUTPUT, drain_clocks=1)
        for lengths in length_sequences(2 * size + overrun + 1, count):
            frames = traffic.frames([*lengths, size])  # the last one shows whether a frame is dropped
            given = traffic.send(frames).given
            got = [summary(frame) for frame in split_frames(given)]
            assert got == expected_frames(frames, size, overrun), f"frames of {lengths} and {size} beats gave {given}"

        record = traffic.send(traffic.frames([size] * 3), idle_chance=0, stall_chance=0)
        assert record.given_at == list(range(3 * size)), f"right frames left in the clocks {record.given_at}"
