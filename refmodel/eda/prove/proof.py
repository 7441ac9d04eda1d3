"""Proofs by induction, and what is said when one does not go through."""

import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from refmodel.cores.catalog import select
from refmodel.design import Design
from refmodel.eda.prove.catalog import ParameterValues, ProvedModule
from refmodel.eda.prove.circuit import Circuit, make_circuit
from refmodel.eda.prove.instances import used_parameters
from refmodel.eda.prove.solver import Answer, check_from_reset, check_induction_step, reach_cases, require_solver
from refmodel.eda.yowasp import start_yosys
from refmodel.runtime.progress import Progress, quiet
from refmodel.runtime.threads import core_count

INDUCTION_CLOCKS = 2
"""The step assumes that the assertions held for so many clocks. The base case checks one more."""


class Proof(NamedTuple):
    """One module with one set of parameters."""

    module: ProvedModule
    parameters: ParameterValues
    is_small: bool = False
    """The parameters are the module's small ones, not a core's, and its cases must be reached too."""

    @property
    def title(self) -> str:
        words = [self.module.name]
        words += [f"{name}={value}" for name, value in self.parameters.items()]
        if self.is_small and self.parameters:
            words.append("(small)")
        return " ".join(words)


class ProofResult(NamedTuple):
    """How a proof ended."""

    passed: bool
    finding: str
    """In plain words."""
    counterexample: bytes | None = None
    """A VCD file, if a property is refuted."""


def plan(folder: Path, design: Design, modules: Sequence[ProvedModule], progress: Progress = quiet) -> list[Proof]:
    """For each of these modules that the folder's cores use: its small proof, and one for each way it is used."""
    require_solver()
    start_yosys(progress)
    used = used_parameters(folder, [core.top for core in select(design, names=[])], modules)
    proofs = []
    for module in modules:
        if used[module.name]:
            proofs.append(Proof(module, module.small, is_small=True))
            proofs += [Proof(module, parameters) for parameters in used[module.name] if parameters != module.small]
    return proofs


def prove_all(folder: Path, proofs: Sequence[Proof], timeout_s: float) -> Iterator[ProofResult]:
    """The results in the order of the proofs, with one proof at a time on each of the machine's processors."""
    with ThreadPoolExecutor(core_count()) as pool:
        jobs = [pool.submit(prove, folder, proof, timeout_s) for proof in proofs]
        try:
            for job in jobs:
                yield job.result()
        finally:
            pool.shutdown(cancel_futures=True)


def prove(folder: Path, proof: Proof, timeout_s: float) -> ProofResult:
    """Prove a module as it lies in a built folder. Each question to the solver may take `timeout_s`."""
    with tempfile.TemporaryDirectory(prefix="refmodel-") as scratch:
        circuit = make_circuit(folder, proof.module, proof.parameters, Path(scratch))
        if not circuit.has_one_clock:
            return ProofResult(False, "not proved: it has a latch, or a register that is not on the rising edge of clk")

        obstacle = _obstacle_to_induction(circuit, timeout_s)
        if obstacle:
            return _search_for_counterexample(circuit, proof.module.depth, timeout_s, obstacle)
        if proof.is_small:
            return _reach_every_case(circuit, proof.module.depth, timeout_s)
        return ProofResult(True, f"{circuit.property_count} properties proved")


def _obstacle_to_induction(circuit: Circuit, timeout_s: float) -> str | None:
    """None if the properties and the lemmas hold for ever."""
    base = check_from_reset(circuit.for_induction, INDUCTION_CLOCKS + 1, timeout_s)
    if not base.passed:
        return _why_not("the base case", base)
    step = check_induction_step(circuit.for_induction, INDUCTION_CLOCKS, timeout_s)
    if not step.passed:
        return _why_not("the induction step", step)
    return None


def _search_for_counterexample(circuit: Circuit, clocks: int, timeout_s: float, obstacle: str) -> ProofResult:
    """Only a run from reset that breaks a property refutes a module. A correct rewrite may well break a lemma."""
    trace = circuit.for_search.with_name("counterexample.vcd")
    search = check_from_reset(circuit.for_search, clocks, timeout_s, trace)
    if search.broken and not search.timed_out:
        finding = f"refuted in clock {search.last_clock}: {_in_words(search.broken)}"
        return ProofResult(False, finding, trace.read_bytes())
    if circuit.missing_signals:
        obstacle = f"the module lacks {', '.join(circuit.missing_signals)}, which its lemmas name"
    searched = clocks if search.passed else search.last_clock
    return ProofResult(False, f"not proved: {obstacle}, and a search of {searched} clocks found no counterexample")


def _reach_every_case(circuit: Circuit, clocks: int, timeout_s: float) -> ProofResult:
    """A property says nothing if the case that it speaks of never arises."""
    cases = reach_cases(circuit.for_search, clocks, timeout_s)
    if cases.timed_out:
        return ProofResult(False, "not proved: the search for its cases ran out of time")
    if not cases.passed:
        return ProofResult(False, f"not reached in {clocks} clocks: {_in_words(cases.unreached)}")
    return ProofResult(True, f"{circuit.property_count} properties proved, {len(cases.reached)} cases reached")


def _why_not(part: str, answer: Answer) -> str:
    if answer.timed_out:
        return f"{part} ran out of time"
    if not answer.broken:
        return f"the assumptions of {part} contradict each other"
    return f"{part} fails at {_in_words(answer.broken[:1])}"


def _in_words(labels: Sequence[str]) -> str:
    """A statement's label is its sentence, with underscores for spaces."""
    sentences = [label.replace("lemma_", "lemma: ").replace("_", " ") for label in labels]
    return ", ".join(f'"{sentence}"' for sentence in sentences)
