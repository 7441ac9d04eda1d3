"""What became of each mutant, stored as it comes, so that a campaign can be stopped and resumed."""

import hashlib
import json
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
    benches: list[str]
    """Those that ran, in order. A killer is the last."""
    message: str
    """What the killer or the compiler said."""
    seconds: float
    fingerprint: str
    """Of the RTL, the models, the benches and the designs that gave this outcome."""


class Results:
    """A file with one outcome a line. A mutant's latest line counts."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._lock = threading.Lock()
        self.latest: dict[str, Outcome] = {}
        lines = path.read_text().splitlines() if path.exists() else []
        for line in lines:
            outcome = Outcome(**json.loads(line))
            self.latest[outcome.id] = outcome

    def add(self, outcome: Outcome) -> None:
        with self._lock, self._path.open("a") as file:
            file.write(json.dumps(asdict(outcome)) + "\n")
            self.latest[outcome.id] = outcome


def fingerprint(folders: Iterable[Path]) -> str:
    """A hash of every source file in these folders."""
    digest = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if path.suffix in (".py", ".sv", ".v"):
                digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]
