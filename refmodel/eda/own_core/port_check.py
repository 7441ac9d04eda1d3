"""Holds what `--port` and `--tie` say against the ports that a user's core really has."""

import re
from dataclasses import replace
from typing import NamedTuple

from refmodel.eda.own_core.llr_beats import llrs_per_beat
from refmodel.eda.own_core.ties import driven_values
from refmodel.eda.own_core.top_ports import Direction, TopPort, TopPorts
from refmodel.eda.own_core.wiring import WIDEST_LANE, Pin, Wiring
from refmodel.eda.testbench_job import TestbenchJob
from refmodel.errors import InputError, require
from refmodel.stream.core import Core
from refmodel.stream.port import Port

_USUAL_NAMES = {"tready": "ready|rdy", "tlast": "last|eop|eof", "tuser": "user", "rst": "rst|reset"}
"""Parts of a port's name that hint at the signal that it stands for."""


class _Signal(NamedTuple):
    """One of ours, which the testbench drives or reads."""

    direction: Direction
    """As the core sees it."""
    is_required: bool = False
    is_one_bit: bool = False
    width: int = 1
    """In our wrapper, where a tdata is padded to whole bytes."""
    carries: Port | None = None
    """For a tdata: its stream."""
    holds_decision: bool = False
    """True for a detector's tuser, for which the decision alone may stand."""
    hint: str = ""
    """For an output's tdata: the other shapes that it may have."""


class Attached(NamedTuple):
    """A user's core whose wiring suits its ports."""

    job: TestbenchJob
    """With what follows from those ports, such as the number that stands for a tied literal."""
    undriven: list[str]
    """A sentence for each input that nothing drives."""
    readings: list[str]
    """A line for each output that could have been read in another way."""


def _signals(core: Core) -> dict[str, _Signal]:
    signals = {
        "clk": _Signal("input", is_required=True, is_one_bit=True),
        "rst": _Signal("input", is_required=True, is_one_bit=True),
    }
    for name, width in core.settings.items():
        signals[name] = _Signal("input", width=width)
    for stream, port in core.ports.items():
        with_the_data: Direction = "input" if stream in core.inputs else "output"
        against_it: Direction = "output" if stream in core.inputs else "input"
        hint = _other_shapes(core, stream)
        signals[f"{stream}_tdata"] = _Signal(with_the_data, True, width=port.port_width, carries=port, hint=hint)
        signals[f"{stream}_tvalid"] = _Signal(with_the_data, is_required=True, is_one_bit=True)
        signals[f"{stream}_tready"] = _Signal(against_it, is_one_bit=True)
        signals[f"{stream}_tlast"] = _Signal(with_the_data, is_one_bit=True)
        signals[f"{stream}_tuser"] = _Signal(with_the_data, width=port.user_bits, holds_decision=port.carries_decision)
    return signals


def _other_shapes(core: Core, stream: str) -> str:
    if core.ports[stream].carries_decision:
        return f". For a core that gives only its decision, use --port {stream}_tdata=none --port {stream}_tuser=NAME"
    if core.takes_gain and stream == core.route.sink:
        return ". For an output of another width or scale, state its --gain"
    return ""


def check_names(core: Core, names: dict[str, str]) -> None:
    """Refuse a `--port` that is wrong whatever ports the user's core has."""
    signals = _signals(core)
    wiring = Wiring(names)
    for ours, theirs in names.items():
        if ours in core.ports:
            is_prefix = re.fullmatch(r"[A-Za-z_][\w$]*", theirs, re.ASCII)
            require(is_prefix, f"--port {ours}: '{theirs}' is not a prefix, as 'in' is of in_tdata")
            continue
        require(
            ours in signals,
            f"--port: the {core.name} has no port '{ours}'. It has {', '.join(sorted([*signals, *core.ports]))}. "
            f"To hold an input of your core at a value, use --tie {ours}=VALUE",
        )
        signal = signals[ours]
        may_be_absent = ours == "rst" or not signal.is_required or (signal.carries and signal.carries.carries_decision)
        require(wiring.pins(ours) or may_be_absent, f"--port {ours}={theirs}: no testbench can run without {ours}")
        can_invert = signal.is_one_bit or signal.holds_decision or not wiring.is_inverted(ours)
        require(can_invert, f"--port {ours}={theirs}: only a signal of one bit can be inverted")
    is_plain_clock = wiring.pins("clk")[0].bits is None and not wiring.is_inverted("clk")
    require(is_plain_clock, "--port clk: the clock is a whole port, and the testbench acts on its rising edge")


def check_ports(core: Core, job: TestbenchJob, ports: TopPorts) -> Attached:
    """Refuse wiring that does not suit the top."""
    wiring = Wiring(job.ports)
    board = _Board(job.top, ports)
    absent_inputs = []
    too_wide = []
    readings = []
    for ours, signal in _signals(core).items():
        pins = wiring.pins(ours)
        is_there = bool(pins) and (wiring.is_named(ours) or pins[0].port in ports)
        if is_there:
            widths = [board.connect(pin, signal.direction, ours) for pin in pins]
            if signal.carries and signal.carries.is_lane_per_bit:
                count = llrs_per_beat(signal.carries, ours, _names(pins), widths, job)
                beat = signal.carries.with_lanes(count)
                signal = signal._replace(carries=beat, width=beat.port_width)
                job = replace(job, llrs_per_beat=count)
            readings += _reading(ours, signal, widths, job)
            if signal.holds_decision:
                _check_decision(ours, signal, pins, sum(widths), wiring.is_inverted(ours))
            _check_widths(ours, signal, pins, widths, has_own_gain=job.gain is not None)
            too_wide += _excess(ours, signal, pins, widths, has_own_gain=job.gain is not None)
        elif pins and signal.is_required:
            raise InputError(_missing(ours, signal, pins[0], board))
        elif signal.holds_decision:
            has_data = wiring.pins(ours.replace("_tuser", "_tdata"))
            advice = f"name the port of its decision with --port {ours}=NAME"
            require(has_data, f"{job.top} would give nothing to check: {advice}.\n{board.listing}")
        elif signal.direction == "input":
            absent_inputs.append(ours)
    require(not too_wide, "\n".join(too_wide))

    for name in job.ties:
        board.tie(name)
    job = replace(job, ties=driven_values(job.ties, ports))

    sentences = []
    for name in board.unconnected_inputs():
        likely = _likely_signal(name, absent_inputs)
        absent_inputs = [ours for ours in absent_inputs if ours != likely]
        advice = f"hold it with --tie {name}=VALUE, or map it with --port {likely or 'OURS'}={name}"
        sentences.append(f"nothing drives the input {name}: {advice}")
    return Attached(job, sentences, readings)


class _Board:
    """The top's ports, and what is connected to their bits so far."""

    def __init__(self, top: str, ports: TopPorts) -> None:
        self.top = top
        self._ports = ports
        self._connections: dict[str, list[tuple[range, str]]] = {}

    @property
    def listing(self) -> str:
        """Lines for a message."""
        lines = []
        for direction in ("input", "output", "inout"):
            names = [_with_width(name, port.width) for name, port in self._ports.items() if port.direction == direction]
            if names:
                lines.append(f"Its {direction}s: {', '.join(names)}")
        return "\n".join(lines) or "It has no ports"

    def connect(self, pin: Pin, direction: Direction, purpose: str) -> int:
        """Claim a pin for one of our signals, or for a tie. Returns its width."""
        name = pin.port
        port = self._port(name, direction, purpose)
        if port.width is None:
            raise InputError(f"{name}, which is named for {purpose}, is neither a bit, a vector of bits nor an integer")

        bits = pin.bits or range(port.width)
        is_within = bits.stop <= port.width
        require(is_within, f"--port {purpose}: {name} has {_bits(port.width)}, counted from 0, and no bit {bits[-1]}")
        self._claim(name, bits, purpose)
        return len(bits)

    def tie(self, name: str) -> None:
        """Claim a whole input, which may also be of an enumeration type."""
        if self._port(name, "input", "--tie").enumeration:
            self._claim(name, range(1), "--tie")
        else:
            self.connect(Pin(name), "input", "--tie")

    def _port(self, name: str, direction: Direction, purpose: str) -> TopPort:
        require(name in self._ports, f"{self.top} has no port '{name}', which is named for {purpose}.\n{self.listing}")
        port = self._ports[name]
        is_right_way = port.direction in (direction, "inout")
        require(is_right_way, f"{name} is an {port.direction} of {self.top}, and {purpose} needs an {direction}")
        return port

    def _claim(self, name: str, bits: range, purpose: str) -> None:
        connections = self._connections.setdefault(name, [])
        for other_bits, other_purpose in connections:
            overlaps = bits.start < other_bits.stop and other_bits.start < bits.stop
            require(not overlaps, _used_twice(name, other_purpose, purpose))
        connections.append((bits, purpose))

    def unconnected_inputs(self) -> list[str]:
        """An input with some bits connected is not among them: the testbench holds its other bits at 0."""
        inputs = [name for name, port in self._ports.items() if port.direction == "input"]
        return [name for name in inputs if name not in self._connections]


def _reading(ours: str, signal: _Signal, widths: list[int], job: TestbenchJob) -> list[str]:
    """A sentence for an output whose lanes follow from its width."""
    stream = signal.carries
    if stream is None or signal.direction == "input":
        return []
    if stream.is_lane_per_bit:
        llrs = "one LLR" if stream.lanes == 1 else f"{stream.lanes} LLRs"
        return [f"{ours} was read as {llrs} a beat, with bit 1 first"]
    if job.gain is not None and len(widths) != stream.lanes > 1:
        return [f"{ours} was read as {stream.lanes} lanes of {_bits(sum(widths) // stream.lanes)}, with no padding"]
    return []


def _check_decision(ours: str, signal: _Signal, pins: list[Pin], width: int, is_inverted: bool) -> None:
    has = f"{_names(pins)} has {_bits(width)}"
    require(width == 1 or not is_inverted, f"--port {ours}: {has}, and only a signal of one bit can be inverted")
    require(
        width == 1 or width >= signal.width,
        f"{has}. {ours} is the decision alone, or {signal.width} bits with the decision in the highest. "
        f"Name its bit, as in --port '{ours}={pins[0].port}[0]'",
    )


def _check_widths(ours: str, signal: _Signal, pins: list[Pin], widths: list[int], has_own_gain: bool) -> None:
    has = f"{_names(pins)} has {_bits(sum(widths))}"
    if signal.is_one_bit:
        require(sum(widths) == 1, f"{has}, and {ours} is one bit")
    stream = signal.carries
    if stream is None:
        return
    hint = "If a parameter sets the width, use --param NAME=VALUE"
    has_a_pin_for_each_lane = len(pins) == stream.lanes > 1
    if signal.direction == "output" and (has_a_pin_for_each_lane or has_own_gain):
        require(sum(widths) >= stream.lanes, f"{has}, and {ours} has {stream.lanes} lanes. {hint}")
        return  # these lanes may have any width
    if has_a_pin_for_each_lane:
        needed = stream.format.width
        for pin, width in zip(pins, widths, strict=True):
            require(width >= needed, f"{pin.port} has {_bits(width)}, and a lane of {ours} needs {needed}. {hint}")
    require(sum(widths) >= stream.width, f"{has}, and needs {stream.width}. {hint}{signal.hint}")


def _excess(ours: str, signal: _Signal, pins: list[Pin], widths: list[int], has_own_gain: bool) -> list[str]:
    """A sentence if the pins have bits that the testbench would never drive, or never read."""
    most = signal.width
    stream = signal.carries
    if stream and len(pins) == stream.lanes > 1:
        most = sum(min(width, WIDEST_LANE) for width in widths)
    elif stream and has_own_gain and signal.direction == "output":
        most = min(sum(widths) // stream.lanes, WIDEST_LANE) * stream.lanes
    if sum(widths) <= most:
        return []
    names = _names(pins)
    choice = f"{names}[{most - 1}:0]" if len(pins) == 1 else "NAME[HIGH:LOW],..."
    return [
        f"{names} has {_bits(sum(widths))}, and our {ours} has {most}, so the rest would go unchecked. "
        f"Say which bits count, as in --port '{ours}={choice}'{'' if has_own_gain else signal.hint}"
    ]


def _missing(ours: str, signal: _Signal, pin: Pin, board: _Board) -> str:
    advice = f"Name the port that stands for {ours} with --port {ours}=NAME"
    if ours == "rst":
        advice += ", or 'rst=!NAME' if it is active low. For a core without a reset, use --port rst=none"
    if signal.carries and signal.carries.carries_decision:
        advice += signal.hint
    return f"{board.top} has no port '{pin.port}'. {advice}.\n{board.listing}"


def _used_twice(name: str, first_purpose: str, second_purpose: str) -> str:
    message = f"{name} is used twice: for {first_purpose} and for {second_purpose}"
    is_spare = name.endswith(("rst", "tready", "tlast", "tuser"))
    if name == first_purpose and is_spare:
        message += f". To free it, add --port {name}=none"
    return message


def _likely_signal(name: str, candidates: list[str]) -> str | None:
    """The first of our signals that a port of this name may stand for."""
    for ours in candidates:
        usual = _USUAL_NAMES.get(ours.rpartition("_")[2], ours)
        if re.search(usual, name, re.IGNORECASE):
            return ours
    return None


def _names(pins: list[Pin]) -> str:
    return ",".join(pin.port for pin in reversed(pins))


def _with_width(name: str, width: int | None) -> str:
    return f"{name}[{width - 1}:0]" if width and width > 1 else name


def _bits(count: int) -> str:
    return "1 bit" if count == 1 else f"{count} bits"
