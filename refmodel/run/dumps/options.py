"""What the command line says about one file: the signals of its stream, its radix and its header."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from refmodel.errors import require
from refmodel.run.dumps.radix import Radix, radix_named
from refmodel.stream.port import Port, is_input

_ROLES = ("tdata", "tvalid", "tready", "tuser", "tlast", "clk", "rst", "rst_n")
_RADIXES = ("hex", "bin", "signed", "unsigned")
_ANSWERS = {"yes": True, "no": False, "": None}


class TypedOptions(NamedTuple):
    """A file's options as the user typed them, like `--input-signal`, `--input-radix` and `--input-header`."""

    signals: Sequence[str] = ()
    radix: str | None = None
    header: str | None = None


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
    has_header: bool | None = None
    scale: float | None = None
    """Each number times this is its value."""
    is_selected: bool = False
    """True if an option chooses the profile or the bank, so that the file need not."""
    shares_file: bool = False
    """True if another input is read from this file too, so that only the port's own names can tell them apart."""

    @property
    def is_input(self) -> bool:
        return is_input(self.stream)

    @property
    def signal_option(self) -> str:
        return f"{self.prefix}-signal"

    @property
    def radix_advice(self) -> str:
        return f"pass {self.prefix}-radix with one of {', '.join(_RADIXES)}"


def parsed_options(prefix: str, stream: str, port: Port, typed: TypedOptions) -> DumpOptions:
    """The options from their text. A signal is given as ROLE=NAME, or as ROLE=NAME,NAME for several side by side."""
    signals, radix, header = typed
    require(not radix or radix.lower() in _RADIXES, f"{prefix}-radix is '{radix}': choose from {', '.join(_RADIXES)}")
    answer = (header or "").lower()
    require(answer in _ANSWERS, f"{prefix}-header is '{header}': choose yes or no")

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
        require(names != ("none",) or role != "tdata", f"{where}: a stream needs its tdata")
        names_by_role[role] = () if names == ("none",) else names
    require(not {"rst", "rst_n"} <= names_by_role.keys(), f"{prefix}-signal has both rst and rst_n: give one")
    return DumpOptions(prefix, stream, names_by_role, radix_named(radix or ""), _ANSWERS[answer])
