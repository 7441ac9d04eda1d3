"""Builds and runs the current job with cocotb, in the working folder. `simulate` starts it as a process."""

import os
from pathlib import Path

import cocotb_tools.config
from cocotb_tools.runner import get_runner

from refmodel.eda.bench_job import AWAITING, RESULTS, BenchJob

# Verilator has no X. With these, an X and a register that nothing has set take random values, the same in every run.
_RANDOM_X_BUILD = ["--x-assign", "unique", "--x-initial", "unique"]
_RANDOM_X_RUN = ["+verilator+rand+reset+2", "+verilator+seed+1"]


def _verilator_arguments(top: str, scratch: Path) -> list[str]:
    """Only the top's ports need to be visible, which makes the model far smaller and faster."""
    visible = scratch / "top.vlt"
    visible.write_text(f'`verilator_config\npublic_flat_rw -module "{top}" -var "*"\n')
    return ["--no-public-flat-rw", str(visible), "-Wno-fatal", "--no-timing"]


def _link_cocotb_into(scratch: Path) -> None:
    """Make cannot take a space in the installation's path, so cocotb is pointed at links to its own folders."""
    for name in ("libs_dir", "share_dir"):
        (scratch / name).symlink_to(getattr(cocotb_tools.config, name))
        setattr(cocotb_tools.config, name, scratch / name)


def main() -> None:
    """The results are the files that `verdict.read_verdict` reads."""
    job = BenchJob.current()
    scratch = Path.cwd()
    is_vhdl = job.simulator == "ghdl"
    standard = ["--std=08"] if is_vhdl else []
    build_arguments = standard
    plusargs = []
    if job.simulator == "verilator":
        build_arguments = _verilator_arguments(job.top, scratch)
        _link_cocotb_into(scratch)
        if not job.own_rtl:  # a user's core may count on an FPGA's registers, which start at zero
            build_arguments += _RANDOM_X_BUILD
            plusargs = _RANDOM_X_RUN
    os.environ["COCOTB_MAX_FAILURES"] = "1"
    os.environ.pop("PYTEST_CURRENT_TEST", None)  # under pytest, the runner would name the results file itself
    os.environ["COCOTB_REWRITE_ASSERTION_FILES"] = ""  # rewriting every imported library takes seconds

    runner = get_runner(job.simulator)
    runner.build(
        sources=job.sources,
        includes=[] if is_vhdl else sorted(scratch.glob("include*")),
        hdl_toplevel=job.top,
        build_args=build_arguments,
        build_dir=scratch,
        waves=job.waves,
        timescale=None if is_vhdl else ("1ns", "1ps"),
    )
    Path(AWAITING).write_text("the simulation to start")
    runner.test(
        job.bench_module,
        job.top,
        test_args=standard,
        plusargs=plusargs,
        waves=job.waves,
        seed=0,
        results_xml=str(scratch / RESULTS),
    )


if __name__ == "__main__":
    main()
