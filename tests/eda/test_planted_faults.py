"""Faults of one line that the cocotb and the Verilog testbenches must find; and float checks that must bite."""

import subprocess
from dataclasses import replace

import numpy as np
import pytest
from support import SMALL, cosim_here, designed, exported, long, needs, quick_simulator, slow

from hdl_tb.link import demapper, transmitter
from refmodel.cores.catalog import core
from refmodel.design import Design
from refmodel.eda import cosim
from refmodel.store.blocks import decode, encode
from refmodel.stream.beats import SATURATED

MAPPER_OUTPUTS = ".m_axis_tdata, .m_axis_tuser, .m_axis_tlast, .m_axis_tvalid, .m_axis_tready);"


def mapper_output(signal, width, expression):
    """The mapper, with this expression of the pipe's own `inner` on one output."""
    rewired = MAPPER_OUTPUTS.replace(f".{signal},", f".{signal}(inner),")
    return [
        ("mapper", "    logic ce;", f"    logic ce;\n    wire [{width - 1}:0] inner;"),
        ("mapper", MAPPER_OUTPUTS, f"{rewired}\n    assign {signal} = {expression};"),
    ]


# By name: the edits, the core that shows the fault, and words of the failure.
PROTOCOL_FAULTS = {
    "data changes in a stall": (
        mapper_output("m_axis_tdata", 32, "m_axis_tready ? inner : ~inner"),
        "mapper",
        "'a beat does not change while it waits for tready' is broken on m_axis at",
    ),
    "tvalid waits for tready": (
        mapper_output("m_axis_tvalid", 1, "inner && m_axis_tready"),
        "mapper",
        "'tvalid does not wait for tready' is broken on m_axis at",
    ),
    "tvalid is withdrawn": (
        [("pipe", "end else if (end_valid) begin\n", "end else if (end_valid) begin\n m_axis_tvalid <= 1'b0;\n")],
        "mapper",
        "'tvalid stays high until the beat is taken' is broken on m_axis at",
    ),
    "tlast floats": (
        mapper_output("m_axis_tlast", 1, "1'bz"),
        "mapper",
        "'no signal that counts is X or Z' is broken on m_axis at",
    ),
    "tready is unknown": (
        [("mapper", "assign s_axis_tready = ce && !rst;", "assign s_axis_tready = ce ? !rst : 1'bx;")],
        "mapper",
        "'no signal that counts is X or Z' is broken on s_axis at",
    ),
    "tvalid outlives a reset": (
        [("pipe", "m_axis_tvalid <= 1'b0;", "m_axis_tvalid <= m_axis_tvalid === 1'b1;")],
        "mapper",
        "'tvalid is low at the end of a reset' is broken on m_axis at",
    ),
}
FRAME_FAULTS = {
    "only I raises the flag": (
        [("complex_narrow", "saturated_i || saturated_q", "saturated_i")],
        "front_end",
        "expected",
    ),
    "the symbols' flags are lost": (
        [("range_profile", "y_flags_s0 | x_flags_s0", "y_flags_s0")],
        "matched_filter",
        "expected",
    ),
    "an idle tlast ends a drop": (
        [("framer", "dropping && s_axis_tvalid && s_axis_tlast", "dropping && s_axis_tlast")],
        "fft",
        "beat",
    ),
    "the padding is read": (
        [("mapper_top", "(s_axis_tdata[5:0])", "(s_axis_tdata[5:0] ^ {5'b0, s_axis_tdata[7]})")],
        "mapper",
        "expected",
    ),
}
COCOTB_FAULTS = {
    "the factor changes within a frame": (
        [("cfar", "at_edge ? edge_scale : inner_scale", "factor != 0 ? factor : FACTOR_W'(FACTORS)")],
        "cfar",
        "constrained_random",
    ),
    "a finished slot outlives a reset": (
        [
            ("ccdm_slots", "finished;  //", "finished = '0;  //"),
            ("ccdm_slots", "finished[s] <= 1'b0;", "if (freeing) finished[s] <= 1'b0;"),
        ],
        "dematcher",
        "idle_and_backpressure",
    ),
    "a source that does not wait goes unseen": (
        [("framer", "else if (let_go) lost <= 1'b1;", "")],
        "cfar",
        "source_that_cannot_pause",
    ),
    "taps without a tlast are dropped": (
        [("join", "state == BEHIND && saw_tlast &&", "state == BEHIND &&")],
        "equalizer",
        "m_axis",
    ),
    "taps without a tlast are flagged": (
        [("join", "state <= UNKNOWN;", "state <= IN_STEP;")],
        "equalizer",
        "tuser=",
    ),
}
FAULTS = PROTOCOL_FAULTS | FRAME_FAULTS | COCOTB_FAULTS
QUICK = ("data changes in a stall", "tvalid waits for tready")
ON_VERILATOR_IN_CI = ("data changes in a stall", "an idle tlast ends a drop", "the factor changes within a frame")
NEED_FOUR_STATES = ("tlast floats", "tready is unknown")


def planted(tmp_path, name):
    folder = exported(tmp_path, designed(SMALL))
    for module, old, new in FAULTS[name][0]:
        path = folder / f"rtl/isac_{module}.sv"
        assert path.read_text().count(old) == 1
        path.write_text(path.read_text().replace(old, new))
    return folder


def faults_on_simulators():
    for name in PROTOCOL_FAULTS:
        yield (name, "icarus") if name in QUICK else slow(name, "icarus")
    for name in FAULTS:
        if name not in NEED_FOUR_STATES:
            yield slow(name, "verilator") if name in ON_VERILATOR_IN_CI else long(name, "verilator")


@pytest.mark.parametrize(("name", "simulator"), list(faults_on_simulators()))
def test_cosim_finds_it(name, simulator, tmp_path):
    needs("iverilog")
    _, block, words = FAULTS[name]
    (verdict,) = cosim.run(cosim.plan(planted(tmp_path, name), designed(SMALL), [block], simulator))
    assert not verdict.passed and words in verdict.failures[0]


@pytest.mark.parametrize("name", PROTOCOL_FAULTS | FRAME_FAULTS)
def test_the_verilog_testbench_finds_it(name, tmp_path):
    needs("iverilog")
    _, block, words = FAULTS[name]
    folder = planted(tmp_path, name)
    bench = f"isac_{block}_top_tb"
    subprocess.run(["iverilog", "-g2012", "-s", bench, "-f", "rtl/files.f", f"tb/{bench}.v"], cwd=folder, check=True)
    done = subprocess.run(["vvp", "a.out"], cwd=folder, capture_output=True, text=True)
    assert done.returncode and "FAIL" in done.stdout and words in done.stdout


def typical_response(design, block):
    record = core(design, block)
    case = record.typical(np.random.default_rng(0))
    return case, record.respond(case.inputs)


def test_a_transmitter_cannot_excuse_itself_by_its_flags():
    design = designed(SMALL)
    case, got = typical_response(design, "transmitter")
    assert "SQNR" in transmitter.check(design, case, got)
    samples = got["m_axis"]
    flagged_and_wrong = replace(samples, data=-samples.data, user=samples.last * SATURATED)
    with pytest.raises(AssertionError, match="SQNR"):
        transmitter.check(design, case, {"m_axis": flagged_and_wrong})


def test_a_transmitter_that_always_saturates_fails():
    design = designed(f"{SMALL} fft.width=14 fft.shifts=[0,0,0]")
    with pytest.raises(AssertionError, match="every typical frame saturates"):
        transmitter.check(design, *typical_response(design, "transmitter"))


@pytest.mark.parametrize("zeroed", ["demapper_", "demapper_amplitude1"])
def test_a_demapper_with_zeroed_tables_fails(zeroed):
    tables = {}
    stored = encode(designed(SMALL), tables)
    for name, table in tables.items():
        if name.startswith(zeroed):
            tables[name] = replace(table, codes=np.zeros_like(table.codes))
    design = decode(stored, Design, tables)
    with pytest.raises(AssertionError, match="against the float model"):
        demapper.check(design, *typical_response(design, "demapper"))


def test_a_demapper_passes_with_a_large_loss_that_its_spec_accounts_for():
    design = designed(f"{SMALL} demapper.input=s4/2")
    line = demapper.check(design, *typical_response(design, "demapper"))
    assert float(line.partition("loss ")[2].split()[0]) > 0.05


@pytest.mark.slow
def test_a_float_check_that_would_pass_zeros_is_named_and_cannot_judge_alone(tmp_path):
    folder = exported(tmp_path, designed(f"{SMALL} fft.width=12 fft.shifts=[4,4,4]"))
    command = [folder, "--block", "matched_filter", "--sim", quick_simulator()]
    assert "skipped the float check: " in cosim_here(*command)
    assert "cannot judge alone" in cosim_here(*command, "--tolerance", status=1)
