"""The rules of AXI4-Stream that a core must keep, and a monitor that holds one of its outputs to them."""

from enum import Enum
from typing import NamedTuple

from cocotb.utils import get_sim_time


class Rule(Enum):
    """Each in the words of its message."""

    KNOWN = "no signal that counts is X or Z"
    HELD = "a beat does not change while it waits for tready"
    KEPT = "tvalid stays high until the beat is taken"
    UNPROMPTED = "tvalid does not wait for tready"
    QUIET = "tvalid is low at the end of a reset"
    CLOSED = "tready is low during a reset"
    """AXI4-Stream only advises it, so a user's core is not held to it."""


def violation(rule: Rule, port: str, what: str) -> AssertionError:
    """The error for a rule that is broken now. The time is that of the waveform."""
    return AssertionError(f"AXI4-Stream rule '{rule.value}' is broken on {port} at {get_sim_time('ns'):.0f} ns: {what}")


def is_high(port: str, signal: str, bit: str) -> bool:
    """The value of a tvalid or a tready that the core drives, which must always be known."""
    if bit not in ("0", "1"):
        raise violation(Rule.KNOWN, port, f"{signal} is {bit}")
    return bit == "1"


class Payload(NamedTuple):
    """What an output offers, as the text of each signal's bits. A signal that does not count is empty."""

    tdata: str
    tuser: str
    tlast: str


class OutputMonitor:
    """Tell it what the output shows at each rising edge, and it raises a violation as soon as there is one."""

    def __init__(self, port: str) -> None:
        self._port = port
        self._waiting: Payload | None = None
        self._follows_reset = False

    def see_reset(self) -> None:
        """An edge at which the core is held in reset, where no rule holds."""
        self._waiting = None
        self._follows_reset = True

    def see(self, offer: Payload | None, is_ready: bool) -> None:
        """Any other edge. `offer` is None where tvalid is low."""
        if self._waiting:
            self._check_held(self._waiting, offer)
        elif offer:
            self._check_new(offer)
        self._waiting = None if is_ready else offer
        self._follows_reset = False

    def _check_held(self, waiting: Payload, offer: Payload | None) -> None:
        if offer is None:
            raise violation(Rule.KEPT, self._port, "tvalid fell while tready was low")
        for signal, before, now in zip(Payload._fields, waiting, offer, strict=True):
            if now != before:
                raise violation(Rule.HELD, self._port, f"{signal} went from {before} to {now}")

    def _check_new(self, offer: Payload) -> None:
        if self._follows_reset:
            raise violation(Rule.QUIET, self._port, "tvalid is high in the first clock after it")
        for signal, bits in zip(Payload._fields, offer, strict=True):
            if bits.strip("01"):
                raise violation(Rule.KNOWN, self._port, f"{signal} is {bits} while tvalid is high")
