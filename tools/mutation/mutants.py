"""Plants faults in the RTL by rule, runs the testbenches on each, and scores them. See docs/dev/mutation.md.

The exit status is 1 for a score under 97% or a survivor that is not accounted for, and 2 if nothing could be judged.
"""

import argparse
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.metadata import version
from pathlib import Path

from mutant_catalog import Mutant, catalog
from mutant_designs import NODE_MODULES, NODE_TRIALS, TRIALS, Trial, export
from mutant_judge import Judge
from mutant_results import KILLED, REFUSED, Outcome, Results, fingerprint
from mutant_sample import draw
from mutant_score import Score, read_account
from mutant_testbenches import OWN_TESTBENCHES, ROOT, CoreTestbench, HarnessError

import refmodel
from refmodel.cores.catalog import cores
from refmodel.export.rtl import MODULE_PATHS, wrapper
from refmodel.runtime.threads import core_count


def parse_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--list", action="store_true", help="print the mutants, and run no testbench")
    parser.add_argument("--sample", type=int, metavar="N", help="a sample of N mutants that compile; default: all")
    parser.add_argument("--seed", type=int, default=0, help="of the sample")
    parser.add_argument("--node", action="store_true", help="the node's own modules, in place of all others")
    parser.add_argument("--module", action="append", help="only this module, such as isac_pipe; may be repeated")
    parser.add_argument("--only", action="append", metavar="ID", help="run this mutant afresh; may be repeated")
    parser.add_argument("--survivors", action="store_true", help="keep every stored kill, and run the others again")
    parser.add_argument("--workers", type=int, default=core_count(), help="mutants that run at once")
    parser.add_argument("--work", type=Path, default=ROOT / "build/mutants", help="keeps the results")
    options = parser.parse_args(arguments)
    if options.workers < 1 or (options.sample is not None and options.sample < 1):
        parser.error("--sample and --workers must be at least 1")
    return options


def every_mutant() -> list[Mutant]:
    """Of today's RTL. The stored designs give a wrapper for every core and every method of the demapper."""
    sources = {path.stem: path.read_text() for path in MODULE_PATHS.values()}
    del sources["isac_rom_check"], sources["isac_rom_owner"]  # no hardware: they do nothing while the ROMs are right
    designs = [refmodel.load(folder) for folder in sorted((ROOT / "tests/stored").glob("*/"))]
    return catalog(sources, [wrapper(core) for design in designs for core in cores(design)])


def named_mutants(options: argparse.Namespace) -> list[Mutant]:
    """Those that `--node`, `--module` and `--only` leave."""
    mutants = [mutant for mutant in every_mutant() if (mutant.module in NODE_MODULES) == options.node]
    if options.only:
        _require_known("id", options.only, {mutant.id for mutant in mutants})
    if options.module:
        modules = [f"isac_{name.removeprefix('isac_')}" for name in options.module]
        _require_known("module", modules, {mutant.module for mutant in mutants})
        mutants = [mutant for mutant in mutants if mutant.module in modules]
    if options.only:
        mutants = [mutant for mutant in mutants if mutant.id in options.only]
    if not mutants:
        raise ValueError("no mutant of --only is in a module of --module")
    return mutants


def _require_known(what: str, wanted: Sequence[str], known: set[str]) -> None:
    unknown = sorted(set(wanted) - known)
    if unknown:
        raise ValueError(f"no mutant has the {what} {', '.join(unknown)}: see --list, with and without --node")


def make_judge(scratch: Path, trials: Sequence[Trial]) -> Judge:
    """Export every design into `scratch`."""
    if not shutil.which("iverilog"):
        raise HarnessError("iverilog is not on PATH. On Debian or Ubuntu: apt-get install iverilog")
    print(f"Training {len(trials)} small designs.", file=sys.stderr)
    testbenches = []
    for trial in trials:
        design = export(trial, scratch / trial.name)
        testbenches += [CoreTestbench(trial, design, scratch / trial.name, core) for core in trial.cores.split()]

    icarus = subprocess.run(["iverilog", "-V"], capture_output=True, text=True).stdout
    sources = [ROOT / "refmodel", ROOT / "hdl_tb", ROOT / "tools", OWN_TESTBENCHES]
    return Judge(testbenches, fingerprint(sources, icarus + version("cocotb")))


class Campaign:
    """One run of the tool, which takes up the stored outcomes that still hold."""

    def __init__(self, judge: Judge, results: Results, options: argparse.Namespace) -> None:
        self._judge = judge
        self._options = options
        self._results = results
        self._refused: set[str] = set()

    def stored(self, mutant: Mutant) -> Outcome | None:
        """Its stored outcome, unless it is to be found again."""
        outcome = self._results.latest.get(mutant.id)
        if outcome is None or self._options.only:
            return None
        if self._options.survivors:
            return outcome if outcome.fate in (KILLED, REFUSED) else None
        return outcome if outcome.fingerprint == self._judge.fingerprint else None

    def compiles(self, mutant: Mutant) -> bool:
        """Those that do not are counted apart."""
        outcome = self.stored(mutant)
        if outcome is None:
            outcome = self._judge.refusal(mutant)
            if outcome:
                self._results.add(outcome)
        if outcome and outcome.fate == REFUSED:
            self._refused.add(mutant.id)
        return mutant.id not in self._refused

    def run(self, mutants: Sequence[Mutant]) -> None:
        """Judge those that have no stored outcome, with a line of progress for each."""
        due = [mutant for mutant in mutants if not self.stored(mutant)]
        print(f"Mutants that do not compile, and are left out: {len(self._refused)}")
        print(f"Mutants that compile: {len(mutants)}. Still to be run: {len(due)}", flush=True)
        started = time.monotonic()
        pool = ThreadPoolExecutor(self._options.workers)
        try:
            futures = [pool.submit(self._judge.run, mutant) for mutant in due]
            for count, future in enumerate(as_completed(futures), start=1):
                outcome = future.result()
                self._results.add(outcome)
                killer = f" by {outcome.testbenches[-1]}" if outcome.fate == KILLED else ""
                minutes = (time.monotonic() - started) / 60
                print(f"[{count}/{len(due)}, {minutes:.1f} min] {outcome.id} {outcome.fate}{killer}", flush=True)
                if self._options.only and outcome.message:
                    print(outcome.message)
        finally:
            pool.shutdown(cancel_futures=True)

        older = sum(self._results.latest[mutant.id].fingerprint != self._judge.fingerprint for mutant in mutants)
        if older:
            print(f"Kills from before the last change to the RTL, the models or the testbenches: {older}")


def list_or_score(options: argparse.Namespace) -> int:
    """Do what the options ask, and return the exit status."""
    account = read_account()
    mutants = named_mutants(options)
    if options.list and not options.sample:
        print(*mutants, sep="\n")
        return 0

    results = Results(options.work / "results.jsonl")
    with tempfile.TemporaryDirectory(prefix="mutants-") as scratch:
        judge = make_judge(Path(scratch), NODE_TRIALS if options.node else TRIALS)
        campaign = Campaign(judge, results, options)
        sample = draw(mutants, options.sample or len(mutants), options.seed, campaign.compiles)
        if not sample:
            raise ValueError("none of these mutants compiles")
        if options.list:
            print(*sample, sep="\n")
            return 0
        campaign.run(sample)

    score = Score(sample, results.latest, account)
    print(score.report())
    return 0 if score.passes else 1


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        return list_or_score(parse_arguments(arguments))
    except BrokenPipeError:  # as from `--list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python's last flush fails too
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        print("Stopped. The same command resumes.", file=sys.stderr)
        return 128 + signal.SIGINT
    except (HarnessError, OSError, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
