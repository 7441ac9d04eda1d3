"""The rules by which a source gets one fault: each finds places in slang's syntax tree, and says what to put there."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass

from pyslang.parsing import Token
from pyslang.syntax import SyntaxKind, SyntaxNode, SyntaxTree

BINARY_SWAPS = {
    SyntaxKind.AddExpression: "-",
    SyntaxKind.SubtractExpression: "+",
    SyntaxKind.MultiplyExpression: "+",
    SyntaxKind.DivideExpression: "*",
    SyntaxKind.ModExpression: "/",
    SyntaxKind.LogicalShiftLeftExpression: ">>",
    SyntaxKind.LogicalShiftRightExpression: "<<",
    SyntaxKind.ArithmeticShiftRightExpression: ">>",
    SyntaxKind.LessThanExpression: "<=",
    SyntaxKind.LessThanEqualExpression: "<",
    SyntaxKind.GreaterThanExpression: ">=",
    SyntaxKind.GreaterThanEqualExpression: ">",
    SyntaxKind.EqualityExpression: "!=",
    SyntaxKind.InequalityExpression: "==",
    SyntaxKind.LogicalAndExpression: "||",
    SyntaxKind.LogicalOrExpression: "&&",
    SyntaxKind.BinaryAndExpression: "|",
    SyntaxKind.BinaryOrExpression: "&",
    SyntaxKind.BinaryXorExpression: "|",
}
UNARY_SWAPS = {
    SyntaxKind.UnaryLogicalNotExpression: "",
    SyntaxKind.UnaryBitwiseNotExpression: "",
    SyntaxKind.UnaryMinusExpression: "",
    SyntaxKind.UnaryBitwiseOrExpression: "&",
    SyntaxKind.UnaryBitwiseAndExpression: "|",
    SyntaxKind.UnaryBitwiseXorExpression: "|",
}
_RADIXES = {"'b": (2, "b"), "'d": (10, "d"), "'h": (16, "x")}
"""For the base of a sized number: its radix, and Python's format for its digits."""

Change = tuple[SyntaxNode | Token, str]
"""A piece of the source, and the text that takes its place."""


@dataclass(frozen=True)
class Edit:
    """One fault: `replacement` stands in for the bytes from `start` up to `end`."""

    rule: str
    start: int
    end: int
    replacement: str


def _operator(node: SyntaxNode) -> Iterator[Change]:
    """An operator becomes a near one. A negation is dropped."""
    swaps = BINARY_SWAPS | UNARY_SWAPS
    if node.kind in swaps:
        yield node.operatorToken, swaps[node.kind]


def _constant(node: SyntaxNode) -> Iterator[Change]:
    """A plain number is one off, a sized number has its lowest bit flipped, and '0 and '1 change places."""
    if _is_within(node, SyntaxKind.ElementSelect):
        return  # the rule for indices moves those
    if node.kind == SyntaxKind.IntegerLiteralExpression:
        value = int(_text(node))
        yield node, str(value + 1)
        if value > 0:
            yield node, str(value - 1)
    elif node.kind == SyntaxKind.IntegerVectorExpression:
        radix, digits = _RADIXES[node.base.rawText]
        yield node.value, format(int(node.value.rawText, radix) ^ 1, digits)
    elif node.kind == SyntaxKind.UnbasedUnsizedLiteralExpression:
        yield node, "'1" if _text(node) == "'0" else "'0"


def _index(node: SyntaxNode) -> Iterator[Change]:
    """A bit, a word or a slice is taken one place higher or lower. A range [high:low] loses one of its ends."""
    if node.kind == SyntaxKind.SimpleRangeSelect:
        yield node.left, f"({_text(node.left)})-1"
        yield node.right, f"({_text(node.right)})+1"
    elif node.kind in (SyntaxKind.BitSelect, SyntaxKind.AscendingRangeSelect, SyntaxKind.DescendingRangeSelect):
        index = node.expr if node.kind == SyntaxKind.BitSelect else node.left
        yield index, f"({_text(index)})+1"
        if _text(index) != "0":
            yield index, f"({_text(index)})-1"


def _reset(node: SyntaxNode) -> Iterator[Change]:
    """One register, one condition or one instance loses its reset."""
    if node.kind == SyntaxKind.ExpressionStatement and _is_under_reset(node):
        yield node, "begin end"
    elif node.kind == SyntaxKind.NamedPortConnection and _text(node) == ".rst":
        yield node, ".rst(1'b0)"
    elif _is_name(node) and _text(node) == "rst" and node.parent.kind != SyntaxKind.ConditionalPattern:
        yield node, "1'b0"


def _enable(node: SyntaxNode) -> Iterator[Change]:
    """A clock enable, or one term of the condition under which a register is written, is always true."""
    if node.kind == SyntaxKind.NamedPortConnection and _text(node) == ".ce" and not _ties_ce_high(node):
        yield node, ".ce(1'b1)"
    elif _is_name(node) and (_text(node) == "ce" or _text(node).endswith("_ce")):
        yield node, "1'b1"
    elif node.kind == SyntaxKind.ConditionalStatement and node.elseClause is None:
        is_clocked = _is_within(node, SyntaxKind.AlwaysFFBlock)
        if is_clocked and _text(node.predicate) != "rst":
            yield from ((term, "1'b1") for term in _terms(node.predicate.conditions[0].expr))


RULES: dict[str, Callable[[SyntaxNode], Iterator[Change]]] = {
    "operator": _operator,
    "constant": _constant,
    "index": _index,
    "reset": _reset,
    "enable": _enable,
}


def edits(source: str, live_defaults: Collection[str] = ()) -> list[Edit]:
    """Every fault that the rules can make, in order. `live_defaults` names the parameters whose defaults are used."""
    tree = SyntaxTree.fromText(source)
    found = set()
    for node in _mutable_nodes(tree.root, live_defaults):
        for rule, changes in RULES.items():
            for piece, replacement in changes(node):
                span = piece.range if isinstance(piece, Token) else piece.sourceRange
                found.add(Edit(rule, span.start.offset, span.end.offset, replacement))
    return sorted(found, key=lambda edit: (edit.start, edit.end, edit.rule, edit.replacement))


def walk(node: SyntaxNode) -> Iterator[SyntaxNode]:
    """The node, and every node below it."""
    yield node
    for child in node:
        if isinstance(child, SyntaxNode):
            yield from walk(child)


def _mutable_nodes(node: SyntaxNode, live_defaults: Collection[str]) -> Iterator[SyntaxNode]:
    if _is_left_alone(node, live_defaults):
        return
    yield node
    for child in node:
        if isinstance(child, SyntaxNode):
            yield from _mutable_nodes(child, live_defaults)


def _is_left_alone(node: SyntaxNode, live_defaults: Collection[str]) -> bool:
    """Whether this is no part of the logic. The constants from which a width is made are mutated where they stand."""
    if node.kind == SyntaxKind.IfGenerate:
        return _is_elaboration_check(node)
    if node.kind == SyntaxKind.Declarator:
        name = node.name.valueText
        is_parameter = _is_within(node, SyntaxKind.ParameterPortList)
        return name.startswith("unused") or (is_parameter and name not in live_defaults)
    if node.kind == SyntaxKind.VariableDimension:
        return True

    parent = node.parent
    if parent is not None and parent.kind == SyntaxKind.CastExpression:
        return node is parent.left  # its width
    if parent is not None and parent.kind == SyntaxKind.LoopGenerate:
        return node is parent.iterationExpr  # with another step the loop would never end
    return False


def _is_elaboration_check(construct: SyntaxNode) -> bool:
    """A generate `if` that holds nothing but an instance of ERROR_<reason>."""
    if construct.elseClause is not None or construct.block.kind != SyntaxKind.GenerateBlock:
        return False
    return all(_text(member).startswith("ERROR_") for member in construct.block.members)


def _is_under_reset(statement: SyntaxNode) -> bool:
    """Whether it is the body of an `if (rst)`, or one statement of that body."""
    body = statement.parent if statement.parent.kind == SyntaxKind.SequentialBlockStatement else statement
    return body.parent.kind == SyntaxKind.ConditionalStatement and _text(body.parent.predicate) == "rst"


def _ties_ce_high(node: SyntaxNode) -> bool:
    """Whether the module around this node has no stall, and so no enable to drop."""
    module = next(each for each in _ancestors(node) if each.kind == SyntaxKind.ModuleDeclaration)
    return "wire ce = 1'b1;" in str(module)


def _terms(condition: SyntaxNode) -> list[SyntaxNode]:
    """a, b and c of a && b && c."""
    if condition.kind != SyntaxKind.LogicalAndExpression:
        return [condition]
    return _terms(condition.left) + _terms(condition.right)


def _is_name(node: SyntaxNode) -> bool:
    """Whether it is a plain name that is read, and not assigned."""
    assignments = (SyntaxKind.AssignmentExpression, SyntaxKind.NonblockingAssignmentExpression)
    if node.kind != SyntaxKind.IdentifierName:
        return False
    return not (node.parent.kind in assignments and node is node.parent.left)


def _ancestors(node: SyntaxNode) -> Iterator[SyntaxNode]:
    while node.parent is not None:
        node = node.parent
        yield node


def _is_within(node: SyntaxNode, kind: SyntaxKind) -> bool:
    return any(ancestor.kind == kind for ancestor in _ancestors(node))


def _text(node: SyntaxNode) -> str:
    """Without the white space and the comments ahead of it."""
    ahead = "".join(trivia.getRawText() for trivia in node.getFirstToken().trivia)
    return str(node).removeprefix(ahead)
