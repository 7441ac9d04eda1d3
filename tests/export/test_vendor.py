"""What a built folder gives a vendor's tool, as far as it can be checked without one."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from pyslang import ast, syntax
from support import ROOT, exported, needs

import refmodel
from refmodel.cores.catalog import cores
from refmodel.eda.built_folder import rom_faults
from refmodel.export.rtl import MODULE_PATHS, rtl_files
from refmodel.readers.spec import changed

VIVADO = """
proc read_verilog {args} { foreach path [lindex $args end] { puts "source $path" } }
proc read_mem {paths} { foreach path $paths { puts "rom $path" } }
proc read_xdc {args} { puts "clock [lindex $args end 0]" }
proc set_msg_config {args} { puts "severity $args" }
proc get_filesets {args} { return sources_1 }
proc get_property {args} { return MINE=1 }
proc set_property {name value fileset} { foreach macro $value { puts "macro $macro" } }
"""
QUARTUS = """
proc set_global_assignment {flag name value} {
    if {$name eq "SEARCH_PATH"} { foreach path [glob -directory $value *.mem] { puts "rom $path" } }
    if {$name eq "VERILOG_MACRO"} { puts "macro $value" }
    if {[string match *VERILOG_FILE $name]} { puts "source $value" }
}
"""
"""Stand-ins that print what each tool would be told."""
USERS_CORE = """CAPI=2:
name: "me:board:top:0"
filesets:
  ours: {depend: ["isac-refmodel:design:isac"]}
targets:
  vivado: {filesets: [ours], toplevel: isac_node_bd, flow: vivado, flow_options: {part: xc7z020clg400-1}}
  quartus:
    filesets: [ours]
    toplevel: isac_node_bd
    default_tool: quartus
    tools: {quartus: {family: Cyclone V, device: 5CSXFC6D6F31C8}}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return exported(
        tmp_path_factory.mktemp("vendor") / "a [büilt] $folder", refmodel.load(ROOT / "tests/stored/v5-node")
    )


def sourced(script, stand_in, tmp_path):
    needs("tclsh")
    (tmp_path / "tool.tcl").write_text(f"{stand_in}\nsource [lindex $argv 0]")
    return subprocess.run(["tclsh", "tool.tcl", script], cwd=tmp_path, capture_output=True, text=True)


def told(done, kind):
    return [line.removeprefix(f"{kind} ") for line in done.stdout.splitlines() if line.startswith(f"{kind} ")]


def elaborated(top, sources, cwd, macros=()):
    """What Icarus says when it starts this top in a folder, which holds the only ROM files that it can find."""
    needs("iverilog")
    options = ["-g2012", "-o", "top.vvp", "-s", top, *(f"-D{macro}" for macro in macros)]
    subprocess.run(["iverilog", *options, *sources], cwd=cwd, check=True, capture_output=True)
    return subprocess.run(["vvp", "top.vvp"], cwd=cwd, capture_output=True, text=True)


@pytest.mark.parametrize(("script", "stand_in"), [("vivado.tcl", VIVADO), ("quartus.tcl", QUARTUS)], ids=["v", "q"])
def test_a_script_adds_all_that_a_top_needs_to_find_its_roms_by_name(folder, script, stand_in, tmp_path):
    done = sourced(folder / script, stand_in, tmp_path)
    assert done.returncode == 0, done.stderr
    for rom in told(done, "rom"):
        shutil.copy(rom, tmp_path)
    sources = [shutil.copy(source, tmp_path) for source in told(done, "source")]
    for top, macros in [("isac_node_bd", []), ("isac_node_top", told(done, "macro"))]:
        started = elaborated(top, sources, tmp_path, macros)
        assert (started.returncode, started.stdout) == (0, ""), top


def test_vivado_is_told_to_fail_on_a_missing_rom_and_keeps_the_users_macros(folder, tmp_path):
    done = sourced(folder / "vivado.tcl", VIVADO, tmp_path)
    assert told(done, "severity") == ["-id {Synth 8-4445} -new_severity ERROR"]
    assert "MINE=1" in told(done, "macro")
    (clock,) = told(done, "clock")
    assert "-period 130.208 [get_ports clk]" in Path(clock).read_text()  # 64 x 120 kHz


def test_a_missing_rom_is_an_error_everywhere(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "vendor/isac_mapper_points.mem").unlink()
    assert rom_faults(copy, refmodel.load(copy)) == ["vendor/isac_mapper_points.mem is missing"]
    for script, stand_in in [("vivado.tcl", VIVADO), ("quartus.tcl", QUARTUS)]:
        done = sourced(copy / script, stand_in, tmp_path)
        assert done.returncode and "isac_mapper_points.mem is missing" in done.stderr and not done.stdout

    (copy / "rom/mapper_points.mem").unlink()
    started = elaborated("isac_mapper_top", ["-f", "rtl/files.f"], copy)
    assert started.returncode and "the ROM file rom/mapper_points.mem is missing" in started.stdout


def test_every_rom_that_is_read_is_checked():
    for source in MODULE_PATHS.values():
        text = source.read_text()
        read = re.findall(r"initial \$readmemh\((.*), \w+\);", text)
        assert re.findall(r"isac_rom_check #\(\.FILE\((.*)\)\) ", text) == read, source.name


def ports_of(top, sources):
    compilation = ast.Compilation()
    for source in sources:
        compilation.addSyntaxTree(syntax.SyntaxTree.fromText(source.read_text()))
    (instance,) = (each for each in compilation.getRoot().topInstances if each.name == top)
    return [(port.name, port.direction, port.type.bitWidth) for port in instance.body.portList]


def test_each_verilog_top_has_its_wrappers_ports_with_their_buses(folder):
    for core in cores(refmodel.load(folder)):
        top = folder / f"vendor/isac_{core.name}_bd.v"
        ports = ports_of(top.stem, [top])
        assert ports == ports_of(core.top, [folder / f"rtl/{core.top}.sv"])

        text = top.read_text()
        marks = re.findall(r'interface:(\w+):1\.0 (\w+) (\w+)" \*\)\n(?:.*PROTOCOL.*\n)?.* (\w+),?\n', text)
        assert [port for *_, port in marks] == [name for name, *_ in ports if re.match(r"[sm]_axi", name)]
        for kind, bus, role, port in marks:
            assert (port, kind) == (f"{bus}_{role.lower()}", "aximm" if bus == "s_axi" else "axis")
        (on_the_clock,) = re.findall(r"ASSOCIATED_BUSIF ([\w:]+)", text)
        assert set(on_the_clock.split(":")) == {bus for _, bus, _, _ in marks}


def test_the_verilog_tops_are_verilog_2001(folder, tmp_path):
    needs("iverilog")
    tops = sorted(folder.glob("vendor/*.v"))
    command = ["iverilog", "-g2001", "-i", "-t", "null", *(shutil.copy(top, tmp_path) for top in tops)]
    assert tops and subprocess.run(command, capture_output=True, text=True).stderr == ""


BOARD = """
module board;
    reg clk = 0, rst = 1;
    {instances}
    initial begin
        repeat (10) begin #1 clk = 1; #1 clk = 0; rst = 0; end
        $display("points %0d %0d", one.m_axis_tdata, two.m_axis_tdata);
    end
endmodule
"""
MAPPER = """{prefix}_mapper_{kind} {parameters} {prefix} (
    .clk(clk), .rst(rst), .s_axis_tdata(8'd1), .s_axis_tuser(1'b0), .s_axis_tvalid(1'b1), .m_axis_tready(1'b1));"""
BOARD_CORE = """CAPI=2:
name: "me:board:top:0"
filesets:
  ours:
    depend: ["isac-refmodel:design:one", "isac-refmodel:design:two"]
    files: [board.v: {file_type: verilogSource}]
targets:
  sim: {filesets: [ours], toplevel: board, flow: sim, flow_options: {tool: icarus, iverilog_options: [-g2012]}}
"""


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    """A folder with the designs `one` and `two`, and the line that a board prints if each reads its own points."""
    root = tmp_path_factory.mktemp("pair")
    points = []
    for prefix, stored in [("one", "v1-folded"), ("two", "v1-separable")]:
        design = refmodel.load(ROOT / "tests/stored" / stored)
        exported(root / prefix, replace(design, spec=changed(design.spec, {"prefix": prefix})))
        i, q = (design.mapper(1) % 2**16).tolist()
        points.append(q << 16 | i)
    assert points[0] != points[1]
    return root, f"points {points[0]} {points[1]}"


def board(folder, kind, parameters=""):
    mappers = [MAPPER.format(prefix=each, kind=kind, parameters=parameters.format(each)) for each in ("one", "two")]
    (folder / "board.v").write_text(BOARD.format(instances="\n".join(mappers)))
    return folder / "board.v"


def listed_sources(root):
    return [root / each / name for each in ("one", "two") for name in (root / each / "rtl/files.f").read_text().split()]


def test_two_designs_under_fusesoc_each_read_their_own_roms(pair, tmp_path):
    needs("iverilog", "make")
    root, expected = pair
    board(tmp_path, "top")
    (tmp_path / "board.core").write_text(BOARD_CORE)
    command = [
        sys.executable,
        "-m",
        "fusesoc.main",
        "--cores-root",
        ".",
        "--cores-root",
        root,
        "run",
        "--target",
        "sim",
    ]
    done = subprocess.run([*command, "me:board:top"], cwd=tmp_path, capture_output=True, text=True)
    assert expected in done.stdout.splitlines(), done.stdout + done.stderr


@pytest.mark.parametrize(("script", "stand_in"), [("vivado.tcl", VIVADO), ("quartus.tcl", QUARTUS)], ids=["v", "q"])
def test_two_designs_by_their_scripts_each_read_their_own_roms(pair, script, stand_in, tmp_path):
    root, expected = pair
    sources = []
    for prefix in ("one", "two"):
        done = sourced(root / prefix / script, stand_in, tmp_path)
        sources += told(done, "source")
        for rom in told(done, "rom"):
            shutil.copy(rom, tmp_path)
    assert elaborated("board", [*sources, board(tmp_path, "bd")], tmp_path).stdout == f"{expected}\n"


def test_two_designs_by_their_file_lists_read_their_own_roms_or_stop(pair, tmp_path):
    root, expected = pair
    sources = listed_sources(root)
    assert elaborated("board", [*sources, board(tmp_path, "top", '#(.ROM("{}/rom/"))')], root).stdout == f"{expected}\n"
    mixed_up = elaborated("board", [*sources, board(tmp_path, "top")], root / "one")
    assert mixed_up.returncode and "rom/ holds the ROMs of one, not of two" in mixed_up.stdout


def test_a_module_of_another_release_clashes_and_does_not_stand_in(pair, tmp_path, monkeypatch):
    needs("iverilog")
    root, _ = pair
    other_mapper = tmp_path / "isac_mapper.sv"
    other_mapper.write_text(MODULE_PATHS["isac_mapper"].read_text().replace("point_s2", "word_s2"))
    monkeypatch.setitem(MODULE_PATHS, "isac_mapper", other_mapper)
    (tmp_path / "other.sv").write_text(rtl_files(refmodel.load(root / "two"))["rtl/isac_mapper.sv"])
    command = ["iverilog", "-g2012", "-t", "null", "-s", "one_mapper_top", *listed_sources(root), "other.sv"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stderr
    assert "isac_mapper" in said and "already" in said


@pytest.mark.slow
@pytest.mark.parametrize("tool", ["vivado", "quartus"])
def test_the_project_that_edalize_writes_finds_its_roms(folder, tool, tmp_path):
    ours = shutil.copytree(folder, tmp_path / "ours")
    (tmp_path / "board.core").write_text(USERS_CORE)
    command = [sys.executable, "-m", "fusesoc.main", "--cores-root", ".", "run", "--setup", "--target", tool]
    subprocess.run([*command, "--work-root", "work", "me:board:top"], cwd=tmp_path, check=True, capture_output=True)

    project = (tmp_path / "work/me_board_top_0.tcl").read_text()
    sources = re.findall(r"src/\S+\.s?v\b", project)
    assert "isac_ROMS_BY_NAME=1" in project and "vivado_roms.tcl" in project
    if tool == "vivado":
        assert set(re.findall(r"read_mem \{(.*)\}", project)) == {rom.name for rom in ours.glob("vendor/*.mem")}
    started = elaborated("isac_node_bd", sources, tmp_path / "work")
    assert (started.returncode, started.stdout) == (0, "")
