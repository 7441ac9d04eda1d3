"""The two kinds of testbench that a mutant meets: a module's own, and the cocotb suite on a core."""

import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

from mutant_catalog import Mutant
from mutant_designs import Trial

from refmodel.cores import catalog
from refmodel.design import Design
from refmodel.eda import cosim
from refmodel.export.rtl import FILE_LIST, MODULE_PATHS

ROOT = Path(__file__).resolve().parents[2]
OWN_TESTBENCHES = ROOT / "tests/rtl_testbenches"
COMPILE_TIMEOUT_S = 60

_OWN_TESTBENCH_FAILED = 3
_OWN_TESTBENCH_NO_VERDICT = 4
_ASKED_FOR_A_WRONG_ROM = "the ROM file"
"""From the message of isac_rom_check, which is a check too."""


class HarnessError(Exception):
    """A testbench cannot judge: it crashed, or it fails the RTL as it is."""


class NoVerdict(Exception):
    """With this mutant, one testbench's simulation does not start or does not end. That is no kill."""


class DoesNotCompile(NoVerdict):
    """Icarus refuses a mutant with the parameters of one testbench."""


class ModuleTestbench:
    """The testbench of one module, in tests/rtl_testbenches."""

    def __init__(self, module: str) -> None:
        self.stem = module.removeprefix("isac_")
        self.name = f"rtl_testbenches/{self.stem}"

    def exists(self) -> bool:
        return any(OWN_TESTBENCHES.glob(f"*/{self.stem}.py"))

    def failure(self, mutant: Mutant | None) -> str | None:
        """What the testbench finds wrong with a mutant, or with the RTL as it is. None for a pass."""
        with tempfile.TemporaryDirectory(prefix="mutant-") as scratch:
            rtl = _copy_rtl(MODULE_PATHS.values(), Path(scratch), mutant)
            command = [sys.executable, "-m", OWN_TESTBENCHES.name, self.stem, str(rtl)]
            done = subprocess.run(command, cwd=OWN_TESTBENCHES.parent, capture_output=True, text=True)
        if done.returncode == _OWN_TESTBENCH_NO_VERDICT:
            raise NoVerdict(done.stdout)
        if done.returncode not in (0, _OWN_TESTBENCH_FAILED):
            raise HarnessError(f"{self.name} crashed:\n{done.stderr}")
        return done.stdout if done.returncode else None


class CoreTestbench:
    """What `refmodel cosim` runs on one core of an exported design."""

    def __init__(self, trial: Trial, design: Design, folder: Path, core: str) -> None:
        self.name = f"{trial.name}/{core}"
        self._only_for = trial.only_for
        self._simulator = trial.simulator
        self._design = design
        self._folder = folder
        self._core = catalog.core(design, core)

    @cached_property
    def _unmutated(self) -> str:
        try:
            return self._compiled(None)
        except DoesNotCompile as error:
            raise HarnessError(f"the unmutated RTL of {self.name} does not compile:\n{error}") from None

    @cached_property
    def modules(self) -> set[str]:
        """The modules and packages that the core is made of."""
        return set(re.findall(r'\.scope (?:module|package), "[^"]*" "(\w+)"', self._unmutated))

    @cached_property
    def _unmutated_digest(self) -> str:
        return _digest(self._unmutated)

    def covers(self, module: str) -> bool:
        """Whether this testbench is run for mutants of that module."""
        return (not self._only_for or module in self._only_for) and module in self.modules

    def is_changed_by(self, mutant: Mutant) -> bool:
        """False if the mutant compiles to the same program, as when its line is in a generate branch not taken."""
        return _digest(self._compiled(mutant)) != self._unmutated_digest

    def failure(self, mutant: Mutant | None) -> str | None:
        """What the suite finds wrong with a mutant, or with the RTL as it is. None for a pass."""
        with self._folder_with(mutant) as folder:
            (verdict,) = cosim.run(cosim.plan(folder, self._design, [self._core.name], self._simulator))
        if verdict.passed:
            return None
        failures = "\n".join(verdict.failures)
        if verdict.failed_a_check or _ASKED_FOR_A_WRONG_ROM in failures:
            return failures
        if failures.startswith("timed out"):
            raise NoVerdict(failures)
        raise HarnessError(f"{self.name} crashed with {mutant or 'the unmutated RTL'}\n{failures}")

    def _compiled(self, mutant: Mutant | None) -> str:
        """The program that Icarus makes of the core."""
        command = ["iverilog", "-g2012", "-Wselect-range", "-s", self._core.top, "-o", "core.vvp", "-f", FILE_LIST]
        with self._folder_with(mutant) as folder:
            try:
                done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=COMPILE_TIMEOUT_S)
            except subprocess.TimeoutExpired:
                raise DoesNotCompile("its elaboration does not end") from None
            if done.returncode or (mutant and _drives_past_a_vector(mutant, done.stderr)):
                raise DoesNotCompile(done.stderr)
            return (folder / "core.vvp").read_text()

    @contextmanager
    def _folder_with(self, mutant: Mutant | None) -> Iterator[Path]:
        """A built folder with its own copy of the RTL, and links to all else."""
        with tempfile.TemporaryDirectory(prefix="mutant-") as name:
            folder = Path(name)
            for entry in self._folder.iterdir():
                if entry.name != "rtl":
                    (folder / entry.name).symlink_to(entry)
            _copy_rtl((self._folder / "rtl").iterdir(), folder, mutant)
            yield folder


def _drives_past_a_vector(mutant: Mutant, warnings: str) -> bool:
    """Icarus takes such an assignment in some runs and refuses it in others, so it counts as refused in all."""
    lines = mutant.source.splitlines()
    out_of_range = rf"{mutant.module}\.sv:(\d+): warning: (\w+)\[.* is selecting (?:after|before) vector"
    selections = re.findall(out_of_range, warnings)
    return any(f"assign {name}[" in lines[int(number) - 1] for number, name in selections)


def _copy_rtl(files: Iterable[Path], folder: Path, mutant: Mutant | None) -> Path:
    copy = folder / "rtl"
    copy.mkdir()
    for file in files:
        shutil.copy(file, copy)
    if mutant:
        (copy / f"{mutant.module}.sv").write_text(mutant.source)
    return copy


def _digest(program: str) -> str:
    """Of what the program does. Its labels are memory addresses, so each is replaced by its order of appearance.

    A parameter's own line is left out unless the program refers to it, as it does to a file's name. Every other value
    stands wherever it is used.
    """
    uses = Counter(re.findall(r"P_0x\w+", program))
    logic = [line for line in program.splitlines() if not (line.startswith("P_0x") and uses[line.split()[0]] == 1)]

    numbers: dict[str, int] = {}

    def number_of(label: re.Match[str]) -> str:
        return f"#{numbers.setdefault(label[0], len(numbers))}"

    relabelled = re.sub(r"0x[0-9a-f]+", number_of, "\n".join(logic))
    return hashlib.sha256(relabelled.encode()).hexdigest()
