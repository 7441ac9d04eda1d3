"""What the manual promises of one wrong tlast, on whole cores. Right frames come from the model of clean ones."""

import re
from typing import NamedTuple

import numpy as np
import pytest
from support import ROOT, SMALL, designed, slow
from support.verilog_testbench import simulate

from refmodel.cores.catalog import core
from refmodel.fixed.table import pack, unpack
from refmodel.stream.beats import SATURATED, WRONG_TLAST, Beats
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames

FRAMES = 9
FAULTY = 2
"""The frame that the fault befalls."""
PREFIX = 16


class Frame(NamedTuple):
    data: np.ndarray
    flags: int


def quiet_frames(port, seed):
    """Different in every frame, so that a slip shows, and too weak to saturate."""
    shape = (FRAMES, port.beats, port.lanes)
    return np.random.default_rng(seed).integers(port.format.min, port.format.max, shape) >> 4


def source(name, port, beats, waits):
    """A source that does not wait goes on to its next beat in every clock."""
    contents = zip(pack(beats.data, port.format.width), beats.user, beats.last, strict=True)
    lines = [
        f"{name}_beats[{at}] = {{8'd{user}, 1'b{last:d}, 128'h{word:x}}};"
        for at, (word, user, last) in enumerate(contents)
    ]
    return f"""
        reg [136:0] {name}_beats[0:{len(beats)}];
        initial begin {" ".join(lines)} end
        integer {name}_at = 0;
        assign {name}_tvalid = !rst && {name}_at < {len(beats)};
        assign {name}_tdata = {name}_beats[{name}_at][127:0];
        assign {name}_tlast = {name}_beats[{name}_at][128];
        assign {name}_tuser = {name}_beats[{name}_at][136:129];
        always @(posedge clk) if ({name}_tvalid && ({name}_tready || {int(not waits)})) {name}_at <= {name}_at + 1;"""


class Trial:
    """Clean traffic for a core, which a test spoils and then runs."""

    def __init__(self, block, folder):
        self.design = designed(SMALL)
        self.core = core(self.design, block)
        self.folder = folder
        route = self.core.route
        names = [route.source, *self.core.side_inputs]
        frames = [quiet_frames(self.core.ports[name], seed) for seed, name in enumerate(names)]
        self.inputs = {name: Beats.of_frames(each) for name, each in zip(names, frames, strict=True)}
        sink = self.core.ports[route.sink]
        clean = {name: Frames.of_beats(self.core.ports[name], beats) for name, beats in self.inputs.items()}
        self.right = self.core.process(clean, Context())[route.sink].codes.reshape(FRAMES, sink.beats, -1)

    def spoil(self, name, fault):
        self.inputs[name] = fault(self.inputs[name], (FAULTY + 1) * self.core.ports[name].beats)

    def run(self, waits):
        """The output's frames. Only the first input may be one that does not wait."""
        name = self.core.route.sink
        sink = self.core.ports[name]
        body = f"""
            assign {name}_tready = 1;
            always @(posedge clk)
                if (!rst && {name}_tvalid) $display("%0d,%0d,%0d", {name}_tdata, {name}_tuser, {name}_tlast);
            always @(posedge clk) if (clock == 1300) $finish;"""
        for each, beats in self.inputs.items():
            body += source(each, self.core.ports[each], beats, waits or each != self.core.route.source)
        printed = simulate(self.design, self.core.name, body, self.folder)
        words, users, lasts = zip(*(map(int, line.split(",")) for line in printed), strict=True)
        beats = Beats(unpack(list(words), sink.format, sink.lanes), np.array(users), np.array(lasts, bool))
        offset = sink.user_offsets["wrong_tlast"]
        return [Frame(frame.data, frame.user[-1] >> offset & 3) for frame in beats.frames()]

    def flagged(self, waits):
        """The numbers of the flagged frames, once it is sure that none is missing and that all others are right."""
        frames = self.run(waits)
        assert len(frames) == FRAMES
        for frame, right in zip(frames, self.right, strict=True):
            assert frame.flags & WRONG_TLAST or np.array_equal(frame.data, right)
        return [number for number, frame in enumerate(frames) if frame.flags]


# Each fault takes the clean beats, and the number of the first beat after the faulty frame.


def toggled(*distances):
    """tlast is inverted on the beats that lie so far from the frame's last."""

    def fault(beats, end):
        last = beats.last.copy()
        last[end - 1 + np.array(distances)] ^= True
        return Beats(beats.data, beats.user, last)

    return fault


def short(missing):
    return lambda beats, end: Beats.joined([beats[: end - 1 - missing], beats[end - 1 :]])


def long(extra):
    return lambda beats, end: Beats.joined([beats[: end - 1], beats[end - 1 - extra :]])


FAULTS = {
    "lost": (toggled(0), 2),
    "short": (short(1), 1),
    "much too short": (short(40), 1),
    "long": (long(3), 1),
    "much too long": (long(20), 2),
    "stray": (toggled(-5), 2),
    "stray at the start": (toggled(-45), 2),
    "early": (toggled(-3, 0), 2),
    "very early": (toggled(-45, 0), 3),
    "late": (toggled(0, 3), 2),
    "very late": (toggled(0, 45), 3),
}
"""Each with the most frames that it may cost, for a source that waits."""
IN_CI = ("short", "long", "stray")


def marked_faults():
    yield "lost"
    yield from map(slow, IN_CI)
    yield from (pytest.param(name, marks=pytest.mark.long) for name in FAULTS if name not in ("lost", *IN_CI))


@pytest.mark.parametrize("name", list(marked_faults()))
@pytest.mark.parametrize(
    ("block", "port"),
    [("radar", "s_axis"), ("radar", "s_axis_symbols"), ("receiver", "s_axis"), ("receiver", "s_axis_taps")],
)
def test_joined_streams_are_back_in_step_within_three_frames(block, port, name, tmp_path):
    fault, most_frames = FAULTS[name]
    trial = Trial(block, tmp_path)
    trial.spoil(port, fault)
    if port == "s_axis_taps":  # a slip shows only in the second frame
        most_frames = max(most_frames, 2)
    assert set(trial.flagged(waits=True)) <= set(range(FAULTY, FAULTY + most_frames))


@pytest.mark.parametrize(
    ("fault", "flagged"),
    [
        (toggled(0), 2),
        (short(1), 1),
        slow(short(PREFIX), 1),
        (short(PREFIX + 1), 2),
        slow(short(3 * PREFIX - 1), 3),
        slow(long(PREFIX), 1),
        slow(toggled(-5), 2),
        slow(toggled(-40), 2),
        slow(toggled(-75), 2),  # within the prefix
        slow(toggled(0, 60), 2),
    ],
)
def test_a_converter_that_cannot_pause(fault, flagged, tmp_path):
    trial = Trial("radar", tmp_path)
    trial.spoil("s_axis", fault)
    assert trial.flagged(waits=False) == list(range(FAULTY, FAULTY + flagged))


@pytest.mark.parametrize("block", ["fft", "cfar"])
@pytest.mark.parametrize("missing", [1, 40])
def test_a_core_without_a_prefix_drops_a_frame_to_catch_up(block, missing, tmp_path):
    trial = Trial(block, tmp_path)
    trial.spoil("s_axis", short(missing))
    frames = trial.run(waits=False)
    assert [frame.flags for frame in frames] == [0, 0, 1, 1, 0, 0, 0, 0]
    np.testing.assert_array_equal([frame.data for frame in frames[4:]], trial.right[5:])


@pytest.mark.parametrize("level", [False, True])
def test_taps_with_a_tied_tlast_are_taken_in_turn(level, tmp_path):
    trial = Trial("receiver", tmp_path)
    trial.spoil("s_axis_taps", lambda beats, _: Beats(beats.data, beats.user, np.full(len(beats), level)))
    assert trial.flagged(waits=True) == []


@pytest.mark.parametrize("flag", [WRONG_TLAST, SATURATED])
@pytest.mark.parametrize("beat", [3, PREFIX + 3])
def test_a_flag_on_any_sample_reaches_the_fec(flag, beat, tmp_path):
    trial = Trial("receiver", tmp_path)
    trial.inputs["s_axis"].user[beat] = flag
    assert [frame.flags for frame in trial.run(waits=True)] == [flag] + [0] * (FRAMES - 1)


@pytest.mark.parametrize("prefix", [slow(1), 16, slow(64)])
def test_the_fifo_that_the_docs_advise_holds_the_labels(prefix, tmp_path):
    """The transmitter feeds the radar through a wire that loses one tlast, and its labels wait in a counted FIFO."""
    design = designed(f"{SMALL} ofdm.prefix={prefix}")
    size, subcarriers = design.fft.size, design.modulator.subcarriers
    body = f"""
        integer sent = 0, used = 0, most = 0, frames = 0;
        wire label_taken, dac_last;
        isac_transmitter_top transmitter(
            .clk(clk), .rst(rst), .s_axis_data_tvalid(1'b0), .m_axis_fec_tready(1'b1),
            .s_axis_fec_tdata(8'd0), .s_axis_fec_tuser(1'b0), .s_axis_fec_tlast((sent + 1) % {subcarriers} == 0),
            .s_axis_fec_tvalid(!rst), .s_axis_fec_tready(label_taken),
            .m_axis_tlast(dac_last), .m_axis_tvalid(s_axis_tvalid), .m_axis_tready(1'b1));
        assign s_axis_tlast = dac_last && frames != 3;
        assign s_axis_symbols_tvalid = used < sent;
        assign s_axis_symbols_tlast = (used + 1) % {subcarriers} == 0;
        assign m_axis_tready = 1;
        always @(posedge clk) if (!rst) begin
            sent <= sent + label_taken;
            used <= used + (s_axis_symbols_tvalid && s_axis_symbols_tready);
            frames <= frames + (s_axis_tvalid && dac_last);
            if (sent - used > most) most <= sent - used;
            if (frames == 10) begin $display("%0d", most); $finish; end
        end"""
    most = int(simulate(design, "radar", body, tmp_path)[0])

    page = (ROOT / "docs/blocks/subsystems.md").read_text()
    formula = re.search(r"^labels = (.*)$", page, re.MULTILINE)[1]
    symbols = {"K": subcarriers, "N": size, "prefix": prefix, "delay": 0, "fft_latency": 161}  # that of 64 points
    advised = eval(formula, {"ceil": np.ceil} | symbols)
    assert advised - 2 * subcarriers < most < advised
