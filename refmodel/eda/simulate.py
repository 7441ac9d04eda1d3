"""Runs one job in a scratch folder, in a process that can be stopped."""

import sys
import time
import warnings
from pathlib import Path
from threading import Event

from refmodel.cores.catalog import core
from refmodel.eda.own_core.elaborate import CompileError, elaborate
from refmodel.eda.own_core.port_check import check_ports
from refmodel.eda.process import run_logged
from refmodel.eda.scratch import laid_out
from refmodel.eda.simulators import environment_for
from refmodel.eda.testbench_job import AWAITING, TestbenchJob
from refmodel.eda.verdict import NO_TEST_RAN, Verdict, read_verdict
from refmodel.errors import DesignWarning
from refmodel.store.design import load


def simulate(job: TestbenchJob, timeout_s: float, cancelled: Event) -> Verdict:
    """`timeout_s` is how long the simulator's clock may stand still."""
    for source in job.sources:
        if not Path(source).is_file():
            return Verdict(job.core, failures=[f"no test ran: {source} is missing"])
    if job.own_rtl:
        return _attach_and_run(job, timeout_s, cancelled)
    return _run_testbench(job, timeout_s, cancelled)


def _attach_and_run(job: TestbenchJob, timeout_s: float, cancelled: Event) -> Verdict:
    """A user's core is compiled once beforehand, so that its wiring can be checked against its ports."""
    try:
        elaborated = elaborate(job, timeout_s, cancelled)
    except CompileError as error:
        return Verdict(job.core, failures=[f"{NO_TEST_RAN}\n{error}"])
    ours = core(load(job.folder), job.core)
    attached, undriven, readings = check_ports(ours, elaborated.job, elaborated.ports)
    for sentence in undriven:
        warnings.warn(sentence, DesignWarning, stacklevel=1)
    verdict = _run_testbench(attached, timeout_s, cancelled)
    verdict.undriven = undriven
    verdict.readings = readings
    return verdict


def _run_testbench(job: TestbenchJob, timeout_s: float, cancelled: Event) -> Verdict:
    with laid_out(job) as scratch:
        environment = environment_for(job.simulator, scratch.folder) | scratch.job.environment()
        environment["OMP_NUM_THREADS"] = "1"
        heartbeat = scratch.folder / AWAITING

        def should_stop() -> bool:
            has_stalled = heartbeat.exists() and time.time() - heartbeat.stat().st_mtime > timeout_s
            return has_stalled or cancelled.is_set()

        status = run_logged([sys.executable, "-m", "refmodel.eda.runner"], scratch.folder, environment, should_stop)
        verdict = read_verdict(job, scratch.folder)
        if status is None and not cancelled.is_set():
            verdict.failures = [f"timed out: no clock for {timeout_s:g} s while awaiting {heartbeat.read_text()}"]
        verdict.failures = [scratch.with_original_paths(failure) for failure in verdict.failures]
        return verdict
