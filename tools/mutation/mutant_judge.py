"""Runs one mutant against its testbenches, the likeliest killer first, until one fails."""

import threading
import time
from collections.abc import Iterator, Sequence

from mutant_catalog import Mutant
from mutant_results import KILLED, REFUSED, SURVIVED, Outcome
from mutant_testbenches import CoreTestbench, DoesNotCompile, HarnessError, ModuleTestbench, NoVerdict

CORES_AFTER_OWN_TESTBENCH = 3
"""A shared module is in nearly every core. What passes its own testbench meets only this many of them."""
MESSAGE_CHARACTERS = 400

Testbench = ModuleTestbench | CoreTestbench


class Judge:
    """Several threads may use one judge."""

    def __init__(self, cores: Sequence[CoreTestbench], fingerprint: str) -> None:
        # A core of few modules is the quickest, and shows the most of each.
        self._cores = sorted(cores, key=lambda core: len(core.modules))
        self.fingerprint = fingerprint
        self._passed_without_mutant: set[str] = set()
        self._locks: dict[str, threading.Lock] = {}

    def refusal(self, mutant: Mutant) -> Outcome | None:
        """An outcome if Icarus refuses the mutant in the first core that it changes, and else None."""
        try:
            for core in self._cores:
                if core.covers(mutant.module) and core.is_changed_by(mutant):
                    break
        except DoesNotCompile as error:
            return self._outcome(mutant, REFUSED, [], str(error), seconds=0)
        return None

    def run(self, mutant: Mutant) -> Outcome:
        """Only a failed check kills. A testbench without a verdict is passed over, and a crash is an error."""
        started = time.monotonic()
        passed: list[str] = []
        for testbench in self._testbenches(mutant):
            self._require_a_pass_without_mutant(testbench)
            try:
                failure = testbench.failure(mutant)
            except NoVerdict:
                continue
            if failure:
                return self._outcome(mutant, KILLED, [*passed, testbench.name], failure, time.monotonic() - started)
            passed.append(testbench.name)
        return self._outcome(mutant, SURVIVED, passed, "", time.monotonic() - started)

    def _testbenches(self, mutant: Mutant) -> Iterator[Testbench]:
        cores_left = len(self._cores)
        own = ModuleTestbench(mutant.module)
        if own.exists():
            yield own
            cores_left = CORES_AFTER_OWN_TESTBENCH
        for core in self._cores:
            if cores_left > 0 and core.covers(mutant.module) and _compiles_differently(core, mutant):
                yield core
                cores_left -= 1

    def _require_a_pass_without_mutant(self, testbench: Testbench) -> None:
        """A testbench that fails everything would kill every mutant."""
        with self._locks.setdefault(testbench.name, threading.Lock()):
            if testbench.name in self._passed_without_mutant:
                return
            try:
                failure = testbench.failure(None)
            except NoVerdict as error:
                failure = str(error)
            if failure:
                raise HarnessError(f"the unmutated RTL fails {testbench.name}:\n{failure}")
            self._passed_without_mutant.add(testbench.name)

    def _outcome(self, mutant: Mutant, fate: str, testbenches: list[str], message: str, seconds: float) -> Outcome:
        return Outcome(mutant.id, fate, testbenches, message[:MESSAGE_CHARACTERS], round(seconds, 1), self.fingerprint)


def _compiles_differently(core: CoreTestbench, mutant: Mutant) -> bool:
    try:
        return core.is_changed_by(mutant)
    except DoesNotCompile:
        return False
