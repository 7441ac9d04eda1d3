"""Dumps that real simulators write. Each testbench also prints the beats that it took, or is given them."""

import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import exported, needs
from support.dumps import (
    LABELS,
    check,
    in_a_folder_with_labels,  # noqa: F401
    read_back,
    run,
    word,
    write,
)

from refmodel.errors import InputError


def icarus(source, *files, flags=()):
    needs("iverilog")
    write("tb.v", source)
    subprocess.run(["iverilog", "-g2012", "-s", "tb", *files, "tb.v"], check=True)
    subprocess.run(["vvp", "a.out", *flags], check=True, capture_output=True)


MAPPER_BENCH = """
module tb;
    reg clk = 0, rst = 1, valid = 0, ready = 0;
    reg [7:0] label = 0;
    wire taken, m_valid;
    wire [31:0] m_data;
    integer sent = 0, labels, rows;
    always #5 clk = !clk;
    isac_mapper_top #(.ROM("out/rom/")) dut (
        .clk(clk), .rst(rst), .s_axis_tdata(label), .s_axis_tuser(1'b0), .s_axis_tlast(1'b0), .s_axis_tvalid(valid),
        .s_axis_tready(taken), .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tready(ready));
    initial begin
        labels = $fopen("taken.txt");
        rows = $fopen("rows.txt");
        $fdisplay(rows, "time m_axis_tvalid m_axis_tready m_axis_tdata");
        $dumpfile("DUMP");
        $dumpvars;
        #32 rst = 0;
        #3000 $finish;
    end
    always @(posedge clk) begin
        $fdisplay(rows, "%0t %b %b %h", $time, m_valid, ready, m_data);
        if (!rst && valid && taken) begin
            $fdisplay(labels, "%0d", label[5:0]);
            sent = sent + 1;
        end
        ready <= $random;
        if (rst || !valid || taken) begin
            valid <= sent < 60 && $random % 4 != 0;
            label <= $random & 8'hc9;  // few labels, so that they repeat, and junk in the padding
        end
    end
endmodule
"""


@pytest.mark.parametrize("dump", ["wave.vcd", "wave.fst"])
def test_the_waveform_of_our_own_core_is_its_input_and_its_dump(design, tmp_path, dump):
    needs(*(["fst2vcd"] if dump.endswith("fst") else []))
    exported(tmp_path / "out", design)
    sources = [f"out/{name}" for name in Path("out/rtl/files.f").read_text().split()]
    icarus(MAPPER_BENCH.replace("DUMP", dump), *sources, flags=[f"-{dump[-3:]}"])
    taken = np.loadtxt("taken.txt", int)
    assert len(taken) == 60 and (np.diff(taken) == 0).any()

    assert "tb.dut.s_axis_tdata" in read_back(design, dump, taken)
    output = run(f"mapper taken.txt --expect {dump}")
    assert "all 60 beats are equal" in output and "stalled" in output and "in reset" in output
    run(f"mapper {dump} --expect {dump}")
    run("mapper taken.txt --expect rows.txt")
    by_hand = "--expect-signal tdata=m_data --expect-signal tvalid=m_valid --expect-signal tready="
    run(f"mapper taken.txt --expect {dump} {by_hand}ready")
    run(f"mapper taken.txt --expect {dump} {by_hand}none", status=1)


def test_a_damaged_fst_file_is_refused():
    needs("fst2vcd")
    write("a.fst", "no waveform")
    with pytest.raises(InputError, match="not a sound FST file"):
        check("a.fst")


def test_a_vhdl_waveform(points):
    """The signals are U until the first edge, and data changes at the very time of each edge."""
    needs("ghdl")
    words = ", ".join(f'x"{word(point):08x}"' for point in points)
    write(
        "tb.vhd",
        f"""
        library ieee; use ieee.std_logic_1164.all;
        entity tb is end;
        architecture a of tb is
            type words is array (0 to 7) of std_logic_vector(31 downto 0);
            constant beats : words := ({words});
            signal aclk : std_logic := '0';
            signal M_AXIS_TVALID : std_logic;
            signal M_AXIS_TDATA : std_logic_vector(31 downto 0);
        begin
            aclk <= not aclk after 5 ns;
            process begin
                for n in beats'range loop
                    wait until rising_edge(aclk);
                    M_AXIS_TVALID <= 'H';
                    M_AXIS_TDATA <= beats(n);
                    if n mod 3 = 2 then
                        wait until rising_edge(aclk);
                        M_AXIS_TVALID <= 'L';
                        M_AXIS_TDATA <= (others => '-');
                    end if;
                end loop;
                wait until rising_edge(aclk);
                M_AXIS_TVALID <= '0';
                wait;
            end process;
        end;
        """,
    )
    subprocess.run("ghdl -a tb.vhd && ghdl --elab-run tb --vcd=a.vcd --stop-time=200ns", shell=True, check=True)
    assert "1 ahead of the first beat with tvalid undefined" in check("a.vcd")


PRINTS = {
    '"%b %b", i, q': "bin",
    '"%b", {q, i}': "bin",
    '"%h %h", i, q': "hex",
    '"%h,%h", i, q': "hex",
    '"%h", {q, i}': "hex",
    '"%h\\n%h", i, q': "hex",
    '"0x%h; 0x%h", i, q': "hex",
    '"32\'h%h", {q, i}': "hex",
    '"%d %d", i, q': "signed",
    '"%d %d", $unsigned(i), $unsigned(q)': "unsigned",
    '"%0d", {q, i}': "unsigned",
    '"t=%0t q=%h i=%h", $time, q, i': "hex",
}
"""The arguments of $fdisplay, and the radix."""


def test_prints_in_every_radix(design):
    """As a dump, each proves its radix. As an input, each gives the same LLRs as the codes themselves."""
    labels = np.array(LABELS)
    iq = np.random.default_rng(0).integers(-512, 512, (40, 2))
    for name, width, beats in (("dump", 16, design.mapper(labels)), ("in", 10, iq)):
        files = [f"{name}{number}.txt" for number in range(len(PRINTS))]
        opens = "".join(f'f[{number}] = $fopen("{file}", "w");' for number, file in enumerate(files))
        prints = "".join(f"$fdisplay(f[{number}], {text});" for number, text in enumerate(PRINTS))
        steps = "".join(f"#1 i = {i}; q = {q}; {prints}\n" for i, q in beats)
        declarations = f"reg signed [{width - 1}:0] i, q; integer f[0:{len(files)}];"
        icarus(f"module tb; {declarations} initial begin {opens}\n{steps} end endmodule")
    for number, (text, radix) in enumerate(PRINTS.items()):
        assert "matches" in check(f"dump{number}.txt"), text
        assert "matches" in check(f"dump{number}.txt --expect-radix {radix}"), text
        run(f"demapper in{number}.txt --input-radix {radix} -o out.npy --force")
        assert (np.load("out.npy") == design.demapper(iq)).all(), text


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("05 11 2a\t3F\n\n0 21\f0c 1_c", "", None),
        ("/* two\nlines // 3f */ 05/**/11 // /* 01\n2a /* 1 */ /* 2 */ 3f\n0\n1\n2\n3", "", None),
        ("@4 04 05 06 07\n@0 00 01\n@02\n12 13", "", None),
        ("@0 xx 1 2 3 4 5 6 7 @0 3f @5 2a", "", "2 of its words over earlier ones"),
        ("@0 00_0101\n1 10 11\n100 101 110 111111", "--input-radix bin", None),
        ("000101\n010001\n101010\n111111\n000000\n000001\n000010\n000011", "", None),
    ],
)
def test_a_memory_file_reads_as_readmem_reads_it(design, text, options, warning):
    write("a.mem", text + "\n")
    task = "$readmemb" if "0101" in text else "$readmemh"
    prints = 'f = $fopen("oracle.txt"); for (n = 0; n < 8; n = n + 1) $fdisplay(f, "%0d", m[n]);'
    writes = '$writememh("h.mem", m); $writememb("b.mem", m);'
    icarus(
        f'module tb; reg [5:0] m[0:7]; integer f, n; initial begin {task}("a.mem", m); {prints} {writes} end endmodule'
    )
    labels = np.loadtxt("oracle.txt", int)
    read_back(design, f"a.mem {options}", labels, warning)
    read_back(design, "h.mem", labels)
    read_back(design, "b.mem", labels)
