"""Which ports of a user's core stand for each of our signals, as `--port OURS=YOURS` says it."""

import re
from dataclasses import dataclass, field

from refmodel.errors import InputError, require

ABSENT = "none"
"""In place of a port's name: the core has no such signal."""
WIDEST_LANE = 62
"""The most bits of one lane that the testbench reads, since it keeps codes in 64 bits."""

_INVERTING_MARKS = "!~"
_PIN = re.compile(r"(?P<port>[A-Za-z_][\w$]*)(\[(?P<high>\d{1,5})(:(?P<low>\d{1,5}))?\])?", re.ASCII)


@dataclass(frozen=True)
class Pin:
    """A port of the core, or some of its bits."""

    port: str
    bits: range | None = None
    """Counted from the port's lowest bit, which is 0. None for the whole port."""

    @classmethod
    def parse(cls, text: str) -> "Pin":
        """From `name`, `name[bit]` or `name[high:low]`."""
        found = _PIN.fullmatch(text)
        if not found:
            raise InputError(f"--port: '{text}' is not a port's name, nor some of its bits like sample[15:0]")
        if found["high"] is None:
            return cls(found["port"])
        high = int(found["high"])
        low = int(found["low"] or high)
        require(high >= low, f"--port: in '{text}', the higher bit comes first")
        return cls(found["port"], range(low, high + 1))


@dataclass(frozen=True)
class Wiring:
    """A signal that `names` does not mention has our own name, or that of its stream's prefix."""

    names: dict[str, str] = field(default_factory=dict)
    """Our name of a signal, or of a whole stream, -> what the user wrote for it."""

    def is_named(self, ours: str) -> bool:
        """Whether the user spoke of this very signal. Then the core must have it, even if it is an optional one."""
        return ours in self.names

    def is_inverted(self, ours: str) -> bool:
        """Whether the core's signal is active low."""
        return self.names.get(ours, "").startswith(tuple(_INVERTING_MARKS))

    def pins(self, ours: str) -> list[Pin]:
        """What stands for our signal, side by side with the lowest first. Empty if the user says that nothing does."""
        if ours in self.names:
            text = self.names[ours].lstrip(_INVERTING_MARKS)
            if text.lower() == ABSENT:
                return []
            return [Pin.parse(part) for part in reversed(text.split(","))]
        stream, _, signal = ours.rpartition("_")
        if stream in self.names:
            return [Pin.parse(f"{self.names[stream].lstrip(_INVERTING_MARKS)}_{signal}")]
        return [Pin(ours)]
