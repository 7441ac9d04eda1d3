"""isac_framer gives frames of exactly SIZE beats, whatever lengths come in, and flags those that it mended."""

from rtl_testbenches.player import Dut
from rtl_testbenches.streams import DATA_W, FLAG_W, INPUTS, WRONG_TLAST, Beat, OutputPorts, Traffic, length_sequences

NAMES = ("SIZE", "COUNT", "LEAD", "GAP", "RECOVERS")
ROWS = [(1, 1, 0, 0, 0), (3, 3, 0, 0, 0), (5, 2, 2, 0, 0), (3, 2, 1, 1, 0), (2, 1, 0, 2, 0), (4, 4, 0, 0, 1)]
CASES = [dict(zip(NAMES, row, strict=True)) for row in ROWS]
OUTPUT = OutputPorts("data", "flags", "last", "valid", "ready")
ZERO = Beat(0, 0, 0)
IMPATIENT_RUNS = 60


def framed(frames, parameters):
    """What leaves for these frames. The zeros that lead a further frame do not wait for it."""
    size, count, lead = parameters["SIZE"], parameters["COUNT"], parameters["LEAD"]
    beats = []
    for frame in frames:
        kept = [beat._replace(last=0) for beat in frame[:count]]
        mended = [ZERO] * lead + kept + [ZERO] * (size - lead - len(kept))
        if len(frame) != count:
            place = lead + count - 1
            mended[place] = mended[place]._replace(flags=mended[place].flags | WRONG_TLAST)
        mended[-1] = mended[-1]._replace(last=1)
        beats += mended
    return beats + [ZERO] * lead


def check_every_three_lengths(traffic, parameters):
    for lengths in length_sequences(parameters["COUNT"] + 2, 3):
        frames = traffic.frames(lengths)
        given = traffic.send(frames).given
        assert given == framed(frames, parameters), f"{frames} gave {given}"


def check_throughput(traffic, parameters):
    """Without stalls, a frame takes one clock for each of its turns."""
    size, turns = parameters["SIZE"], parameters["SIZE"] + parameters["GAP"]
    record = traffic.send(traffic.frames([parameters["COUNT"]] * 3), idle_chance=0, stall_chance=0)
    expected = [frame * turns + place for frame in range(3) for place in range(size)]
    assert record.given_at[: 3 * size] == expected, f"the beats left in the clocks {record.given_at}"


def check_catching_up(traffic, parameters):
    """After a short frame from a source that cannot pause, the next loses as much, and the one after it is dropped."""
    size = parameters["SIZE"]
    for missing in range(1, size):
        first, short, robbed, dropped, *rest = traffic.frames([size, size - missing, size, size, size, size])
        record = traffic.send([first, short, robbed, dropped, *rest], idle_chance=0, stall_chance=0, source_waits=False)
        assert record.given == framed([first, short, robbed[missing:], *rest], parameters), record.given


def frames_kept(clocks, parameters):
    """The frames that were taken, without each that follows a short one in which a refused beat was let go."""
    kept, frame = [], []
    refused, has_let_go, is_dropped = None, False, False
    for ports in clocks:
        offer = ports["s_axis_tdata"] if ports["s_axis_tvalid"] else None
        is_taken = offer is not None and ports["s_axis_tready"]
        if is_taken:
            frame.append(Beat(offer, ports["s_axis_tuser"], ports["s_axis_tlast"]))
        if is_taken and ports["s_axis_tlast"]:
            if not is_dropped:
                kept.append(frame)
            is_dropped = parameters["RECOVERS"] and not is_dropped and has_let_go and len(frame) < parameters["COUNT"]
            frame, has_let_go = [], False
        elif refused is not None and offer != refused:
            has_let_go = True
        refused = None if is_taken else offer
    return kept


def check_a_source_that_does_not_wait(traffic, parameters):
    """Such a source loses beats at random, so the frames are read from the ports. Its last one may never end."""
    for _ in range(IMPATIENT_RUNS):
        lengths = [traffic.rng.randint(1, parameters["COUNT"] + 1) for _ in range(5)]
        record = traffic.send(traffic.frames(lengths), stall_chance=0.1, source_waits=False)
        expected = framed(frames_kept(record.clocks, parameters), parameters)
        assert record.given[: len(expected)] == expected, f"{record.given} left, and not {expected}"


def check(rtl, parameters):
    outputs = {"s_axis_tready": 1, "data": DATA_W, "flags": FLAG_W, "last": 1, "valid": 1}
    dut = Dut(rtl, "isac_framer", parameters | {"WIDTH": DATA_W}, INPUTS | {"ready": 1}, outputs)
    with dut.running() as step:
        traffic = Traffic(dut, step, OUTPUT, drain_clocks=parameters["SIZE"] + parameters["GAP"] + parameters["LEAD"])
        check_throughput(traffic, parameters)
        check_every_three_lengths(traffic, parameters)
        check_a_source_that_does_not_wait(traffic, parameters)
        if parameters["RECOVERS"]:
            check_catching_up(traffic, parameters)
