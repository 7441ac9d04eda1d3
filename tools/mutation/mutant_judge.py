"""Runs one mutant against its benches, the likeliest killer first, until one fails."""

import threading
import time
from collections.abc import Iterator, Sequence

from mutant_benches import BenchError, CoreBench, DoesNotCompile, NoVerdict, OwnBench
from mutant_catalog import Mutant
from mutant_results import KILLED, REFUSED, SURVIVED, Outcome

CORES_AFTER_OWN_BENCH = 3
"""A shared module is in nearly every core. What passes its own bench meets only this many of them."""
MESSAGE_CHARACTERS = 400

Bench = OwnBench | CoreBench


class Judge:
    """Several threads may use one judge."""

    def __init__(self, cores: Sequence[CoreBench], fingerprint: str) -> None:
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
        """Only a failed check kills. A bench that gives no verdict is passed over, and one that crashes is an error."""
        started = time.monotonic()
        passed: list[str] = []
        for bench in self._benches(mutant):
            self._require_a_pass_without_mutant(bench)
            try:
                failure = bench.failure(mutant)
            except NoVerdict:
                continue
            if failure:
                return self._outcome(mutant, KILLED, [*passed, bench.name], failure, time.monotonic() - started)
            passed.append(bench.name)
        return self._outcome(mutant, SURVIVED, passed, "", time.monotonic() - started)

    def _benches(self, mutant: Mutant) -> Iterator[Bench]:
        cores_left = len(self._cores)
        own = OwnBench(mutant.module)
        if own.exists():
            yield own
            cores_left = CORES_AFTER_OWN_BENCH
        for core in self._cores:
            if cores_left > 0 and core.covers(mutant.module) and _compiles_differently(core, mutant):
                yield core
                cores_left -= 1

    def _require_a_pass_without_mutant(self, bench: Bench) -> None:
        """A bench that fails everything would kill every mutant."""
        with self._locks.setdefault(bench.name, threading.Lock()):
            if bench.name in self._passed_without_mutant:
                return
            try:
                failure = bench.failure(None)
            except NoVerdict as error:
                failure = str(error)
            if failure:
                raise BenchError(f"the unmutated RTL fails {bench.name}:\n{failure}")
            self._passed_without_mutant.add(bench.name)

    def _outcome(self, mutant: Mutant, fate: str, benches: list[str], message: str, seconds: float) -> Outcome:
        return Outcome(mutant.id, fate, benches, message[:MESSAGE_CHARACTERS], round(seconds, 1), self.fingerprint)


def _compiles_differently(core: CoreBench, mutant: Mutant) -> bool:
    try:
        return core.is_changed_by(mutant)
    except DoesNotCompile:
        return False
