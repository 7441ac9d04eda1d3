"""Users' cores whose output has another shape than ours: another scale, one LLR a beat, or only a decision."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from support import SMALL, designed, exported, long, needs, slow
from support.own_cores import run_cosim, write

from hdl_tb.float_checks import float_check
from hdl_tb.gain import check_rounded_once
from hdl_tb.link import demapper
from refmodel import InputError
from refmodel.cores.catalog import WRAPPED, core
from refmodel.eda.own_core.port_check import check_ports
from refmodel.eda.own_core.top_ports import TopPort
from refmodel.eda.testbench_job import TestbenchJob

QAM16 = f"{SMALL} constellation.family=qam constellation.bits=4"
WITH_A_MAP = f"{SMALL} doppler.symbols=16"
WITH_A_TINY_MAP = f"{SMALL} doppler.symbols=4 doppler.range_bins=6 cfar.window=4 cfar.guard=1"


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command():
    """Runs the module `m` on Icarus. It may use our cores."""
    needs("iverilog")

    def run(settings, block, text, flags, status):
        built = exported(Path("out"), designed(settings))
        write("m.sv", text)
        sources = "--sources out/rtl/files.f m.sv --top m --sim icarus"
        return run_cosim(built, block, f"{sources} {flags}", status)

    return run


def attached(block, outputs, settings=QAM16, **job):
    """Wiring against a top that has our inputs, and outputs of these widths."""
    ours = core(designed(settings), block)
    ports = {name: TopPort("input", 1) for name in ("clk", "rst", "s_axis_tvalid")}
    ports["s_axis_tdata"] = TopPort("input", ours.ports["s_axis"].width)
    ports |= {name: TopPort("output", width) for name, width in {"m_axis_tvalid": 1, **outputs}.items()}
    return check_ports(ours, TestbenchJob("", block, "", "m", [], "icarus", **job), ports).job


# Another scale

EXACT = np.array([-2896.31, -965.44, 965.44, 2896.31])
OUR_CODES = np.array([-2896, -965, 965, 2896])


@pytest.mark.parametrize(
    ("codes", "gain"),
    [
        ([-4096, -1365, 1365, 4096], 1.41421),
        ([-181, -61, 60, 181], 1 / 16),
        ([-90, -30, 30, 90], 1 / 32),
        ([-11584, -3860, 3860, 11584], 4),
        ([-11585, -3862, 3862, 11585], 4),
        ([-32768, -10923, 10923, 32767], 11.3137),
    ],
    ids=["nearest", "bits-dropped", "toward-zero", "our-rom", "from-float", "full-scale"],
)
def test_a_scaled_table_passes_with_its_gain_and_not_with_a_wrong_code(codes, gain):
    check_rounded_once(np.array(codes), EXACT, OUR_CODES, gain)
    for error, wrong_gain in [([0, 0, 1, 0], 1), ([0, 0, -2, 0], 1), (0, 1.02), (0, 0.98)]:
        with pytest.raises(AssertionError, match="largest error"):
            check_rounded_once(np.array(codes) + error, EXACT, OUR_CODES, gain * wrong_gain)


@pytest.mark.parametrize("block", [kind.name for kind in WRAPPED if kind.takes_gain])
@pytest.mark.parametrize("gain", [1 / 4, 3])
def test_each_float_check_takes_a_gain(block, gain):
    design = designed(WITH_A_MAP)
    ours = core(design, block)
    case = ours.typical(np.random.default_rng(0))
    beats = ours.respond(case.inputs)["m_axis"]
    got = {"m_axis": replace(beats, data=np.rint(gain * beats.data).astype(int))}
    stated = gain * design.fft.gain if ours.is_transform else gain
    check = float_check(block)

    check(design, case, got, stated)
    with pytest.raises(AssertionError, match="against the float model"):
        check(design, case, got, stated * (1.1 if ours.ports["m_axis"].is_lane_per_bit else 1.01))


def test_a_wrong_gain_shows_in_llrs_that_are_too_clear_to_lose_information():
    design = designed(f"{SMALL} constellation.family=qam constellation.bits=2")
    ours = core(design, "demapper")
    case = ours.typical(np.random.default_rng(0))
    got = ours.respond(case.inputs)
    demapper.check(design, case, got, 1)
    for wrong in (0.5, 0.9, 1.1):
        with pytest.raises(AssertionError, match="error of the gain"):
            demapper.check(design, case, got, wrong)


# 16-QAM with levels of 32 and 96. A label holds the amplitudes of I and Q, and then their signs.
SMALL_MAPPER = """
module m #(parameter WRONG = 16, SWAPPED = 0) (input clk, input [3:0] s_axis_tdata, input s_axis_tvalid,
    output reg [15:0] m_axis_tdata, output reg m_axis_tvalid = 0);
    function [7:0] level(input negative, outer);
        level = (negative ? -32 : 32) * (outer ? 3 : 1);
    endfunction
    wire [3:0] b = SWAPPED && s_axis_tdata < 2 ? s_axis_tdata ^ 1 : s_axis_tdata;
    always @(posedge clk) begin
        m_axis_tdata <= {level(b[0], b[2]), level(b[1], b[3])} + (b == WRONG);
        m_axis_tvalid <= s_axis_tvalid;
    end
endmodule
"""
GAIN = f"--gain {32 * np.sqrt(10):.6g}/4096"


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        (GAIN, 0, "read as 2 lanes of 8 bits"),
        slow("--gain 1/32", 1, "The output is about 0.0247"),
        slow(f"{GAIN} --param WRONG=5", 1, "largest error"),
        slow(f"{GAIN} --param SWAPPED=1", 1, "largest error"),
        ("", 2, "state its --gain"),
    ],
)
def test_a_mapper_with_lanes_of_8_bits(command, flags, status, words):
    assert words in command(QAM16, "mapper", SMALL_MAPPER, f"--port rst=none {flags}", status)


# One LLR a beat


@pytest.mark.parametrize(
    ("width", "job", "count"),
    [
        (32, {}, 4),
        (8, {}, 1),
        (16, {"llrs_per_beat": 2}, 2),
        (6, {"gain": 0.25}, 1),
        (40, {"gain": 4}, 4),
        (16, {"gain": 0.5, "llrs_per_beat": 4}, 4),
    ],
)
def test_the_llrs_in_a_beat_follow_from_the_width(width, job, count):
    assert attached("demapper", {"m_axis_tdata": width}, **job).llrs_per_beat == count


@pytest.mark.parametrize(
    ("width", "job", "cause"),
    [
        (16, {}, "(?s)32 bits for a symbol a beat, or 8 bits for one LLR a beat.*--llrs-per-beat.*--gain"),
        (6, {}, "one LLR a beat"),
        (40, {}, "if only some bits count"),
        (16, {"gain": 2}, "--llrs-per-beat 4 for a whole symbol, or --llrs-per-beat 1"),
        (16, {"llrs_per_beat": 1}, r"m_axis_tdata\[7:0\]"),
    ],
)
def test_a_width_without_one_reading_is_refused(width, job, cause):
    with pytest.raises(InputError, match=cause):
        attached("demapper", {"m_axis_tdata": width}, **job)


SERIAL_DEMAPPER = """
module m #(parameter FAULT = "") (input clk, rst,
    input [23:0] s_axis_tdata, input s_axis_tvalid, s_axis_tlast, output s_axis_tready,
    output [7:0] m_axis_tdata, output m_axis_tvalid, m_axis_tlast, input m_axis_tready);
    wire [31:0] llrs;
    wire last;
    reg [1:0] index = 0;
    isac_demapper_top ours(.clk, .rst, .s_axis_tdata, .s_axis_tvalid, .s_axis_tlast, .s_axis_tready, .s_axis_tuser('0),
        .m_axis_tdata(llrs), .m_axis_tvalid, .m_axis_tlast(last), .m_axis_tready(m_axis_tready && index == 3));
    assign m_axis_tdata = llrs >> 8 * (FAULT == "order" ? 3 - index : index);
    assign m_axis_tlast = last && (index == 3 || FAULT == "tlast");
    always @(posedge clk)
        if (rst && FAULT != "reset") index <= 0;
        else if (m_axis_tvalid && (m_axis_tready || FAULT == "stall")) index <= index + 1;
endmodule
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "status", "words"),
    [
        ("none", 0, "typical beats bit for bit"),
        ("order", 1, "full_rate"),
        ("tlast", 1, "expected tlast=0"),
        ("stall", 1, "a beat does not change"),
        ("reset", 1, "after a reset"),
    ],
)
def test_a_bit_true_demapper_with_one_llr_a_beat(command, fault, status, words):
    said = command(QAM16, "demapper", SERIAL_DEMAPPER, f"--param FAULT={fault}", status)
    assert words in said and "read as one LLR a beat" in said


@pytest.mark.long
def test_a_serial_demapper_without_tready_gets_time_for_each_symbol(command):
    flags = "--port s_axis_tready=none --port m_axis_tready=none --tie m_axis_tready=1 --tolerance"
    assert "so it gets one beat in 4 clocks" in command(QAM16, "demapper", SERIAL_DEMAPPER, flags, 0)


# Only a decision


@pytest.mark.parametrize(
    ("outputs", "names", "cause"),
    [
        ({"hit": 1}, {}, "--port m_axis_tdata=none --port m_axis_tuser=NAME"),
        ({"m_axis_tdata": 1}, {}, "gives only its decision"),
        ({"hit": 1}, {"m_axis_tdata": "none"}, "nothing to check.*--port m_axis_tuser=NAME"),
        ({"hit": 2}, {"m_axis_tdata": "none", "m_axis_tuser": "hit"}, r"m_axis_tuser=hit\[0\]"),
        ({"hit": 3}, {"m_axis_tdata": "none", "m_axis_tuser": "!hit"}, "only a signal of one bit"),
    ],
)
def test_a_detector_must_give_its_decision_or_its_data(outputs, names, cause):
    with pytest.raises(InputError, match=cause):
        attached("cfar", outputs, ports=names)


def bare_detector(ours):
    """Our detector with only its decision, active low. The parameter WRONG inverts one of them."""
    streams = [f"input [{port.port_width - 1}:0] {name}_tdata" for name, port in ours.inputs.items()]
    streams += [f"input {name}_tvalid, {name}_tlast, output {name}_tready" for name in ours.inputs]
    tied = [f".{name}('0)" for name in (*ours.settings, *(f"{name}_tuser" for name in ours.inputs))]
    return f"""module m #(parameter WRONG = -1) (input clk, rst, {", ".join(streams)},
        output miss, m_axis_tvalid, m_axis_tlast, input m_axis_tready);
        wire [2:0] user;
        integer cells = 0;
        {ours.top} ours({", ".join(tied)}, .m_axis_tdata(), .m_axis_tuser(user), .*);
        assign miss = !user[2] ^ (cells == WRONG);
        always @(posedge clk) if (!rst && m_axis_tvalid && m_axis_tready) cells <= cells + 1;
    endmodule"""


@pytest.mark.parametrize(
    ("block", "flags", "status", "words"),
    [
        ("cfar", "", 0, "skipped the threshold and the power: no port stands for m_axis_tdata"),
        slow("cfar", "--param WRONG=70", 1, "The first mismatch is beat 70"),
        slow("cfar", "--tolerance", 0, "the same"),
        slow("cfar", "--tolerance --param WRONG=70", 1, "1 decisions differ"),
        slow("map_cfar", "", 0, "skipped the power"),
        slow("map_cfar", "--tolerance --param WRONG=70", 1, "1 decisions differ"),
        long("radar", "--tolerance", 0, "skipped the threshold and the power"),
        slow("radar", "--tolerance --param WRONG=70", 1, "1 decisions differ"),
    ],
)
def test_a_detector_that_gives_only_its_decision(command, block, flags, status, words):
    settings = WITH_A_TINY_MAP if block == "map_cfar" else WITH_A_MAP
    text = bare_detector(core(designed(settings), block))
    wiring = "--port m_axis_tdata=none --port m_axis_tuser=!miss"
    said = command(settings, block, text, f"{wiring} {flags}", status)
    assert words in said and "threshold error" not in said and "SQNR" not in said
