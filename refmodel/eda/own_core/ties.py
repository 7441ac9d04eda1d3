"""The value that the testbench drives for each `--tie`, by the type of its port."""

from refmodel.eda.own_core.top_ports import TopPort, TopPorts
from refmodel.eda.own_core.vhdl_types import Enumeration
from refmodel.errors import InputError, require

_STD_LOGIC = "std_ulogic"
_ONE_BIT_TYPES = (_STD_LOGIC, "bit", "boolean")


def driven_values(ties: dict[str, int | str], ports: TopPorts) -> dict[str, int | str]:
    """A number for each port, or for a std_logic the character of its level. Refuses what does not suit the port."""
    return {name: _driven_value(name, value, ports[name]) for name, value in ties.items()}


def _driven_value(name: str, value: int | str, port: TopPort) -> int | str:
    enumeration = port.enumeration
    if enumeration and not (enumeration.base in _ONE_BIT_TYPES and value in (0, 1)):
        literal = _literal(name, str(value), enumeration)
        return literal.strip("'") if enumeration.base == _STD_LOGIC else enumeration.positions[literal]

    assert port.width is not None
    if isinstance(value, str):
        raise InputError(f"--tie {name}: '{value}' is not a whole number like 1, 0x1f or 4'b1010")
    lowest = -(1 << (port.width - 1)) if port.width > 1 else 0
    bits = "1 bit" if port.width == 1 else f"{port.width} bits"
    require(lowest <= value < 1 << port.width, f"--tie {name}: the value does not fit in the {bits} of {name}")
    return value


def _literal(name: str, text: str, enumeration: Enumeration) -> str:
    """A character may come without its quotes, which a shell removes. Its case counts where the type has both."""
    literals = list(enumeration.positions)
    for spelling in (text if text.startswith(("'", "\\")) else text.lower(), f"'{text}'"):
        if spelling in literals:
            return spelling
    in_any_case = [literal for literal in literals if literal.lower() in (text.lower(), f"'{text.lower()}'")]
    choices = ", ".join(literal for literal in literals if literal.isascii())
    require(len(in_any_case) == 1, f"--tie {name}: {text} is not a value of its type. Choose from {choices}")
    return in_any_case[0]
