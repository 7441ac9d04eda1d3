"""The score of a campaign, with each survivor held against the account in mutant_survivors.yaml."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import yaml
from mutant_catalog import Mutant
from mutant_results import KILLED, Outcome
from mutant_rules import RULES

ACCOUNT = Path(__file__).with_name("mutant_survivors.yaml")
LEAST_SCORE = 0.97

EQUIVALENT = "equivalent"
GAP = "gap"
UNACCOUNTED = "unaccounted"
CLASSES = (KILLED, EQUIVALENT, GAP, UNACCOUNTED)


@dataclass(frozen=True)
class Entry:
    """Why one mutant survives."""

    kind: str
    """EQUIVALENT or GAP."""
    reason: str
    line: str
    """The mutated line, for the reader."""


def read_account(path: Path = ACCOUNT) -> dict[str, Entry]:
    """The entries, by mutant."""
    account = {}
    for name, fields in (yaml.safe_load(path.read_text()) or {}).items():
        kinds = [kind for kind in (EQUIVALENT, GAP) if fields.get(kind)]
        if len(kinds) != 1 or "line" not in fields:
            raise ValueError(f"{path.name}: {name} needs its `line`, and a reason under `{EQUIVALENT}` or `{GAP}`")
        account[name] = Entry(kinds[0], fields[kinds[0]], fields["line"])
    return account


class Score:
    """Of mutants that compile."""

    def __init__(
        self, mutants: Sequence[Mutant], outcomes: Mapping[str, Outcome], account: Mapping[str, Entry]
    ) -> None:
        self._mutants = mutants
        self._outcomes = outcomes
        self._account = account

    def class_of(self, mutant: Mutant) -> str:
        """One of CLASSES."""
        if self._outcomes[mutant.id].fate == KILLED:
            return KILLED
        return self._account[mutant.id].kind if mutant.id in self._account else UNACCOUNTED

    def count(self, wanted: str, rule: str | None = None) -> int:
        """The mutants of one class, under one rule or under all."""
        return sum(self.class_of(mutant) == wanted for mutant in self._mutants if rule in (None, mutant.rule))

    @property
    def killable(self) -> int:
        """All but the equivalent ones."""
        return len(self._mutants) - self.count(EQUIVALENT)

    @property
    def passes(self) -> bool:
        return self.count(UNACCOUNTED) == 0 and self.count(KILLED) >= LEAST_SCORE * self.killable

    def report(self) -> str:
        """Each survivor, a table by rule, and the score."""
        return "\n".join([*self._survivor_lines(), "", *self._table(), "", self._last_line()])

    def _survivor_lines(self) -> list[str]:
        lines = []
        for mutant in sorted(self._mutants, key=lambda mutant: (mutant.module, mutant.line)):
            testbenches = self._outcomes[mutant.id].testbenches
            if self.class_of(mutant) == UNACCOUNTED:
                passed = ", ".join(testbenches) or "no testbench, since it changes no core's program"
                lines.append(f"{UNACCOUNTED}: {mutant}\n    it passed {passed}")
            elif self.class_of(mutant) != KILLED:
                lines.append(f"{self.class_of(mutant)}: {mutant}\n    {self._account[mutant.id].reason}")
            elif mutant.id in self._account:
                lines.append(f"{mutant.id} is killed by {testbenches[-1]}: remove its entry from {ACCOUNT.name}")
        return lines

    def _table(self) -> list[str]:
        rows = [["rule", *CLASSES]]
        rows += [[rule, *(str(self.count(each, rule)) for each in CLASSES)] for rule in RULES]
        rows.append(["all", *(str(self.count(each)) for each in CLASSES)])
        return [row[0].ljust(8) + "".join(cell.rjust(13) for cell in row[1:]) for row in rows]

    def _last_line(self) -> str:
        modules = len({mutant.module for mutant in self._mutants})
        share = f" ({self.count(KILLED) / self.killable:.1%})" if self.killable else ""
        return (
            f"{'PASS' if self.passes else 'FAIL'}: mutants {len(self._mutants)}, modules {modules}, "
            f"not equivalent {self.killable}, killed {self.count(KILLED)}{share}"
        )
