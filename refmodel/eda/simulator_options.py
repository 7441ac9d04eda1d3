"""A job's settings as options of its simulator. The trial compile and the real one both take them from here."""

import re

from refmodel.eda.testbench_job import TestbenchJob

TIMESCALE = ("1ns", "1ps")
"""For a module that states none."""

# Verilator has no X. With these, an X and a register that nothing has set take random values, the same in every run.
# A user's core does not get them, since it may count on an FPGA's registers, which start at zero.
_RANDOM_X_COMPILE = ["--x-assign", "unique", "--x-initial", "unique"]
_RANDOM_X_RUN = ["+verilator+rand+reset+2", "+verilator+seed+1"]

_ONE_CPP_FILE = ["--output-split", "0"]
"""Our largest cores compile in half the time this way, since the headers are read once."""

_VENDOR_VHDL = ["-fsynopsys", "-fexplicit", "-frelaxed"]
"""What the vendors' tools take unasked: std_logic_unsigned and its operators, and plain shared variables."""

_PLUSARG = re.compile(r"\+(?!define\+|incdir\+|[\w-]*ext\+)")
_GHDL_RUN_OPTION = re.compile(r"--(assert|ieee-asserts|stop-|max-stack-alloc|unbuffered)|-g\w+=")


def compile_options(job: TestbenchJob) -> list[str]:
    """For the compiler, but for the top and the sources. GHDL needs them again when it runs."""
    ours = {"verilator": _verilator_options, "icarus": _icarus_options, "ghdl": _ghdl_options}[job.simulator](job)
    return ours + [argument for argument in job.simulator_arguments if not _is_for_the_run(job, argument)]


def run_options(job: TestbenchJob) -> list[str]:
    """What follows the compiled design on the command that runs it."""
    options = [argument for argument in job.simulator_arguments if _is_for_the_run(job, argument)]
    if job.simulator == "ghdl":
        options += [f"-g{name}={value}" for name, value in job.parameters.items()]
    if job.simulator == "verilator" and not job.own_rtl:
        options += _RANDOM_X_RUN
    return options


def library_imports(job: TestbenchJob) -> list[list[str]]:
    """For VHDL: the commands that tell GHDL of each library's files. It finds their compile order by itself."""
    options = compile_options(job)
    return [["ghdl", "-i", f"--work={library}", *options, *files] for library, files in job.vhdl_libraries.items()]


def _is_for_the_run(job: TestbenchJob, argument: str) -> bool:
    pattern = _GHDL_RUN_OPTION if job.simulator == "ghdl" else _PLUSARG
    return pattern.match(argument) is not None


def _preprocessor_options(job: TestbenchJob) -> list[str]:
    includes = [f"-I{folder}" for folder in job.includes]
    defines = [f"-D{name}={value}" for name, value in job.defines.items()]
    return includes + defines


def _verilator_options(job: TestbenchJob) -> list[str]:
    options = ["-Wno-fatal", "--no-timing", "--timescale-override", "/".join(TIMESCALE)]
    for folder in job.library_folders:  # before the include folders, in which Verilator also looks for modules
        options += ["-y", folder]
    for file in job.library_files:
        options += ["-v", file]
    options += _preprocessor_options(job)
    options += [f"-G{name}={value}" for name, value in job.parameters.items()]
    return options if job.own_rtl else options + _RANDOM_X_COMPILE + _ONE_CPP_FILE


def _icarus_options(job: TestbenchJob) -> list[str]:
    options = ["-Y.sv"]
    options += [f"-y{folder}" for folder in job.library_folders]
    options += [f"-l{file}" for file in job.library_files]
    options += _preprocessor_options(job)
    options += [f"-P{job.top}.{name}={value}" for name, value in job.parameters.items()]
    return options


def _ghdl_options(job: TestbenchJob) -> list[str]:
    standard = "--std=93c" if job.old_language else "--std=08"
    return [standard, *_VENDOR_VHDL, "-fno-caret-diagnostics"]
