"""What became of each mutant, stored as it comes, so that a campaign can be stopped and resumed."""

import hashlib
import json
import os
import threading
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

KILLED = "killed"
SURVIVED = "survived"
REFUSED = "does not compile"


@dataclass(frozen=True)
class Outcome:
    """Of one mutant."""

    id: str
    fate: str
    """KILLED, SURVIVED or REFUSED."""
    testbenches: list[str]
    """Those that ran, in order. A killer is the last."""
    message: str
    """What the killer or the compiler said."""
    seconds: float
    fingerprint: str
    """Of the RTL, the models, the testbenches and the designs that gave this outcome."""


class Results:
    """A file with one outcome a line. A mutant's latest line counts."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self.latest: dict[str, Outcome] = {}
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists():
            self._read()

    def _read(self) -> None:
        lines = self._path.read_bytes().splitlines(keepends=True)
        # A full disk can cut off the last line. It is dropped only if the lines before it show that the file is ours.
        is_cut_off = len(lines) > 1 and not lines[-1].endswith(b"\n")
        whole_lines = lines[:-1] if is_cut_off else lines
        for number, line in enumerate(whole_lines, start=1):
            try:
                outcome = Outcome(**json.loads(line))
            except (ValueError, TypeError):
                raise ValueError(
                    f"line {number} of {self._path} is no result of this tool: give another --work"
                ) from None
            self.latest[outcome.id] = outcome
        if is_cut_off:
            os.truncate(self._path, sum(len(line) for line in whole_lines))

    def add(self, outcome: Outcome) -> None:
        with self._lock, self._path.open("a") as file:
            file.write(json.dumps(asdict(outcome)) + "\n")
            self.latest[outcome.id] = outcome


def fingerprint(folders: Iterable[Path], tool_versions: str) -> str:
    """A hash of the versions, and of every source file and preset in these folders."""
    digest = hashlib.sha256(tool_versions.encode())
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".sv", ".v") or path.match("presets/*.yaml"):
                digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]
