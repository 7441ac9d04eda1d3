"""The RTL's lint finds what it must, and every module refuses the parameters that it cannot take."""

import re
import subprocess

import pytest
from lint_rtl import lint_folder
from pyslang.ast import ArgumentDirection
from rtl_elaboration import SlangSources
from rtl_rules import RULES, refused_constructs
from support import needs

from refmodel.export.rtl import MODULE_PATHS

PACKAGE = MODULE_PATHS["isac_pkg"]
MODULES = {path.stem: path for path in MODULE_PATHS.values() if path != PACKAGE}
SOURCES = [PACKAGE, *MODULES.values()]
PWL_DEFAULT_KNOTS = 24


def written(tmp_path, text):
    path = tmp_path / "sample.sv"
    path.write_text(text)
    return path


def in_body(line):
    """A module with this as its third line."""
    return f"module sample (input logic a, output logic b);\n    genvar i;\n    {line}\nendmodule\n"


def in_header(line):
    """A module with this as its third line, the last of its parameters."""
    return f"module sample #(\n    parameter int A = 1,  // explained\n    {line}\n) ();\nendmodule\n"


REFUSED = [
    (in_body("for (i = 0; i < 2; i++) begin : each end"), "put generate ... endgenerate"),
    (in_body("if (1) begin : one end"), "put generate ... endgenerate"),
    (in_body("case (1) 1: begin : one end endcase"), "put generate ... endgenerate"),
    (in_body("generate if (1) begin : one generate endgenerate end endgenerate"), "do not nest"),
    (in_body("generate for (genvar j = 0; j < 2; j++) begin : each end endgenerate"), "genvar apart"),
    (in_body("generate for (i = 0; i < 2; i++) begin end endgenerate"), "name every generate block"),
    (in_body("generate if (1) assign b = a; endgenerate"), "name every generate block"),
    (in_body("generate if (1) begin : one end else begin end endgenerate"), "name every generate block"),
    (in_body("generate case (1) default: begin end endcase endgenerate"), "name every generate block"),
    (in_body("assign b = a inside {0, 1};"), "instead of inside"),
    (in_body("always_comb case (a) inside 0: b = 1; endcase"), "instead of case inside"),
    (in_body("always_comb case (1'b1) a: b = 1; endcase"), "case on a constant"),
    (in_body("always_comb unique if (a) b = 1; else b = 0;"), "only a case can be unique"),
    (in_body("assign b = a;;"), "extra semicolon"),
    (in_body("always_comb begin b = a;; end"), "extra semicolon"),
    (in_body("typedef enum logic [1:0] {IDLE, BUSY = 3} state;"), "enum its width"),
    (in_body("import other::*;"), "instead of an import"),
    (in_body('generate if (0) begin : check $error("no"); end endgenerate'), "ERROR_<reason>"),
    (in_body("(* no_rw_check *) logic words[0:3];"), "syn_ramstyle"),
    (in_body('(* no_rw_check, ramstyle = "no_rw_check" *) logic words[0:3];'), "syn_ramstyle"),
    (in_body('(* rom_style = "block", romstyle = "M10K" *) logic words[0:3];'), "syn_romstyle"),
    (in_body('(* no_rw_check, ramstyle = "M10K", syn_ramstyle = "no_rw_check" *) logic words[0:3];'), "ramstyle"),
    (in_body("typedef struct packed {logic a;} pair;"), "instead of a struct"),
    (in_body("function logic one(); return 1; endfunction"), "instead of return"),
    (in_header('parameter string B = "b"  // explained'), "name untyped"),
    (in_header("parameter int B[2] = '{1, 2}  // explained"), "pack a list"),
    ("module sample;\nendmodule\ninterface stream;\nendinterface\n", "instead of an interface"),
    (in_body("other other (.*);"), "instead of .*"),
    (in_body("parameter int B = 2;"), "a comment of its own"),
    (in_header("localparam int B = 2"), "move the localparam"),
    (in_header("parameter type T = logic  // explained"), "instead of a type"),
    (in_header("parameter int B = 2"), "a comment of its own"),
    (in_header('parameter B = "a//b"'), "a comment of its own"),
    (in_header("parameter int B = 2, C = 3  // which of them?"), "a comment of its own"),
    ("module sample (\n    input logic a,\n    logic b\n);\nendmodule\n", "its direction"),
]


@pytest.mark.parametrize(("text", "advice"), REFUSED, ids=[text.splitlines()[2].strip() for text, _ in REFUSED])
def test_a_refused_construct_is_found_with_its_file_and_line(tmp_path, text, advice):
    path = written(tmp_path, text)
    (finding,) = refused_constructs(path)
    assert str(finding).startswith(f"{path}:3: ") and advice in finding.message


def test_every_rule_has_a_sample():
    for rule in RULES:
        assert any(advice in rule.message for _, advice in REFUSED), rule.message


def test_the_portable_forms_pass(tmp_path):
    text = """
        module sample #(
            parameter int A = 1,  // beside it, after a µ: neither inside nor .* counts in a comment;;
            // above it
            parameter int B = 2,
            parameter int C = 3  // beside the last
        ) (input logic a, output logic b);
            localparam int D = 4;
            typedef enum logic [1:0] {IDLE, BUSY = 2'd3} state;
            (* no_rw_check, ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *) logic words[0:3];
            always_comb unique case (a) 1'b1: b = 0; default: ; endcase
            genvar i;
            generate
                for (i = 0; i < 2; i++) begin : each
                    if (i == 0) begin : first end else if (i == 1) begin : second end else begin : later end
                end
            endgenerate
        endmodule
    """
    assert refused_constructs(written(tmp_path, text)) == []


SIGNED_PORT = "module inner (input logic signed [3:0] left);\nendmodule\n"


def test_an_implicit_connection_of_unequal_sign_is_refused(tmp_path):
    outer = "module outer;\n    logic [3:0] left;\n    inner inner (.left);\nendmodule\n"
    path = written(tmp_path, outer + SIGNED_PORT)
    (finding,) = SlangSources([path]).findings(["outer"])
    assert (finding.path, finding.line) == (path, 3) and "'left'" in finding.message

    path = written(tmp_path, outer.replace(".left", ".left(left)") + SIGNED_PORT)
    assert SlangSources([path]).findings(["outer"]) == []


def test_a_register_with_two_drivers_is_refused(tmp_path):
    path = written(tmp_path, in_body("always_ff @(posedge a) b <= 0;\n    always_ff @(posedge a) b <= 1;"))
    (finding,) = SlangSources([path]).findings(["sample"])
    assert finding.line == 4 and "'b'" in finding.message


def test_each_judge_is_heard_on_a_folder(tmp_path):
    files = {
        "rtl/files.f": "rtl/my_top.sv\n",
        "rtl/my_top.sv": "module my_top (input logic idle);;\nendmodule\n",
        "tb/my_top_tb.v": "module my_top_tb;\n    absent core ();\nendmodule\n",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    said = "\n".join(lint_folder(tmp_path))
    assert "my_top.sv:1: remove the extra semicolon" in said
    assert "my_top_tb.v:2: unknown module 'absent'" in said
    assert "verilator, in my_top" in said and "UNUSEDSIGNAL" in said


@pytest.fixture(scope="module")
def rtl():
    return SlangSources(SOURCES)


@pytest.mark.parametrize("module", MODULES)
def test_the_defaults_elaborate(rtl, module):
    assert rtl.findings([module]) == []


def reasons_in(text):
    return set(re.findall(r"\bERROR_(\w+)", text))


def reasons_given(sources, module, parameters=None):
    """The reasons with which the module itself, and not one that it uses, stops elaboration."""
    findings = sources.findings([module], parameters)
    return reasons_in(" ".join(finding.message for finding in findings if finding.path == MODULES[module]))


WRONG_VALUES = (-1, 0, -2, 3, 100)
"""For nearly every check, one of these in a parameter that its reason names is impossible."""

WRONG_SETTINGS = {
    "LANE_SOURCES_must_all_differ": {"LANE_SOURCES": "{32'd1, 32'd1}"},
    "LATENCY_must_be_at_least_2_with_an_SNR_input": {"LATENCY": 1, "SNR_W": 8},
}
"""What the other checks refuse, by their reason."""


def parameters_of(module):
    return re.findall(r"^\s*parameter [^=]*?(\w+) =", MODULES[module].read_text(), re.MULTILINE)


def settings_to_try(module, reason):
    if reason in WRONG_SETTINGS:
        return [WRONG_SETTINGS[reason]]
    named = [name for name in parameters_of(module) if f"_{name}_" in f"_{reason}_"]
    return [{name: value} for value in WRONG_VALUES for name in named]


ONLY_NAMES = ([], ["FILE"], ["ROM", "PREFIX"])
"""The parameters of the modules that take no number."""


@pytest.mark.parametrize("module", [module for module in MODULES if parameters_of(module) not in ONLY_NAMES])
def test_an_impossible_parameter_stops_elaboration(rtl, module):
    """The check may lie in a module that this one hands the parameter to."""
    messages = (finding.message for name in parameters_of(module) for finding in rtl.findings([module], {name: -1}))
    assert any(reasons_in(message) for message in messages)


@pytest.mark.parametrize("module", MODULES)
def test_every_check_of_a_parameter_can_stop_elaboration_with_its_reason(rtl, module):
    for reason in sorted(reasons_in(MODULES[module].read_text())):
        if "_LATENCY" not in reason:  # those check the package, and are tested below
            stops = (reason in reasons_given(rtl, module, each) for each in settings_to_try(module, reason))
            assert any(stops), f"nothing that was tried gives {reason}: add a case to WRONG_SETTINGS"


@pytest.mark.parametrize("module", MODULES)
def test_a_switch_is_0_or_1(rtl, module):
    """A switch is a parameter whose comment starts by saying what 0 or 1 does."""
    for switch in re.findall(r"parameter int (\w+) = [01],? +// [01]:", MODULES[module].read_text()):
        assert f"{switch}_must_be_0_or_1" in reasons_given(rtl, module, {switch: 2})


def icarus(tmp_path, top, *arguments):
    needs("iverilog")
    command = ["iverilog", "-g2012", "-s", top, *arguments]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)


def simulated(tmp_path, bench):
    built = icarus(tmp_path, "bench", *SOURCES, written(tmp_path, bench))
    assert built.returncode == 0, built.stderr
    return subprocess.run(["vvp", "a.out"], cwd=tmp_path, capture_output=True, text=True).stdout


def test_icarus_gives_the_reason_too(tmp_path):
    assert icarus(tmp_path, "isac_mapper", "-Pisac_mapper.PROFILES=2", *SOURCES).returncode == 0
    done = icarus(tmp_path, "isac_mapper", "-Pisac_mapper.PROFILES=3", *SOURCES)
    assert done.returncode != 0 and "ERROR_PROFILE_W_must_hold_every_profile" in done.stderr


LATENCIES = re.findall(r"localparam int (\w+_LATENCY) =", PACKAGE.read_text())


def helper_of(latency):
    return "isac_" + latency.removesuffix("_LATENCY").lower()


@pytest.mark.parametrize("latency", LATENCIES)
def test_a_latency_that_is_changed_in_the_package_alone_stops_elaboration(tmp_path, latency):
    package = written(tmp_path, PACKAGE.read_text().replace(f" {latency} =", f" {latency} = 1 +"))
    sources = SlangSources([package, *MODULES.values()])
    users = [module for module, path in MODULES.items() if f"isac_pkg::{latency}" in path.read_text()]
    assert any("LATENCY_must_count_the_stages" in finding.message for finding in sources.findings(users))


@pytest.mark.parametrize("latency", [name for name in LATENCIES if helper_of(name) in MODULES])
def test_a_helper_takes_as_many_clocks_as_the_package_says(rtl, tmp_path, latency):
    """Registers start unknown, so with steady inputs the outputs become known after exactly the latency."""
    compilation = rtl.compile([helper_of(latency)])
    connections = []
    outputs = []
    wires = []
    for port in compilation.getRoot().topInstances[0].body.portList:
        if port.direction == ArgumentDirection.Out:
            wires.append(f"wire [{port.type.bitWidth - 1}:0] {port.name};")
            outputs.append(port.name)
        elif port.name != "clk":
            wires.append(f"wire [{port.type.bitWidth - 1}:0] {port.name} = 1;")
        connections.append(f".{port.name}({port.name})")
    bench = f"""
        module bench;
            reg clk = 0;
            integer clocks = 0;
            {" ".join(wires)}
            {helper_of(latency)} helper ({", ".join(connections)});
            initial begin
                #1;
                while (^{{{", ".join(outputs)}}} === 1'bx && clocks < 100) begin
                    #1 clk = 1;
                    #1 clk = 0;
                    clocks = clocks + 1;
                end
                $display("measured %0d stated %0d", clocks, isac_pkg::{latency});
            end
        endmodule
    """
    for name, words in {"knots": PWL_DEFAULT_KNOTS, "rom/demapper_snr_weight": 256, "rom/demapper_priors": 1}.items():
        (tmp_path / "rom").mkdir(exist_ok=True)
        (tmp_path / f"{name}.mem").write_text("0\n" * words)
    measured, stated = re.search(r"measured (\d+) stated (\d+)", simulated(tmp_path, bench)).groups()
    assert measured == stated


@pytest.mark.parametrize(("number", "file"), [(-1, "knots.mem"), (9, "knots9.mem"), (12, "knots12.mem")])
def test_a_table_reads_the_file_with_its_number(tmp_path, number, file):
    bench = f"""
        module bench;
            reg clk = 0;
            wire [10:0] y;
            isac_pwl #(.NUMBER({number})) curve (.clk(clk), .ce(1'b1), .x(11'd0), .bank(1'b0), .y(y));
            initial begin
                repeat (20) #1 clk = !clk;
                $display("first knot %h", y);
            end
        endmodule
    """
    (tmp_path / file).write_text("123\n" * PWL_DEFAULT_KNOTS)
    assert "first knot 123" in simulated(tmp_path, bench)
