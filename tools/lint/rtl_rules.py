"""Constructs that are legal SystemVerilog, and that the cores must do without.

Most are refused because Quartus Lite and Standard lack them. Neither edition can run here, so each rule rests on a
public source:

- "gotchas" is github.com/MarekPikula/quartus-sv-gotchas, by its sections. It quotes Intel's own list.
- A name with a number is an issue or a pull request of that repository on GitHub.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from pyslang import SourceManager
from pyslang.parsing import TokenKind
from pyslang.syntax import SyntaxKind, SyntaxNode, SyntaxTree

_CONDITIONAL_GENERATES = (SyntaxKind.IfGenerate, SyntaxKind.CaseGenerate)
_GENERATE_CONSTRUCTS = (SyntaxKind.LoopGenerate, *_CONDITIONAL_GENERATES)
_NUMBERS = (
    SyntaxKind.IntegerLiteralExpression,
    SyntaxKind.IntegerVectorExpression,
    SyntaxKind.UnbasedUnsizedLiteralExpression,
)
_TRAILING_COMMENT = re.compile(rb"[,;]?\s*//\s*\S")


@dataclass(frozen=True)
class Finding:
    """Something wrong at one line of one file."""

    path: Path
    line: int
    message: str

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.message}"


@dataclass(frozen=True)
class Rule:
    """One construct that is refused."""

    kinds: tuple[SyntaxKind, ...]
    """The nodes of slang's syntax tree to look at."""
    message: str
    source: str
    """Who says that a tool lacks it, or else why it is refused."""
    only_if: Callable[[SyntaxNode], bool] | None = None
    """Which of those nodes are refused; None for all of them."""

    def refuses(self, node: SyntaxNode) -> bool:
        """Whether this node is the construct."""
        return node.kind in self.kinds and (self.only_if is None or self.only_if(node))


def _in_generate_region(node: SyntaxNode) -> bool:
    ancestor = node.parent
    while ancestor is not None and ancestor.kind != SyntaxKind.GenerateRegion:
        ancestor = ancestor.parent
    return ancestor is not None


def _outside_generate_region(node: SyntaxNode) -> bool:
    return not _in_generate_region(node)


def _declares_its_genvar(loop: SyntaxNode) -> bool:
    return loop.genvar.kind == TokenKind.GenVarKeyword


def _bodies(construct: SyntaxNode) -> list[SyntaxNode]:
    """What a generate construct can generate. The `if` of an `else if` is a construct of its own, and no body."""
    if construct.kind == SyntaxKind.CaseGenerate:
        return [item.clause for item in construct.items]
    if construct.kind == SyntaxKind.LoopGenerate or construct.elseClause is None:
        return [construct.block]
    otherwise = construct.elseClause.clause
    return [construct.block] if otherwise.kind in _CONDITIONAL_GENERATES else [construct.block, otherwise]


def _has_unnamed_body(construct: SyntaxNode) -> bool:
    return any(body.kind != SyntaxKind.GenerateBlock or body.beginName is None for body in _bodies(construct))


def _is_case_inside(case: SyntaxNode) -> bool:
    return case.matchesOrInside.kind == TokenKind.InsideKeyword


def _is_case_of_a_number(case: SyntaxNode) -> bool:
    return case.expr.kind in _NUMBERS


def _is_unique_or_priority(statement: SyntaxNode) -> bool:
    return bool(statement.uniqueOrPriority.rawText)


def _follows_a_statement(empty: SyntaxNode) -> bool:
    """Elsewhere a lone semicolon is the empty body of something, as in `default: ;`."""
    return empty.parent.kind in (SyntaxKind.SequentialBlockStatement, SyntaxKind.FunctionDeclaration)


def _is_local_in_port_list(parameter: SyntaxNode) -> bool:
    in_port_list = parameter.parent.kind == SyntaxKind.ParameterPortList
    return in_port_list and parameter.keyword.kind == TokenKind.LocalParamKeyword


def _is_string_or_array(parameter: SyntaxNode) -> bool:
    is_array = any(len(name.dimensions) for name in _declared_names(parameter))
    return is_array or parameter.type.kind == SyntaxKind.StringType


def _lacks_direction(port: SyntaxNode) -> bool:
    is_interface = port.header.kind == SyntaxKind.InterfacePortHeader
    return is_interface or not port.header.direction.rawText


def _has_unsized_value(enum: SyntaxNode) -> bool:
    members = _declared_names(enum)
    values = [member.initializer.expr for member in members if member.initializer is not None]
    return any(value.kind == SyntaxKind.IntegerLiteralExpression for value in values)


def _attributes(declaration: SyntaxNode) -> dict[str, str]:
    specs = [node for node in _walk(declaration) if node.kind == SyntaxKind.AttributeSpec]
    return {spec.name.valueText: str(spec.value) for spec in specs}


def _lacks_ramstyle(declaration: SyntaxNode) -> bool:
    values = _attributes(declaration)
    is_told = ["no_rw_check" in values.get(name, "") for name in ("ramstyle", "syn_ramstyle")]
    is_told.append("no_rw_check" in values)
    return any(is_told) and not all(is_told)


def _lacks_romstyle(declaration: SyntaxNode) -> bool:
    is_told = [name in _attributes(declaration) for name in ("rom_style", "romstyle", "syn_romstyle")]
    return any(is_told) and not all(is_told)


RULES = (
    Rule(
        _GENERATE_CONSTRUCTS,
        "put generate ... endgenerate around this",
        "gotchas 27.4 and 27.5",
        _outside_generate_region,
    ),
    Rule((SyntaxKind.GenerateRegion,), "generate regions do not nest", "IEEE 1800, 27.3", _in_generate_region),
    Rule((SyntaxKind.LoopGenerate,), "declare the genvar apart from its loop", "gotchas 27.4", _declares_its_genvar),
    Rule(_GENERATE_CONSTRUCTS, "name every generate block", "gotchas 27.4", _has_unnamed_body),
    Rule((SyntaxKind.InsideExpression,), "write comparisons instead of inside", "gotchas 11.4.13"),
    Rule((SyntaxKind.CaseStatement,), "write casez or if instead of case inside", "gotchas 12.5.4", _is_case_inside),
    Rule(
        (SyntaxKind.CaseStatement,),
        "write if ... else instead of a case on a constant",
        "gotchas 12.5.2",
        _is_case_of_a_number,
    ),
    Rule(
        (SyntaxKind.ConditionalStatement,),
        "only a case can be unique or priority",
        "Intel's list, in gotchas 12.5.2",
        _is_unique_or_priority,
    ),
    Rule((SyntaxKind.EmptyMember,), "remove the extra semicolon", "gotchas, Double semicolon"),
    Rule((SyntaxKind.EmptyStatement,), "remove the extra semicolon", "gotchas, Double semicolon", _follows_a_statement),
    Rule((SyntaxKind.EnumType,), "give each value of an enum its width", "gotchas 6.19", _has_unsized_value),
    Rule(
        (SyntaxKind.ParameterDeclaration,),
        "move the localparam into the module's body",
        "pulp-platform/common_cells 49",
        _is_local_in_port_list,
    ),
    Rule((SyntaxKind.TypeParameterDeclaration,), "pass a width instead of a type", "veryl-lang/veryl 145"),
    Rule(
        (SyntaxKind.ImplicitAnsiPort,), "give every port its direction", "pulp-platform/riscv-dbg 38", _lacks_direction
    ),
    Rule(
        (SyntaxKind.PackageImportDeclaration,),
        "write package::NAME instead of an import",
        "openhwgroup/cv32e40p 943",
    ),
    Rule(
        (SyntaxKind.ElabSystemTask,),
        "stop elaboration with an instance of a module named ERROR_<reason>",
        "it is not in SystemVerilog-2005, and Icarus 11 lacks it",
    ),
    Rule(
        (SyntaxKind.DataDeclaration,),
        'write no_rw_check, ramstyle = "no_rw_check" and syn_ramstyle = "no_rw_check" together',
        "Yosys, Quartus and Lattice's tools each read their own",
        _lacks_ramstyle,
    ),
    Rule(
        (SyntaxKind.DataDeclaration,),
        "write rom_style, romstyle and syn_romstyle together",
        "Vivado, Quartus and Lattice's tools each read their own",
        _lacks_romstyle,
    ),
    Rule(
        (SyntaxKind.ParameterDeclaration,),
        "leave a file's name untyped, and pack a list into a vector",
        "Icarus 11 and Yosys 0.71 refuse both",
        _is_string_or_array,
    ),
    Rule((SyntaxKind.InterfaceDeclaration,), "write ports instead of an interface", "Icarus 11 refuses one as a port"),
    Rule((SyntaxKind.StructType,), "write signals instead of a struct", "Icarus 11 loses a member's sign"),
    Rule((SyntaxKind.ReturnStatement,), "assign to the function's name instead of return", "Yosys 0.71 refuses it"),
    Rule((SyntaxKind.WildcardPortConnection,), "name each connection instead of .*", "it hides the wiring"),
)


def _children(node: SyntaxNode) -> list[SyntaxNode]:
    """Without the tokens between them."""
    return [child for child in node if isinstance(child, SyntaxNode)]


def _declared_names(declaration: SyntaxNode) -> list[SyntaxNode]:
    return [child for child in _children(declaration) if child.kind == SyntaxKind.Declarator]


def _walk(node: SyntaxNode) -> Iterator[SyntaxNode]:
    yield node
    for child in _children(node):
        yield from _walk(child)


def _is_unexplained_parameter(node: SyntaxNode, text: bytes) -> bool:
    """A parameter needs a comment to itself: at the end of its last line, or on the line above its first."""
    if node.kind != SyntaxKind.ParameterDeclaration or node.keyword.kind == TokenKind.LocalParamKeyword:
        return False
    if len(_declared_names(node)) > 1:
        return True

    rest_of_line = text[node.sourceRange.end.offset :].partition(b"\n")[0]
    if _TRAILING_COMMENT.match(rest_of_line):
        return False

    lines_above, _, start_of_line = text[: node.sourceRange.start.offset].rpartition(b"\n")
    line_above = lines_above.rpartition(b"\n")[2]
    return bool(start_of_line.strip()) or not line_above.lstrip().startswith(b"//")


def refused_constructs(path: Path) -> list[Finding]:
    """Every use of a refused construct in one file, and every parameter without a comment."""
    manager = SourceManager()
    tree = SyntaxTree.fromFile(str(path), manager)
    text = path.read_bytes()
    findings = []
    for node in _walk(tree.root):
        messages = [f"{rule.message} ({rule.source})" for rule in RULES if rule.refuses(node)]
        if _is_unexplained_parameter(node, text):
            messages.append("give the parameter a comment of its own")
        for message in messages:
            findings.append(Finding(path, manager.getLineNumber(node.sourceRange.start), message))
    return findings
