"""The enumeration types of a VHDL design, read from what GHDL's --dump-rti prints."""

import re
from typing import NamedTuple

_LITERAL = r"'.'|\\(?:[^\\]|\\\\)+\\|\w+"
_SUBTYPE = re.compile(rf"(?P<name>\w+)(?: range (?P<left>{_LITERAL}) (?:to|downto) (?P<right>{_LITERAL}))?")
_PACKAGE = re.compile(r"^ghdl_rtik_package, [^\n]*: (\w+)\n((?: [^\n]*\n)*)", re.MULTILINE)
_DECLARATION = re.compile(r"^ ghdl_rtik_(type_[be][18]|subtype_scalar)[^:\n]*: (\w+) is ([^\n]*)", re.MULTILINE)
_STANDARD_PACKAGE = "standard"


class Enumeration(NamedTuple):
    """A type or a subtype."""

    base: str
    """The name of the type."""
    positions: dict[str, int]
    """The literals that it allows, each with its position in the type. A character has its quotes."""


class _Declaration(NamedTuple):
    """Of a type or a subtype, as GHDL prints it."""

    package: str
    is_subtype: bool
    definition: str


class EnumerationTypes:
    """Those of all packages in a design."""

    def __init__(self, dump: str) -> None:
        self._declarations: dict[str, list[_Declaration]] = {}
        for package, body in _PACKAGE.findall(dump):
            for kind, name, definition in _DECLARATION.findall(body):
                declaration = _Declaration(package, kind.startswith("subtype"), definition)
                self._declarations.setdefault(name, []).append(declaration)

    def find(self, subtype: str, packages: set[str]) -> Enumeration | None:
        """From `name` or `name range left to right`. Where several packages declare the name, one of `packages` counts.

        None if it is no enumeration, or if it may be any of several.
        """
        parts = _SUBTYPE.fullmatch(subtype)
        if not parts:
            return None
        declared = self._declarations.get(parts["name"], [])
        if len(declared) > 1:
            declared = [each for each in declared if each.package in {*packages, _STANDARD_PACKAGE}]
        whole = self._enumeration(parts["name"], declared[0], packages) if len(declared) == 1 else None
        if not whole or not parts["left"]:
            return whole
        if not {parts["left"], parts["right"]} <= whole.positions.keys():
            return None
        low, high = sorted(whole.positions[parts[end]] for end in ("left", "right"))
        return Enumeration(whole.base, {name: at for name, at in whole.positions.items() if low <= at <= high})

    def _enumeration(self, name: str, declaration: _Declaration, packages: set[str]) -> Enumeration | None:
        if not declaration.is_subtype:
            literals = re.findall(_LITERAL, declaration.definition)
            return Enumeration(name, {literal: position for position, literal in enumerate(literals)})
        is_own_base = declaration.definition.split()[0] == name  # as GHDL prints an integer type
        return None if is_own_base else self.find(declaration.definition, {*packages, declaration.package})
