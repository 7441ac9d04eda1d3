"""What the command line says about one file: the signals of its stream, and its radix."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from refmodel.cores.common.port import Port, is_input
from refmodel.errors import require
from refmodel.run.dumps.radix import Radix

_ROLES = ("tdata", "tvalid", "tready", "tuser", "tlast", "clk", "rst", "rst_n")
_RADIXES = {"hex": Radix.HEX, "bin": Radix.BIN, "signed": Radix.SIGNED, "unsigned": Radix.UNSIGNED}


@dataclass(frozen=True)
class DumpOptions:
    """How to read a file as one of a core's streams."""

    prefix: str
    """Of the file's options, like `--expect`."""
    stream: str
    """The core's name for the port, like `m_axis`."""
    signals: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """For each role that was given, the names of its signals, the highest first. There are none for `none`."""
    radix: Radix | None = None
    shares_file: bool = False
    """True if another input is read from this file too, so that only the port's own names can tell them apart."""

    @property
    def is_input(self) -> bool:
        return is_input(self.stream)

    @property
    def are_given(self) -> bool:
        return bool(self.signals or self.radix)

    @property
    def signal_option(self) -> str:
        return f"{self.prefix}-signal"

    @property
    def radix_advice(self) -> str:
        return f"pass {self.prefix}-radix with one of {', '.join(_RADIXES)}"


def parsed_options(prefix: str, stream: str, port: Port, signals: Sequence[str], radix: str | None) -> DumpOptions:
    """The options from their text. A signal is given as ROLE=NAME, or as ROLE=NAME,NAME for several side by side."""
    is_known = radix is None or radix.lower() in _RADIXES
    require(is_known, f"{prefix}-radix is '{radix}': choose from {', '.join(_RADIXES)}")

    roles = (*_ROLES, *port.marks)
    names_by_role: dict[str, tuple[str, ...]] = {}
    for text in signals:
        where = f"{prefix}-signal is '{text}'"
        left, _, right = text.partition("=")
        role = left.strip().lower().removeprefix(f"{stream}_")
        names = tuple(name.strip() for name in right.split(","))
        require(role in roles and all(names), f"{where}: give ROLE=NAME, where ROLE is one of {', '.join(roles)}")
        require(role not in names_by_role, f"{where}, but {role} has been given already")
        require(len(names) == 1 or role in ("tdata", "tuser"), f"{where}: {role} takes one signal")
        if names == ("none",):
            require(role != "tdata", f"{where}: a stream needs its tdata")
            names = ()
        names_by_role[role] = names
    require(not {"rst", "rst_n"} <= names_by_role.keys(), f"{prefix}-signal has both rst and rst_n: give one")
    return DumpOptions(prefix, stream, names_by_role, _RADIXES[radix.lower()] if radix else None)
