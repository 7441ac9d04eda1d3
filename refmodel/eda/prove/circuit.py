"""A module and its properties as a circuit for the solver, made by Yosys."""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

from refmodel.eda.prove.catalog import PROPERTIES, ParameterValues, ProvedModule
from refmodel.eda.yowasp import run_script

_FLATTEN = (
    "proc",
    "chformal -remove A:proof %n",  # an `assume` in the RTL itself could make any property true
    "memory_collect",
    "memory_map",  # each word becomes a signal, which a lemma can name
    "flatten",  # this also joins each `hierconn` wire of a harness to the signal that it names
    "select -write unjoined_wires.txt a:hierconn",
    "rename -hide w:*_EN",  # Yosys's own wire for each statement, which would clutter a waveform
    "opt_clean",
    "setundef -undriven -anyseq",  # an x is whatever the solver likes, in each clock anew
    "opt -fast -keepdc -nosdff -nodffe",
    'logger -werror "conflicting drivers|logic loop"',  # so that the error of the next step names the place
    "check -assert",
)
# The solver ticks every register in every step, which is true only of those on the rising edge of clk.
_LIST_OTHER_REGISTERS = (
    "select -set registers t:$*dff* t:$*latch* %u",
    "select -set on_clk w:clk %a %co1:+[CLK] r:CLK_POLARITY>0 %i",
    "select -write other_registers.txt @registers @on_clk %d",
    "delete @registers @on_clk %d",
    "setundef -undriven -anyseq",
)
_WRITE = (
    "async2sync",
    "dffunmap",
    "design -save whole",
    "chformal -assume -remove c:hint_*",
    "write_smt2 for_induction.smt2",
    "design -load whole",
    "chformal -assert -remove c:lemma_*",
    "write_smt2 -wires for_search.smt2",
)


class Circuit(NamedTuple):
    """The solver's two inputs."""

    for_induction: Path
    """With the lemmas, and without the hints."""
    for_search: Path
    """For runs from reset: with the hints, and without the lemmas."""
    property_count: int
    """Assertions, apart from the lemmas."""
    has_one_clock: bool
    """Every register is on the rising edge of clk. Otherwise the circuit is not the module's."""
    missing_signals: list[str]
    """Those that the lemmas name and the module lacks. The solver gives them any value."""


def make_circuit(folder: Path, module: ProvedModule, parameters: ParameterValues, here: Path) -> Circuit:
    """From the module as it lies in a built folder. The files appear in the empty folder `here`."""
    harnesses = []
    for source in sorted(PROPERTIES.glob("*.sv")):
        shutil.copyfile(source, here / source.name)
        harnesses.append(source.name)
    settings = [f"-chparam {name} 32'sd{value % 2**32}" for name, value in parameters.items()]  # it takes no minus
    elaborate = (
        f"read_verilog -sv -formal -defer {' '.join(harnesses)}",
        f"hierarchy -check -top {module.harness} {' '.join(settings)}",
    )
    run_script(folder, "; ".join(elaborate + _FLATTEN + _LIST_OTHER_REGISTERS + _WRITE), here)

    for_search = here / "for_search.smt2"
    properties = re.findall(r"^; yosys-smt2-assert ", for_search.read_text(errors="replace"), re.MULTILINE)
    unjoined_wires = (here / "unjoined_wires.txt").read_text().split()
    return Circuit(
        for_induction=here / "for_induction.smt2",
        for_search=for_search,
        property_count=len(properties),
        has_one_clock=not (here / "other_registers.txt").read_bytes().strip(),
        missing_signals=sorted(wire.removeprefix(f"{module.harness}/dut.") for wire in unjoined_wires),
    )
