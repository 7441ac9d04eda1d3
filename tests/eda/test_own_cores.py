"""Users' cores in `cosim`: their flags, their compile, their ports, and whole runs."""

import functools
import shlex
import shutil
from pathlib import Path
from threading import Event

import pytest
from support import LUTS, ROOT, SMALL, designed, exported, needs, quick_simulator
from support.own_cores import run_cosim, write

import refmodel
from refmodel import InputError
from refmodel.cores.catalog import core
from refmodel.eda import cosim
from refmodel.eda.own_core.elaborate import CompileError, elaborate
from refmodel.eda.own_core.literals import gain_value, tie_value, verilog_parameter, vhdl_generic
from refmodel.eda.own_core.own_rtl import OwnRtl
from refmodel.eda.own_core.port_check import check_ports
from refmodel.eda.own_core.top_ports import TopPort
from refmodel.eda.scratch import laid_out
from refmodel.eda.testbench_job import TestbenchJob
from refmodel.eda.verdict import read_verdict

EXAMPLES = ROOT / "docs/examples"
VERILOG_SIMULATORS = ["icarus", "verilator"]
PROGRAMS = {"icarus": ["iverilog"], "verilator": [], "ghdl": ["ghdl"]}

MY_MAPPER = "--top my_mapper --port clk=aclk --port rst=!aresetn --port s_axis=label --port m_axis=point"
SPLIT_MAPPER = (
    "--top split_mapper --param BITS=6 --port clk=clock --port rst=none --port s_axis_tdata=label "
    "--port s_axis_tvalid=label_valid --port m_axis_tdata=im,re --port m_axis_tvalid=valid"
)


@functools.cache
def default_design():
    return refmodel.load(LUTS / "fr2-100mhz")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return exported(tmp_path_factory.mktemp("own") / "a büilt folder", default_design())


@pytest.fixture(autouse=True)
def working_folder(tmp_path, monkeypatch):
    (tmp_path / "my wörk").mkdir()
    monkeypatch.chdir(tmp_path / "my wörk")


@pytest.fixture
def command(folder):
    return lambda flags, status=0, block="mapper", built=folder: run_cosim(built, block, flags, status)


def example(name, old="", new=""):
    text = (EXAMPLES / name).read_text()
    assert old in text
    return text.replace(old, new, 1)


# Flags


@pytest.mark.parametrize(
    ("text", "verilog", "vhdl"),
    [
        ("-1_000", "-1000", "-1000"),
        ("0x1F", "31", "31"),
        ("0010", "10", "0010"),
        ("12'b1010_0101", "12'ha5", "165"),
        ("4'sd15", "4'shf", "-1"),
        ("'hff", "32'hff", "255"),
        ("4294967296", "34'sh100000000", "4294967296"),
        ("25e-2", "0.25", "25e-2"),
        ("64 qam.mem", '"64 qam.mem"', "64 qam.mem"),
        ('"12"', '"12"', "12"),
    ],
)
def test_a_parameters_value(text, verilog, vhdl):
    assert (verilog_parameter("P", text), vhdl_generic("p", text)) == (verilog, vhdl)


def test_ties_and_gains():
    assert [tie_value("x", text) for text in ("1", "1'b1", "0b110", "-2", "8'o17")] == [1, 1, 6, -2, 15]
    assert [gain_value(text) for text in ("1/1024", "0.125", "2")] == [2**-10, 0.125, 2]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--port clk=other", "--port clk is given twice"),
        ("--tie a=1 --tie a=1", "--tie a is given twice"),
        ("--param A=1 --param A=2", "--param A is given twice"),
        ("--define A --define A=2", "--define A is given twice"),
        ("--tie a", "--tie takes NAME=VALUE"),
        ("--tie a=high", "not a whole number"),
        ('--tie "a=2\'d4"', "does not fit in its own 2 bits"),
        ('--param "A=4\'b12"', "not a number in base 2"),
        ('--param "A=4\'bx"', "no sign, x or z"),
        ("--param 'A=a\"); $finish'", "cannot hold a double quote"),
        ("--param A=" + "9" * 5000, "at most 4000 characters"),
        ("--param u.A=1", "is not a name"),
        ("--define 'A=1\n2'", "cannot hold a line end"),
        ("--include gone", "there is no folder gone"),
        ("--port ce=1", "use --tie ce=VALUE"),
        ("--port m_axis_tvalid=none", "no testbench can run without"),
        ("--port m_axis_tdata=!x", "only a signal of one bit"),
        ("--port m_axis_tdata=im,", "is not a port's name"),
        ("--gain 1/0", "--gain takes a number above 0"),
        ("--gain nan", "--gain takes a number above 0"),
        ("--gain 1e300", "--gain takes a number above 0"),
        ("--bit-reversed", "is for an FFT"),
        ("--llrs-per-beat 1", "the mapper gives no LLRs"),
        ("--port m_axis_tdata=none", "no testbench can run without"),
        ("--library dsp", "--library takes a name and files"),
        ("--library dsp m.v", "are for VHDL"),
        ("--sources m.vhd", "Verilog and VHDL together"),
        ("--sources m.txt", "a source ends in"),
    ],
    ids=lambda value: value[:24],
)
def test_a_bad_flag_is_refused_with_its_cause(command, flags, cause):
    for name in ("m.v", "m.vhd", "m.txt"):
        write(name, "")
    assert cause in command(f"--sources m.v {MY_MAPPER} {flags}", status=2)


@pytest.mark.parametrize("flag", ["--gapless", "--tie ce=1", "--define A", "--sim-arg -Wall"])
def test_a_flag_for_a_users_core_is_not_ignored_without_one(command, flag):
    assert "needs one --block, --sources and --top" in command(flag, status=2)


@pytest.mark.parametrize("clock", ["!clock", "clocks[0]"])
def test_the_clock_is_a_plain_port(command, clock):
    write("m.v", "")
    assert "the clock is a whole port" in command(f"--sources m.v --top m --port clk={clock}", status=2)


@pytest.mark.parametrize(
    ("block", "flag", "cause"),
    [("cfar", "--gain 2", "These blocks take it: mapper, "), ("demapper", "--llrs-per-beat 4", "from [1, 2, 3, 6]")],
)
def test_a_flag_must_suit_the_block(command, block, flag, cause):
    write("m.v", "")
    assert cause in command(f"--sources m.v --top m {flag}", 2, block)


def test_a_gain_implies_tolerance(folder):
    own = OwnRtl([write("m.v", "")], "m", gain=0.5, bit_reversed=True)
    (job,) = cosim.plan(folder, default_design(), ["fft"], own=own)
    assert (job.tolerance, job.gain, job.bit_reversed) == (True, 0.5, True)


# Wiring against ports

PORTS = {
    **{name: TopPort("input", 1) for name in ("clk", "rst", "s_axis_tvalid", "ce", "out_rdy")},
    **{name: TopPort("output", 1) for name in ("m_axis_tvalid", "busy")},
    "s_axis_tdata": TopPort("input", 8),
    "mode": TopPort("input", 2),
    "iq": TopPort("input", 32),
    "m_axis_tdata": TopPort("output", 32),
    "re": TopPort("output", 16),
    "status": TopPort("output", None),
}


def undriven(names, ties=None, without=None, block="mapper", gain=None):
    ports = {name: port for name, port in PORTS.items() if name != without}
    job = TestbenchJob("", block, "", "m", [], "icarus", ports=names, ties=ties or {}, gain=gain)
    return check_ports(core(default_design(), block), job, ports).undriven


def test_an_fft_may_give_lanes_of_its_own_width_but_must_take_ours():
    packed = {"s_axis_tdata": "iq"}
    assert undriven(packed, block="fft", gain=1 / 1024)
    assert undriven(packed | {"m_axis_tdata": "re,m_axis_tdata[7:0]"}, block="fft")
    with pytest.raises(InputError, match="m_axis_tdata has 32 bits, and needs 48"):
        undriven(packed, block="fft")
    with pytest.raises(InputError, match="s_axis_tdata has 8 bits, and a lane of s_axis_tdata needs 16"):
        undriven({"s_axis_tdata": "iq,s_axis_tdata"}, block="fft", gain=1)


def test_the_bits_that_count_of_a_wider_port_can_be_named():
    assert undriven({"s_axis_tdata": "iq[7:0]", "m_axis_tuser": "re[3]"})
    with pytest.raises(InputError, match="31 bits, and our m_axis_tdata has 30"):
        undriven({"s_axis_tdata": "iq", "m_axis_tdata": "m_axis_tdata[30:0]"}, block="fft", gain=1)


def test_each_undriven_input_is_named_with_its_flag():
    enable, ready, mode = undriven({}, without="iq")
    assert "--tie ce=VALUE" in enable and "--port m_axis_tready=out_rdy" in ready and "input mode" in mode
    assert undriven({"m_axis_tready": "!out_rdy", "rst": "none"}, {"ce": 1, "mode": -2, "rst": 0, "iq": 0}) == []
    shared = {"s_axis_tdata": "s_axis_tdata[5:0]", "s_axis_tlast": "s_axis_tdata[6]"}
    assert len(undriven(shared, without="iq")) == 3


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"names": {"m_axis_tlast": "done"}}, r"m has no port 'done'(.|\n)*Its outputs: .*re\[15:0\]"),
        ({"ties": {"en": 1}}, "m has no port 'en', which is named for --tie"),
        ({"without": "rst"}, r"rst=none(.|\n)*Its inputs: clk, s_axis_tvalid"),
        ({"names": {"m_axis": "out"}}, "no port 'out_tdata'"),
        ({"names": {"m_axis_tready": "busy"}}, "busy is an output of m, and m_axis_tready needs an input"),
        ({"ties": {"busy": 1}}, "busy is an output"),
        ({"ties": {"mode": 4}}, "does not fit in the 2 bits"),
        ({"ties": {"mode": -3}}, "does not fit in the 2 bits"),
        ({"ties": {"rst": 0}}, "rst is used twice.*--port rst=none"),
        ({"names": {"m_axis_tready": "ce"}, "ties": {"ce": 1}}, "ce is used twice"),
        ({"names": {"m_axis_tdata": "re,re"}}, "re is used twice"),
        ({"names": {"m_axis_tdata": "m_axis_tdata[32:1]"}}, "no bit 32"),
        ({"names": {"m_axis_tdata": "re"}}, "re has 16 bits, and needs 32.*--param"),
        ({"names": {"m_axis_tready": "mode"}}, "m_axis_tready is one bit"),
        ({"names": {"m_axis_tdata": "status"}}, "neither a bit"),
        (
            {"names": {"m_axis_tdata": "re,m_axis_tdata[7:0],m_axis_tdata[31:8]"}},
            "48 bits, and our m_axis_tdata has 32",
        ),
        ({"names": {"s_axis_tdata": "iq"}}, r"iq has 32 bits, and our s_axis_tdata has 8.*s_axis_tdata=iq\[7:0\]"),
        ({"names": {"s_axis_tdata": "iq[8:0]"}}, "iq has 9 bits"),
        ({"names": {"m_axis_tuser": "re", "s_axis_tuser": "mode"}}, "mode has 2 bits.*\n.*re has 16 bits"),
    ],
)
def test_wiring_that_does_not_suit_the_ports(case, cause):
    with pytest.raises(InputError, match=cause):
        undriven(**{"names": {}} | case)


# The trial compile


def planned(simulator, sources, top="m", **settings):
    needs(*PROGRAMS[simulator])
    own = OwnRtl([Path(source) for source in sources], top, **settings)
    (job,) = cosim.plan(LUTS / "fr2-100mhz", default_design(), ["mapper"], simulator, own)
    return job


def ports_of(*arguments, **settings):
    found = elaborate(planned(*arguments, **settings), 60, Event()).ports
    return {name: (port.direction, port.width) for name, port in found.items()}


@pytest.mark.parametrize("simulator", VERILOG_SIMULATORS)
def test_verilog_ports_follow_each_kind_of_parameter(simulator):
    write(
        "m.sv",
        """module m #(parameter N = 1, parameter [39:0] WIDE = 0, parameter NAME = "", parameter real R = 0.0) (
            input [N:1] delete, input [0:WIDE[39:36]] a__b, inout pad,
            output [(NAME == "x y" ? 70 : 1):0] q, output [(R > 0.2 ? 2 : 1):0] r);
            inner one(pad);
        endmodule
        module inner(input other); endmodule""",
    )
    parameters = {"N": "4'b0_101", "WIDE": "0x30_0000_0000", "NAME": "x y", "R": ".25"}
    assert ports_of(simulator, ["m.sv"], parameters=parameters) == {
        "delete": ("input", 5),
        "a__b": ("input", 4),
        "pad": ("inout", 1),
        "q": ("output", 71),
        "r": ("output", 3),
    }
    with pytest.raises(InputError, match="m has no parameter BITS"):
        ports_of(simulator, ["m.sv"], parameters={"BITS": "6"})


@pytest.mark.parametrize("simulator", VERILOG_SIMULATORS)
def test_a_project_of_lists_headers_and_libraries_as_windows_saves_it(simulator):
    write("ip/inc/ports.vh", "input [`A + `B + `C + `D:0] x\r\n", "utf-8-sig")
    write("ip/macros.svh", "`define D 8\r\n", "utf-16")
    write("more/b.vh", "`define B 2")
    write("ip/m.v", '`include "b.vh"\r\nmodule m(\r\n`include "ports.vh"\r\n);\r\nu u(); w w(); endmodule', "utf-8-sig")
    write("ip/lib/u.v", "module u; reg bit; endmodule")
    write("ip/cells.v", "module w; endmodule module unused; endmodule")
    write("ip/all.f", "+define+A+C=99\r\nm.v inc\\ports.vh macros.svh\r\n-y lib -v cells.v\r\n", "utf-8-sig")
    found = ports_of(simulator, ["ip/all.f", "ip/m.v"], defines={"C": "4"}, includes=[Path("more")])
    assert found == {"x": ("input", 1 + 2 + 4 + 8 + 1)}


@pytest.mark.parametrize("simulator", VERILOG_SIMULATORS)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("module m;\nabsent a();\nendmodule", r"My Core\.v:2:.*absent"),
        ('module m;\nendmodule\n`include "absent.vh"\n', r"My Core\.v:[34]:.*absent\.vh"),
        ("module m;\nreg a = ;\nendmodule", r"My Core\.v:2:.*syntax error"),
        ("module m;\nreg bit;\nabsent a();\nendmodule", r"Verilog-2005.*\n.*My Core\.v:3:.*absent"),
        ('module m;\n`include "bad.vh"\nendmodule', r"my wörk/bad\.vh:1:.*syntax error"),
        ("module other; endmodule", "module ['\"]m['\"]"),
    ],
)
def test_a_verilog_compile_error_shows_its_cause(simulator, text, cause):
    write("bad.vh", "reg a = ;\n")
    with pytest.raises(CompileError, match=cause):
        ports_of(simulator, [write("My Core.v", text)])


VHDL = """library ieee; use ieee.std_logic_1164.all, ieee.std_logic_arith.all, ieee.std_logic_unsigned.all;
entity M is
    generic (Bits : integer := 1; Name : string := ""; Gain : real := 1.0);
    port (D : in std_logic_vector(Bits downto 1); N : in natural; X : in real;
          Q : buffer unsigned(1 to Name'length); Ok : out std_logic);
end;
architecture rtl of M is
    signal spare : std_logic;
begin
    Ok <= '1' when D + 1 = D else '0';
end;"""


@pytest.mark.parametrize("signal", ["spare", "context"], ids=["2008", "93"])
def test_vhdl_ports_follow_the_generics(signal):
    write("m.vhd", VHDL.replace("spare", signal), "utf-8-sig")
    found = ports_of("ghdl", ["m.vhd"], top="M", parameters={"BITS": "0x6", "name": "a b"})
    del found["x"]
    assert found == {"d": ("input", 6), "n": ("input", 32), "q": ("output", 3), "ok": ("output", 1)}


@pytest.mark.parametrize(
    ("top", "parameters", "text", "kind", "cause"),
    [
        ("m", {}, VHDL.replace("D + 1", "E"), CompileError, r'My Core\.vhd:10:\d+: no declaration for "e"'),
        ("other", {}, VHDL, CompileError, "cannot find entity.* other"),
        ("m", {"width": "6"}, VHDL, InputError, "m has no parameter width"),
        ("m", {"bits": "six"}, VHDL, InputError, "does not suit"),
        ("m", {"bits": "6", "BITS": "7"}, VHDL, InputError, "given twice"),
    ],
    ids=["undeclared", "top", "unknown", "value", "twice"],
)
def test_a_vhdl_error_shows_its_cause(top, parameters, text, kind, cause):
    with pytest.raises(kind, match=cause):
        ports_of("ghdl", [write("My Core.vhd", text)], top=top, parameters=parameters)


def test_the_files_that_strings_name_are_copied_and_the_designs_roms_stay():
    named = ["beside.mem", "../data/up.hex", "rom/mine.mem", "rom/mapper_points.mem", "results.xml"]
    for name in named:
        write(f"ip/rtl/{name}", "mine")
    write("given.mem", "mine")
    source = write("ip/rtl/m.v", " ".join(f'"{name}"' for name in named))
    with laid_out(planned("verilator", [source], parameters={"FILE": "given.mem"})) as scratch:
        for name in ["given.mem", *named[:3]]:
            assert (scratch.folder / name).read_text() == "mine"
            assert not (scratch.folder / name).is_symlink()
        assert (scratch.folder / named[3]).read_text() == (LUTS / "fr2-100mhz" / named[3]).read_text()
        assert not (scratch.folder / "results.xml").exists()


def test_a_verdict_names_a_skipped_check_once_and_counts_only_the_tests_that_ran():
    write("log.txt", "INFO running\nERROR: m.v:3: $readmemh: Unable to open x.mem\n")
    write("skipped.txt", "reset: it has none\nstalls: no tready\nreset: it has none\nstalls: --gapless\n")
    write(
        "results.xml",
        """<testsuite><testcase name="a"/><testcase name="b"><failure message="wrong"/></testcase>
        <testcase name="c"><failure type="RegressionTerminated" message="stopped"/></testcase></testsuite>""",
    )
    verdict = read_verdict(planned("verilator", [write("m.v", "")]), Path.cwd())
    assert verdict.tests == 2
    assert verdict.failures == ["b: wrong\nThe simulator said:\nERROR: m.v:3: $readmemh: Unable to open x.mem"]
    assert verdict.skipped == ["reset: it has none", "stalls: no tready; --gapless"]


def test_a_verdict_fails_if_tests_of_the_suite_are_absent():
    write("log.txt", "")
    write("results.xml", '<testsuite><testcase name="full_rate"/></testsuite>')
    (failure,) = read_verdict(planned("verilator", [write("m.v", "")]), Path.cwd()).failures
    assert "did not run: idle_and_backpressure, " in failure and "full_rate" not in failure


# Whole runs


def test_a_core_with_split_ports_no_reset_and_an_enable(command):
    write("m.v", example("split_mapper.v"))
    said = command(f"--sources m.v {SPLIT_MAPPER} --tie enable=1 --sim {quick_simulator()}")
    assert "PASS" in said and "nothing drives" not in said
    skipped = [line for line in said.splitlines() if line.startswith("     skipped ")]
    assert any("reset" in line for line in skipped) and any("tready" in line for line in skipped)
    assert f"1 of 1 cores pass, but {len(skipped)} checks were skipped" in said


def test_a_vhdl_core(command, folder):
    needs("ghdl")
    write("m.vhd", example("my_mapper.vhd"))
    package = shlex.quote(str(folder / "rom/mapper_points.vhd"))
    assert "PASS" in command(f"--sources m.vhd {package} {MY_MAPPER.replace('aclk', 'ACLK')}")


def test_a_compile_error_and_a_missing_port_have_their_exit_status(command):
    write("m.v", example("split_mapper.v"))
    assert "--port clk=NAME" in command(f"--sources m.v --top split_mapper --sim {quick_simulator()}", status=2)
    assert "no test ran" in command(f"--sources m.v --top other --sim {quick_simulator()}", status=1)


@pytest.mark.slow
def test_an_undriven_input_is_named_before_the_run_and_with_the_failure(command):
    write("m.v", example("split_mapper.v"))
    said = command(f"--sources m.v {SPLIT_MAPPER} --sim {quick_simulator()}", status=1)
    before, _, after = said.partition("FAIL mapper")
    assert "warning: nothing drives the input enable" in before
    assert "--tie enable=VALUE" in after and "skipped" in after


@pytest.mark.slow
@pytest.mark.parametrize("simulator", VERILOG_SIMULATORS)
def test_verilog_2001_with_delays_its_own_rom_and_simulator_arguments(command, folder, simulator):
    needs(*PROGRAMS[simulator])
    write("ip/points.hex", (folder / "rom/mapper_points.mem").read_text())
    text = example("my_mapper.v", '$readmemh("rom/mapper_points.mem"', 'if ($test$plusargs("load")) `READ("points.hex"')
    text = text.replace("points[", "bit[").replace("points)", "bit)").replace("<= ", "<= #1 ")
    write("ip/my mäpper.v", "`timescale 1ns/100ps\n" + text)
    arguments = "--sim-arg +load --sim-arg '-DREAD=$readmemh'"
    assert "PASS" in command(f"--sources 'ip/my mäpper.v' {MY_MAPPER} {arguments} --sim {simulator}")


@pytest.mark.slow
def test_vhdl_93_with_a_generic_and_a_tie(command, folder):
    needs("ghdl")
    text = example("my_mapper.vhd", "    port (", "generic (bits : natural := 2); port (context : in std_logic;")
    text = text.replace(": out", ": buffer").replace("5 downto", "bits - 1 downto")
    write("m.vhd", text.replace("<= label_tvalid", "<= label_tvalid and context"))
    package = shlex.quote(str(folder / "rom/mapper_points.vhd"))
    assert "PASS" in command(f"--sources {package} m.vhd {MY_MAPPER} --param BITS=6 --tie Context=1")


@pytest.mark.slow
def test_a_core_that_hangs_says_what_was_awaited(command):
    write("m.v", example("my_mapper.v", "point_tvalid <= label_tvalid", "point_tvalid <= 0"))
    said = command(f"--sources m.v {MY_MAPPER} --sim {quick_simulator()}", status=1)
    assert "awaiting beat 1 of" in said and "on m_axis" in said


@pytest.mark.slow
def test_a_core_that_stops_the_clock_times_out(command):
    needs("iverilog")
    spin = "reg spin = 0; always @(posedge point_tvalid) forever spin = !spin;\nendmodule"
    write("m.v", example("my_mapper.v", "endmodule", spin))
    assert "timed out" in command(f"--sources m.v {MY_MAPPER} --sim icarus --timeout 8", status=1)


@pytest.mark.slow
def test_verilator_compiles_a_core_once_and_again_when_it_is_edited(command, tmp_path, monkeypatch):
    needs("ccache")
    monkeypatch.setenv("CCACHE_STATSLOG", str(log := tmp_path / "ccache.log"))
    flags = f"--sources m.v {MY_MAPPER} --sim verilator"
    write("m.v", example("my_mapper.v"))
    command(flags)
    log.unlink()
    command(flags)
    assert "cache_hit" in log.read_text() and "cache_miss" not in log.read_text()

    write("m.v", example("my_mapper.v", "point_tvalid <= label_tvalid;", '$fatal(1, "edited");'))
    assert "my wörk/m.v:14" in command(flags, status=1)


@pytest.mark.long
def test_verilator_needs_no_ccache(command, tmp_path, monkeypatch):
    programs = tmp_path / "programs"
    programs.mkdir()
    for program in Path(shutil.which("make")).parent.iterdir():
        if program.name != "ccache":
            (programs / program.name).symlink_to(program)
    monkeypatch.setenv("PATH", str(programs))
    write("m.v", example("my_mapper.v"))
    assert "PASS mapper" in command(f"--sources m.v {MY_MAPPER} --sim verilator")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


@pytest.mark.slow
def test_tolerance_mode_judges_by_the_float_check(command):
    built = exported(Path("built"), designed(SMALL))
    flags = "--sources built/rtl/files.f --top isac_demapper_top --tolerance"
    edit(built / "rtl/isac_round.sv", "|(wide & HALF) && |(wide & TIE_BREAKERS)", "|(wide & HALF)")
    assert "PASS" in command(flags, block="demapper", built=built)
    edit(built / "rtl/isac_demapper_top.sv", ".SHIFT(10)", ".SHIFT(11)")
    assert "against the float model" in command(flags, status=1, block="demapper", built=built)


FIFO_MAPPER = """
module m #(parameter SPARE = 0, SHY = 0) (
    input clk, rst, input [5:0] s_axis_tdata, input s_axis_tvalid, output s_axis_tready,
    output [31:0] m_axis_tdata, output m_axis_tvalid, input m_axis_tready);
    reg [31:0] points[0:63];
    initial $readmemh("rom/mapper_points.mem", points);
    reg [5:0] labels[0:511];
    integer written, read;
    reg saw_tready;
    assign s_axis_tready = written - read < 512 + SPARE;
    assign m_axis_tvalid = written != read && (saw_tready || !SHY);
    assign m_axis_tdata = points[labels[read % 512]];
    always @(posedge clk) begin
        if (s_axis_tvalid && s_axis_tready) labels[written % 512] <= s_axis_tdata;
        written <= rst ? 0 : written + (s_axis_tvalid && s_axis_tready);
        read <= rst ? 0 : read + (m_axis_tvalid && m_axis_tready);
        saw_tready <= !rst && (saw_tready || m_axis_tready);
    end
endmodule
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("", 0, "PASS"),
        ("--param SPARE=1", 1, "a beat does not change"),
        ("--param SPARE=1 --tolerance", 1, "a beat does not change"),
        ("--param SHY=1", 1, "tvalid does not wait for tready"),
    ],
)
def test_a_deep_fifo_is_filled_and_its_first_beat_is_not_asked_for(command, flags, status, words):
    write("m.v", FIFO_MAPPER)
    assert words in command(f"--sources m.v --top m --sim {quick_simulator()} {flags}", status)


SCALED_FFT = """
module m(input clk, in_valid, input signed [15:0] in_re, in_im, output out_valid, output [15:0] out_re, out_im);
    real frame_re[0:63], frame_im[0:63], re, im, angle;
    reg [31:0] results[0:4095];
    integer taken = 0, done = 0, given = 0, k, n;
    reg [5:0] reversed;
    assign out_valid = given < done;
    assign {out_im, out_re} = results[given % 4096];
    always @(posedge clk) begin
        if (out_valid) given <= given + 1;
        if (in_valid) begin
            frame_re[taken % 64] = in_re;
            frame_im[taken % 64] = in_im;
            taken = taken + 1;
        end
        if (taken == done + 64) begin
            for (k = 0; k < 64; k = k + 1) begin
                re = 0;
                im = 0;
                for (n = 0; n < 64; n = n + 1) begin
                    angle = -6.283185307179586 * k * n / 64;
                    re = re + (frame_re[n] * $cos(angle) - frame_im[n] * $sin(angle)) / 64;
                    im = im + (frame_re[n] * $sin(angle) + frame_im[n] * $cos(angle)) / 64;
                end
                reversed = {k[0], k[1], k[2], k[3], k[4], k[5]};
                results[(done + reversed) % 4096] = $rtoi($floor(im)) << 16 | $rtoi($floor(re)) & 65535;
            end
            done <= taken;
        end
    end
endmodule
"""


@pytest.mark.slow
def test_an_fft_with_its_own_order_and_gain_is_told_its_flags_and_passes_only_with_them(command, tmp_path):
    needs("iverilog")
    write("m.v", SCALED_FFT)
    built = exported(tmp_path / "small", designed(SMALL))
    flags = (
        "--sources m.v --top m --sim icarus --port rst=none --port s_axis_tvalid=in_valid "
        "--port s_axis_tdata=in_im,in_re --port m_axis_tvalid=out_valid --port m_axis_tdata=out_im,out_re"
    )
    for wrong in ("", "--gain 1/64", "--bit-reversed --gain 1/32"):
        assert "describe it: --bit-reversed --gain 1/64" in command(f"{flags} {wrong}", 1, "fft", built)
    assert "PASS" in command(f"{flags} --bit-reversed --gain 1/64", 0, "fft", built)
