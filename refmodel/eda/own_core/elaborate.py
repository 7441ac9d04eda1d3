"""A trial compile of a user's core, which finds its language and its ports before any testbench starts."""

import re
import time
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event

from refmodel.eda.own_core import top_ports
from refmodel.eda.own_core.top_ports import TopPorts
from refmodel.eda.own_core.vhdl_libraries import HOW_TO_STATE
from refmodel.eda.own_core.vhdl_units import VhdlUnits
from refmodel.eda.process import run_logged
from refmodel.eda.scratch import Scratch, laid_out
from refmodel.eda.simulator_log import causes
from refmodel.eda.simulator_options import compile_options, library_imports, run_options
from refmodel.eda.simulators import environment_for
from refmodel.eda.testbench_job import LOG, TestbenchJob
from refmodel.errors import InputError

_UNKNOWN_PARAMETER = (
    r"parameter `?(\w+)`? not found in \w+\.$",  # Icarus, to which it is only a warning
    r"Parameters from the command line were not found in the design: (.*)",  # Verilator
    r"cannot find in top entity generic '(\w+)'",  # GHDL
)
_MISSING_INCLUDE = re.compile(r"Include file .* not found")
"""Icarus says this, goes on without the file, and exits with 0."""


class CompileError(Exception):
    """The simulator did not take the sources. The message holds its own words, with the user's paths."""


@dataclass(frozen=True)
class Elaborated:
    """A core that compiles."""

    job: TestbenchJob
    """With the language in which it did."""
    ports: TopPorts


def elaborate(job: TestbenchJob, timeout_s: float, cancelled: Event) -> Elaborated:
    """Try the sources as SystemVerilog or VHDL-2008, and then as Verilog-2005 or VHDL-93."""
    try:
        return _compile(job, timeout_s, cancelled)
    except CompileError as error:
        as_new = str(error)
    is_vhdl = job.simulator == "ghdl"
    may_be_old = is_vhdl or any(Path(source).suffix.lower() == ".v" for source in job.sources)
    if not may_be_old or _MISSING_INCLUDE.search(as_new):
        raise CompileError(as_new)

    try:
        return _compile(replace(job, old_language=True), timeout_s, cancelled)
    except CompileError as error:
        as_old = str(error)
    if as_old.splitlines()[:1] == as_new.splitlines()[:1]:  # the language is not the cause
        raise CompileError(as_new)
    old_language = "VHDL-93" if is_vhdl else "Verilog-2005"
    raise CompileError(f"{as_new}\nTaken as {old_language}, it said:\n{as_old}")


def _compile(job: TestbenchJob, timeout_s: float, cancelled: Event) -> Elaborated:
    with laid_out(job) as scratch:
        trial = _Trial(scratch, timeout_s, cancelled)
        compilers = {"verilator": trial.verilator, "icarus": trial.icarus, "ghdl": trial.ghdl}
        return Elaborated(job, compilers[job.simulator]())


class _Trial:
    """One compile. Each simulator's method returns the top's ports."""

    def __init__(self, scratch: Scratch, timeout_s: float, cancelled: Event) -> None:
        self._scratch = scratch
        self._job = scratch.job
        self._options = compile_options(scratch.job)
        self._environment = environment_for(scratch.job.simulator, scratch.folder)
        self._timeout_s = timeout_s
        self._cancelled = cancelled

    def icarus(self) -> TopPorts:
        top = self._job.top
        self._run(["iverilog", "-g2012", "-s", top, "-o", "trial.vvp", *self._options, *self._job.sources])
        return top_ports.icarus_ports(self._read("trial.vvp"), top)

    def verilator(self) -> TopPorts:
        outputs = ["--cc", "-Mdir", "trial", "--prefix", "Vtop"]
        self._run(["verilator", *outputs, "--top-module", self._job.top, *self._options, *self._job.sources])
        return top_ports.verilator_ports(self._read("trial/Vtop.h"))

    def ghdl(self) -> TopPorts:
        for command in library_imports(self._job):
            self._run(command)
        options = [f"--work={self._job.top_library}", *self._options]
        self._run(["ghdl", "-m", *options, self._job.top])
        show_ports = ["--disp-tree=port", "--dump-rti", "--stop-time=0ns"]
        self._run(["ghdl", "-r", *options, self._job.top, *run_options(self._job), *show_ports])
        return top_ports.ghdl_ports(self._read(LOG), self._names_in_the_top())

    def _names_in_the_top(self) -> set[str]:
        """What the top's file selects from libraries, and what the contexts among that select in turn."""
        files = [VhdlUnits.of(Path(source)) for source in self._job.sources]
        names = {name for file in files if self._job.top in file.declared for _, name in file.selected}
        return names | {name for file in files if file.contexts & names for _, name in file.selected}

    def _read(self, name: str) -> str:
        path = self._scratch.folder / name
        if not path.exists():
            raise CompileError("it wrote no compiled design. Does a --sim-arg keep it from that?")
        return path.read_text(errors="replace")

    def _run(self, command: list[str]) -> None:
        deadline = time.monotonic() + self._timeout_s

        def should_stop() -> bool:
            return self._cancelled.is_set() or time.monotonic() > deadline

        status = run_logged(command, self._scratch.folder, self._environment, should_stop)
        if status is None:
            raise CompileError(f"nothing, in the {self._timeout_s:g} s that --timeout allows")
        log = self._read(LOG)
        self._check_parameters(log)
        if status != 0 or _MISSING_INCLUDE.search(log):
            lines = causes(log)
            if "cannot find resource library" in log:
                lines.append(f"Add that library's files. {HOW_TO_STATE}")
            raise CompileError(self._scratch.with_original_paths("\n".join(lines)))

    def _check_parameters(self, log: str) -> None:
        top = self._job.top
        for pattern in _UNKNOWN_PARAMETER:
            for names in re.findall(pattern, log, re.MULTILINE):
                unknown = [name for name in names.split() if name in self._job.parameters]
                if unknown:
                    raise InputError(f"--param: {top} has no parameter {' or '.join(unknown)} that can be set")
        if found := re.search(r"unhandled type for generic override of '(\w+)'", log):
            raise InputError(
                f"--param {found[1]}: this GHDL cannot set a generic of that type. "
                "It sets integers, strings, booleans and single bits"
            )
        if self._job.parameters and (found := re.search(r"^'value: .*|invalid .* for defparam: .*", log, re.MULTILINE)):
            raise InputError(f"--param: a value does not suit its parameter. The simulator said: {found[0]}")
