"""The design units that a VHDL file declares, and those that it uses."""

import re
from dataclasses import dataclass
from pathlib import Path

from refmodel.eda.own_core.hdl_files import plain_text

WORK = "work"
"""In a VHDL file, this names the file's own library."""

# A tick right after a name or a bracket starts an attribute or a qualified expression, and no character literal.
_NOT_CODE = re.compile(r"""--[^\n]* | /\*.*?\*/ | "[^"\n]*" | (?<![\w)])'.'""", re.VERBOSE | re.DOTALL)
_PRIMARY_UNIT = re.compile(r"(?:\A|;)\s*(?:entity|package|context|configuration)\s+(\w+)\s+(?:is|of)\b")
_CONTEXT = re.compile(r"\bcontext\s+(\w+)\s+is\b")
_SECONDARY_UNIT = re.compile(r"\b(?:(?:architecture|configuration)\s+\w+\s+of|package\s+body)\s+(\w+)\s+is\b")
_LIBRARY_CLAUSE = re.compile(r"\blibrary\s+([\w\s,]+);")
_SELECTED_NAME = re.compile(r"(?<![\w.])([a-z]\w*)\s*\.\s*(\w+)")
_COMPONENT = re.compile(r"\bcomponent\s+(\w+)")


@dataclass(frozen=True)
class VhdlUnits:
    """Of one file. Every name is in lower case."""

    declared: set[str]
    """Its entities, packages, contexts and configurations."""
    contexts: set[str]
    """Only its contexts."""
    libraries: set[str]
    """Those that its library clauses name."""
    selected: set[tuple[str, str]]
    """Each `prefix.name` in it. An architecture or a body of a unit in another file counts as `work.unit`."""
    components: set[str]

    @classmethod
    def of(cls, path: Path) -> "VhdlUnits":
        """Read the file. Whether it is valid VHDL is left to the compiler."""
        code = _NOT_CODE.sub(" ", plain_text(path).decode("latin-1")).lower()
        declared = set(_PRIMARY_UNIT.findall(code))
        completed = set(_SECONDARY_UNIT.findall(code)) - declared
        return cls(
            declared=declared,
            contexts=set(_CONTEXT.findall(code)),
            libraries={name.strip() for clause in _LIBRARY_CLAUSE.findall(code) for name in clause.split(",")},
            selected={*_SELECTED_NAME.findall(code), *((WORK, unit) for unit in completed)},
            components=set(_COMPONENT.findall(code)),
        )
