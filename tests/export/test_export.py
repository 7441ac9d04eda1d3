import re
import subprocess
import sys
from dataclasses import replace

import bincopy
import mif
import numpy as np
import pytest
from support import LUTS, SMALL, designed, exported, needs

import refmodel
from refmodel.cores.catalog import WRAPPED, is_optional
from refmodel.export.folder import design_files
from refmodel.export.roms import Naming, intel_hex, rom_files
from refmodel.export.vector_layout import VectorLayout
from refmodel.fixed.table import Table
from refmodel.readers.spec import changed, preset_names
from refmodel.stream.beats import Beats

NAME = "=a\"b' <script>alert(1)</script> */ $(x) [exit] \\\n`define X ${y} {% z %}"


@pytest.fixture(scope="module", params=["ccdm", pytest.param("table", marks=pytest.mark.slow)])
def built(request, tmp_path_factory):
    design = designed(f"{SMALL} radar.window=hann matcher.kind={request.param}")
    design = replace(design, spec=changed(design.spec, {"name": NAME}))
    return design, exported(tmp_path_factory.mktemp("built"), design)


def words(table):
    rows = table.codes.reshape(table.depth, -1).tolist()
    return [
        sum(code % 2**table.format.width << lane * table.format.width for lane, code in enumerate(row)) for row in rows
    ]


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_mif_intel_hex_and_coe(built):
    design, folder = built
    for table in design.tables:
        path = folder / "rom" / table.name
        bits = mif.loads(path.with_suffix(".mif").read_text())
        assert [int("".join(map(str, row[::-1])), 2) for row in bits] == words(table)
        image = bincopy.BinFile(word_size_bits=-(-table.width // 8) * 8)
        image.add_ihex(path.with_suffix(".hex").read_text())
        assert [image[address] for address in range(len(image))] == words(table)
        comment, statements = path.with_suffix(".coe").read_text().split("\n", 1)
        assert comment.startswith(";") and "%" not in path.with_suffix(".mif").read_text()
        radix, vector, rest = re.sub(r"\s", "", statements).split(";")
        assert (radix, rest) == ("memory_initialization_radix=16", "")
        assert [int(word, 16) for word in vector.removeprefix("memory_initialization_vector=").split(",")] == words(
            table
        )


def test_intel_hex_beyond_16_address_bits():
    codes = np.random.default_rng(0).integers(0, 256, 132_000)
    image = bincopy.BinFile()
    image.add_ihex(intel_hex(Table("deep", refmodel.Format.parse("u8/0"), codes), Naming("deep", "")))
    assert list(image.as_binary()) == codes.tolist()


def test_mem_by_icarus(built, tmp_path):
    needs("iverilog")
    design, folder = built
    blocks = [
        f'begin : b{i} reg [{t.width - 1}:0] m[0:{t.depth - 1}]; $readmemh("rom/{t.name}.mem", m);'
        f' for (a = 0; a < {t.depth}; a = a + 1) $display("%0d", m[a]); end'
        for i, t in enumerate(design.tables)
    ]
    (tmp_path / "t.v").write_text(f"module t; integer a; initial begin {' '.join(blocks)} end endmodule")
    run("iverilog", "-o", "t", "t.v", cwd=tmp_path)
    assert run("vvp", tmp_path / "t", cwd=folder).split() == [
        str(word) for table in design.tables for word in words(table)
    ]


def test_vhdl_by_ghdl(built, tmp_path):
    needs("ghdl")
    design, folder = built
    uses = "".join(f"use work.isac_{table.name}_pkg.all; " for table in design.tables)
    loops = "".join(
        f"for a in isac_{t.name}_t'range loop "
        f"write(l, to_string(isac_{t.name}_rom(a))); writeline(output, l); end loop;\n"
        for t in design.tables
    )
    (tmp_path / "t.vhd").write_text(
        f"library ieee; use ieee.std_logic_1164.all; use std.textio.all; {uses} entity t is end;\n"
        f"architecture a of t is begin process variable l : line; begin {loops} wait; end process; end;"
    )
    run("ghdl", "-a", "--std=08", *folder.glob("rom/*.vhd"), "t.vhd", cwd=tmp_path)
    printed = run("ghdl", "--elab-run", "--std=08", "t", cwd=tmp_path).split()
    assert [int(word, 2) for word in printed] == [word for table in design.tables for word in words(table)]


def test_c_headers_by_the_compiler(built, tmp_path):
    needs("g++")
    design, folder = built
    includes = "".join(f'#include "{table.name}.h"\n' for table in design.tables)
    loops = "".join(
        f"for (auto &row : isac_{t.name}) {'for (auto v : row)' if t.codes.ndim == 2 else 'for (auto v : {row})'}"
        ' printf("%lld\\n", (long long)v);'
        for t in design.tables
    )
    (tmp_path / "t.cpp").write_text(
        f"#include <cstdio>\n#include <initializer_list>\n{includes}int main() {{ {loops} }}"
    )
    run("g++", "-Wall", "-Werror", "-I", folder / "rom", "-o", "t", "t.cpp", cwd=tmp_path)
    assert run("./t", cwd=tmp_path).split() == [str(code) for table in design.tables for code in table.codes.ravel()]


def test_a_name_stays_one_comment(built):
    for name, text in design_files(built[0]).items():
        assert name == "design.json" or not re.search(r"<script>|\*/ \$|\[exit\]|`define X", text), name
    assert refmodel.load(built[1]).spec.name == NAME


@pytest.mark.slow
def test_the_verilog_testbenches_and_fusesoc(built, tmp_path):
    needs("iverilog")
    folder = exported(tmp_path / "built", built[0])
    testbenches = sorted(folder.glob("tb/*.v"))
    only_when_named = ("link", "reference", "target_list", "range_doppler")
    with_bench = [kind for kind in WRAPPED if kind.name not in only_when_named and not is_optional(kind)]
    assert {testbench.stem for testbench in testbenches} == {f"isac_{kind.name}_top_tb" for kind in with_bench}
    for testbench in testbenches:
        run(
            "iverilog",
            "-g2012",
            "-o",
            tmp_path / "sim",
            "-s",
            testbench.stem,
            "-f",
            "rtl/files.f",
            testbench,
            cwd=folder,
        )
        assert "PASS" in run("vvp", tmp_path / "sim", cwd=folder)
    command = [
        sys.executable,
        "-m",
        "fusesoc.main",
        "--cores-root",
        folder,
        "run",
        "--target",
        "sim_mapper",
        "isac-refmodel:design:isac",
    ]
    assert "PASS" in run(*command, cwd=tmp_path)
    (folder / "rom/mapper_points.mem").write_text("1\n" * 64)
    run(
        "iverilog",
        "-g2012",
        "-o",
        tmp_path / "sim",
        "-s",
        "isac_mapper_top_tb",
        "-f",
        "rtl/files.f",
        "tb/isac_mapper_top_tb.v",
        cwd=folder,
    )
    done = subprocess.run(["vvp", tmp_path / "sim"], cwd=folder, capture_output=True, text=True)
    assert done.returncode and "FAIL" in done.stdout


def test_vectors_state_their_format_and_match_the_model(built):
    design, folder = built
    given, expected = ((folder / f"vectors/demapper_{port}_axis.hex").read_text().splitlines() for port in "sm")
    assert "format=s10/7 lanes=2" in given[0] and "format=s8/3 lanes=6" in expected[0]

    def lanes(lines, count, width):
        return [
            [((int(line, 16) >> width * n) + (1 << width - 1)) % (1 << width) - (1 << width - 1) for n in range(count)]
            for line in lines
        ]

    assert design.demapper(lanes(given[1:], 2, 10)).tolist() == lanes(expected[1:], 6, 8)


@pytest.mark.parametrize("preset", preset_names())
def test_luts_are_what_their_designs_export(preset):
    design = refmodel.load(LUTS / preset)
    stored = {f"rom/{path.name}": path.read_text() for path in (LUTS / preset / "rom").iterdir()}
    suffixes = "" if preset == "fr2-100mhz" else ".mem"
    assert stored == {name: text for name, text in rom_files(design).items() if name.endswith(suffixes)}


def test_the_default_luts_are_up_to_date(design):
    """To a step, since another processor may round the training differently."""
    for stored, fresh in zip(design.tables, designed("").tables, strict=True):
        assert np.abs(stored.codes - fresh.codes).max() <= 1, f"{stored.name}: run `make luts`"


@pytest.mark.parametrize(
    ("width", "lanes", "user_bits", "last_bits"),
    [(1, 1, 0, 0), (7, 3, 5, 1), (62, 3, 9, 1), (5, 1, 3, 0)],
)
def test_a_vectors_words_are_its_fields_side_by_side(width, lanes, user_bits, last_bits):
    rng = np.random.default_rng(width)
    fmt = refmodel.Format(True, width, 0)
    data = rng.integers(fmt.min, fmt.max, (50, lanes), endpoint=True)
    beats = Beats(data, user=rng.integers(0, 1 << user_bits, 50), last=rng.random(50) < 0.5)
    expected = []
    for codes, user, last in zip(data.tolist(), beats.user.tolist(), beats.last.tolist(), strict=True):
        bits = np.binary_repr(user, user_bits) if user_bits else ""
        bits += str(int(last)) * last_bits
        bits += "".join(np.binary_repr(code, width) for code in reversed(codes))
        expected.append(f"{int(bits, 2):x}\n".zfill((len(bits) + 3) // 4 + 1))
    assert VectorLayout(fmt, lanes, user_bits, last_bits).text(beats) == "".join(expected)
