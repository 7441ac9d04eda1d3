"""Every mutant of the RTL, each under a name that outlasts edits elsewhere."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from mutant_rules import Edit, edits, walk
from pyslang.syntax import SyntaxKind, SyntaxTree


@dataclass(frozen=True)
class Mutant:
    """One module with one fault."""

    id: str
    module: str
    rule: str
    line: int
    before: str
    """That line, without its comment."""
    after: str
    """The same, with the fault."""
    source: str = field(repr=False)
    """The whole file, with the fault."""

    def __str__(self) -> str:
        return f"{self.id}  {self.module}:{self.line}  {self.rule}\n    - {self.before}\n    + {self.after}"


def short_hash(*parts: object) -> str:
    """Ten hex digits that hang on these values alone, on every machine."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:10]


def catalog(sources: Mapping[str, str], wrappers: Iterable[str]) -> list[Mutant]:
    """The mutants of these sources, which are given by module. The wrappers only show which defaults are used."""
    live = live_defaults(sources, wrappers)
    return [mutant for module in sorted(sources) for mutant in mutants_of(module, sources[module], live[module])]


def mutants_of(module: str, source: str, live: Collection[str] = ()) -> list[Mutant]:
    """A mutant's id is a hash of its module, its rule, and its line's text before and after."""
    mutants = []
    twins: Counter[tuple[str, ...]] = Counter()
    for edit in edits(source, live):
        mutated = _applied(edit, source)
        line = source.encode()[: edit.start].count(b"\n") + 1
        before = _code_at(source, line)
        after = _code_at(mutated, line)
        identity = (module, edit.rule, before, after)
        twins[identity] += 1  # equal lines of one module are told apart by their order
        name = f"{module.removeprefix('isac_')}-{short_hash(*identity, twins[identity])}"
        mutants.append(Mutant(name, module, edit.rule, line, before, after, mutated))
    return mutants


def live_defaults(sources: Mapping[str, str], wrappers: Iterable[str]) -> dict[str, set[str]]:
    """For each module, the parameters that some instance of it does not set."""
    declared = {module: _parameters(source) for module, source in sources.items()}
    live: dict[str, set[str]] = defaultdict(set)
    for source in [*sources.values(), *wrappers]:
        tree = SyntaxTree.fromText(source)
        for node in walk(tree.root):
            if node.kind == SyntaxKind.HierarchyInstantiation and node.type.valueText in declared:
                given = {each.name.valueText for each in walk(node) if each.kind == SyntaxKind.NamedParamAssignment}
                live[node.type.valueText] |= declared[node.type.valueText] - given
    return live


def _parameters(source: str) -> set[str]:
    tree = SyntaxTree.fromText(source)
    port_lists = [node for node in walk(tree.root) if node.kind == SyntaxKind.ParameterPortList]
    return {node.name.valueText for each in port_lists for node in walk(each) if node.kind == SyntaxKind.Declarator}


def _applied(edit: Edit, source: str) -> str:
    """slang counts bytes. The lines that follow keep their numbers."""
    text = source.encode()
    lost_lines = text[edit.start : edit.end].count(b"\n") - edit.replacement.count("\n")
    return (text[: edit.start] + edit.replacement.encode() + b"\n" * lost_lines + text[edit.end :]).decode()


def _code_at(source: str, line: int) -> str:
    """One line without its comment and its spacing. `if (ce) begin` says little, so the next line goes with it."""
    codes = [" ".join(text.partition("//")[0].split()) for text in source.splitlines()[line - 1 :]]
    if not codes[0].endswith("begin"):
        return codes[0]
    return f"{codes[0]} {next(code for code in codes[1:] if code)}"
