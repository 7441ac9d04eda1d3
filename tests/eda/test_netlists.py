"""Yosys must read every core as the simulators do: its netlist passes the core's own testbench.

Where the two disagree on the width or the sign of an expression, no simulation of the source can show it.
"""

import subprocess

import pytest
from support import ROOT, exported, needs

import refmodel
from refmodel.eda.synthesis.synth import yosys

# Between them these designs reach both radices, the window, two variants of the CFAR and all four demappers.
CASES = [
    ("folded", "matcher"),
    ("folded", "dematcher"),
    ("folded", "mapper"),
    ("folded", "equalizer"),
    ("folded", "modulator"),
    ("folded", "radar"),
    ("separable", "radar"),
    ("folded", "demapper"),
    ("polar", "demapper"),
    ("separable", "demapper"),
    ("grid", "demapper"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("method", "core"), CASES)
def test_the_netlist_passes_the_verilog_testbench(tmp_path, method, core):
    needs("iverilog")
    folder = exported(tmp_path / "built", refmodel.load(ROOT / "tests" / "stored" / f"v1-{method}"))
    here = tmp_path / "synthesis"
    here.mkdir()
    top = f"isac_{core}_top"

    # Stopping before the gates keeps the netlist quick to simulate. Icarus has no model of the cells of `alumacc`.
    yosys(folder, top, f"synth -top {top} -flatten -noalumacc -run :fine; write_verilog -noattr net.v", here)
    program = here / "bench"
    subprocess.run(["iverilog", "-g2012", "-o", program, here / "net.v", f"tb/{top}_tb.v"], cwd=folder, check=True)
    done = subprocess.run(["vvp", program], cwd=folder, capture_output=True, text=True)
    assert "PASS" in done.stdout, done.stdout
