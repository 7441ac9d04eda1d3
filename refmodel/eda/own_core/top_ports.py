"""The ports of a compiled top, read from what each simulator writes."""

import re
from typing import Literal, NamedTuple

from refmodel.eda.own_core.vhdl_types import Enumeration, EnumerationTypes

Direction = Literal["input", "output", "inout"]

_DIRECTIONS: dict[str, Direction] = {
    "in": "input",
    "input": "input",
    "out": "output",
    "output": "output",
    "buffer": "output",
}
_VHDL_INTEGER_BITS = 32


class TopPort(NamedTuple):
    """One port of a user's core."""

    direction: Direction
    width: int | None
    """In bits. None for a type that the testbench cannot take as bits, such as a VHDL record."""
    enumeration: Enumeration | None = None
    """For a VHDL port of such a type, as boolean and std_logic are too."""


TopPorts = dict[str, TopPort]


def _direction(word: str) -> Direction:
    return _DIRECTIONS.get(word.lower(), "inout")


def icarus_ports(compiled: str, top: str) -> TopPorts:
    """From the text that iverilog writes for vvp. There, the top's scope is one that names no parent."""
    heading = rf'^S_\w+ \.scope module, "{top}" "{top}" \d+ \d+;$'
    after_heading = re.split(heading, compiled, maxsplit=1, flags=re.MULTILINE)[-1]
    scope = after_heading.partition("\nS_")[0]
    found = re.findall(r'\.port_info \d+ /(\w+) (\d+) "(.*)";', scope)
    return {name: TopPort(_direction(direction), int(width)) for direction, width, name in found}


def verilator_ports(header: str) -> TopPorts:
    """From the model's C++ header, which has a line like `VL_IN8(&name,7,0);` for each."""
    ports = {}
    for direction, name, high, low in re.findall(r"VL_(INOUT|IN|OUT)\w*\(&(\w+),(-?\d+),(-?\d+)", header):
        ports[_verilog_name(name)] = TopPort(_direction(direction), int(high) - int(low) + 1)
    return ports


def _verilog_name(in_cpp: str) -> str:
    """Verilator puts __SYM__ before a word of C++, and writes an odd character as __0 and its code."""
    return re.sub(r"__0([0-9a-fA-F]{2})", lambda code: chr(int(code[1], 16)), in_cpp.removeprefix("__SYM__"))


def ghdl_ports(said: str, packages: set[str]) -> TopPorts:
    """From a run with --disp-tree=port, which gives the directions, and --dump-rti, which gives types and values.

    `packages` holds those that the top uses.
    """
    types = EnumerationTypes(said)
    ports = {}
    for name, direction in re.findall(r"^[+`]-(\w+) \[port (\w+)\]", said, re.MULTILINE):
        declared = re.search(rf"^  ghdl_rtik_port, [^;]*; {name}: (.*) := (.*)$", said, re.MULTILINE)
        subtype, first_value = declared.groups() if declared else ("", "")
        ports[name] = TopPort(_direction(direction), _vhdl_width(first_value), types.find(subtype, packages))
    return ports


def _vhdl_width(first_value: str) -> int | None:
    if re.fullmatch(r'"[^"]*"', first_value):
        return len(first_value.strip('"'))
    if re.fullmatch(r"\('.'(, '.')*\)", first_value):  # how GHDL shows most vectors of VHDL-93
        return first_value.count(",") + 1
    if re.fullmatch(r"'.'|true|false", first_value):
        return 1
    if re.fullmatch(r"-?\d+", first_value):
        return _VHDL_INTEGER_BITS
    return None
