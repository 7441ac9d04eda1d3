import shutil

import pytest
from support import ROOT, SMALL, cli, designed, exported, needs, quick_simulator

from refmodel.eda.built_folder import core_sources


@pytest.fixture
def folder(tmp_path):
    return exported(tmp_path / "a büilt folder", designed(SMALL))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


OWN = ["--port", "clk=aclk", "--port", "rst=!aresetn", "--port", "s_axis=label", "--port", "m_axis=point"]


@pytest.fixture
def own(tmp_path):
    return shutil.copyfile(ROOT / "docs/examples/my_mapper.v", tmp_path / "my mäpper.v")


def own_cosim(folder, source, *more, status=0):
    return cli(
        "cosim", folder, "--block", "mapper", "--sources", source, "--top", "my_mapper", *OWN, *more, status=status
    )


def test_own_vhdl(folder):
    needs("ghdl")
    assert "PASS" in own_cosim(
        folder, folder / "rom/mapper_points.vhd", "--sources", ROOT / "docs/examples/my_mapper.vhd"
    )


def test_own_rtl_with_an_include_on_verilator(folder, own):
    own.with_name("depth.vh").write_text("`define LAST 63\n")
    own.write_text('`include "depth.vh"\n' + own.read_text().replace("0:63", "0:`LAST"))
    assert "PASS" in own_cosim(folder, own, "--sim", "verilator")


def test_own_rtl_that_hangs_says_what_was_awaited(folder, own):
    edit(own, "point_tvalid <= label_tvalid", "point_tvalid <= 0")
    assert "awaiting beat 1 of 192 on m_axis" in own_cosim(folder, own, "--sim", quick_simulator(), status=1)


def test_own_rtl_that_stops_the_clock_times_out(folder, own):
    needs("iverilog")
    edit(own, "endmodule", "reg spin = 0; always @(posedge point_tvalid) forever spin = !spin;\nendmodule")
    assert "timed out" in own_cosim(folder, own, "--sim", "icarus", "--timeout", "8", status=1)


def test_tolerance_mode_judges_by_the_float_check(folder):
    sources = [path for path in core_sources(folder) if "_top" not in path.name or "demapper" in path.name]
    command = [
        "cosim",
        folder,
        "--block",
        "demapper",
        "--top",
        "isac_demapper_top",
        "--sim",
        quick_simulator(),
        "--sources",
        *sources,
    ]
    edit(folder / "rtl/isac_narrow.sv", "|(wide & HALF) && |(wide & TIE_BREAKERS)", "|(wide & HALF)")
    assert "PASS" in cli(*command, "--tolerance")
    edit(folder / "rtl/isac_demapper_top.sv", ".SHIFT(10)", ".SHIFT(11)")
    assert "against the float model" in cli(*command, "--tolerance", status=1)
