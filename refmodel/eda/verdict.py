"""What a testbench found, read from the files that it left."""

import ast
import importlib.util
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from refmodel.eda.simulator_log import causes, run_time_complaints
from refmodel.eda.testbench_job import LOG, NOTES, RESULTS, SKIPPED, TestbenchJob

NO_TEST_RAN = "no test ran. The simulator said:"
_WAVE_SUFFIXES = (".vcd", ".fst", ".ghw")


@dataclass
class Verdict:
    """Of one core."""

    core: str
    tests: int = 0
    """How many ran."""
    failures: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """The figures that the testbench measured, as lines for the user."""
    waves: dict[str, bytes] = field(default_factory=dict)
    """Waveforms, by their paths in the built folder."""
    skipped: list[str] = field(default_factory=list)
    """Each check that could not be made on this core, once, as "check: reason"."""
    undriven: list[str] = field(default_factory=list)
    """A sentence for each input of a user's core that nothing drove."""
    readings: list[str] = field(default_factory=list)
    """A line for each output of a user's core that could have been read in another way."""
    failed_a_check: bool = False
    """Whether one of the failures is a check of the testbench, and not a crash or a simulator that stopped."""

    @property
    def passed(self) -> bool:
        """A core that no test ran on has not passed."""
        return self.tests > 0 and not self.failures


def read_verdict(job: TestbenchJob, scratch: Path) -> Verdict:
    """From the results file, since cocotb's runner exits with 0 whether or not tests failed, or ran."""
    verdict = Verdict(job.core)
    cases = _test_cases(scratch / RESULTS)
    for test in cases:
        if test.find("skipped") is None:
            verdict.tests += 1
        for failure in (*test.iter("failure"), *test.iter("error")):
            verdict.failures.append(f"{test.get('name')}: {failure.get('error_msg') or failure.get('message')}")
            if failure.get("type") == AssertionError.__name__:
                verdict.failed_a_check = True
        if verdict.failures:
            break  # the testbench stopped here, and cocotb lists the tests that never started as failures too
    reported = {test.get("name") for test in cases}
    if verdict.passed and (absent := [name for name in _tests_of(job.testbench_module) if name not in reported]):
        verdict.failures.append(f"these tests of the suite did not run: {', '.join(absent)}")
    if not verdict.passed:
        _add_simulators_words(verdict, (scratch / LOG).read_text(errors="replace"))
    verdict.notes = _lines(scratch / NOTES)
    verdict.skipped = _each_check_once(_lines(scratch / SKIPPED))
    if job.waves:
        for path in scratch.iterdir():
            if path.suffix in _WAVE_SUFFIXES:
                verdict.waves[f"waves/{job.core}{path.suffix}"] = path.read_bytes()
    return verdict


def _tests_of(testbench_module: str) -> list[str]:
    """From the module's source, since it can be imported only within a simulator."""
    found = importlib.util.find_spec(testbench_module)
    assert found and found.origin, testbench_module
    return [
        node.name
        for node in ast.parse(Path(found.origin).read_bytes()).body
        if isinstance(node, ast.AsyncFunctionDef)
        and any(ast.unparse(decorator).startswith("cocotb.test") for decorator in node.decorator_list)
    ]


def _add_simulators_words(verdict: Verdict, log: str) -> None:
    if not verdict.tests:
        verdict.failures.append("\n".join([NO_TEST_RAN, *causes(log)]))
    elif complaints := run_time_complaints(log):
        verdict.failures[0] = "\n".join([verdict.failures[0], "The simulator said:", *complaints])


def _lines(path: Path) -> list[str]:
    return path.read_text().splitlines() if path.exists() else []


def _each_check_once(lines: list[str]) -> list[str]:
    """From lines of "check: reason". A check that was skipped for several reasons gets them all."""
    reasons: dict[str, list[str]] = {}
    for line in dict.fromkeys(lines):
        check, _, reason = line.partition(": ")
        reasons.setdefault(check, []).append(reason)
    return [f"{check}: {'; '.join(its_reasons)}" for check, its_reasons in reasons.items()]


def _test_cases(results: Path) -> list[ElementTree.Element]:
    try:
        return list(ElementTree.parse(results).iter("testcase"))
    except (OSError, ElementTree.ParseError):
        return []
