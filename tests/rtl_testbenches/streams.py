"""Sends frames through a module that has the ports s_axis_*, and collects the beats that it gives."""

import itertools
import random
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

WRONG_TLAST = 0b01
FLAG_W = 2
DATA_W = 8
INPUTS = {"rst": 1, "s_axis_tdata": DATA_W, "s_axis_tuser": FLAG_W, "s_axis_tlast": 1, "s_axis_tvalid": 1}

STALL_CHANCE = 0.3
FLAG_CHANCE = 0.15
MOST_JUNK_CLOCKS = 6
MOST_CLOCKS = 1000


class Beat(NamedTuple):
    data: int
    flags: int
    last: int


class OutputPorts(NamedTuple):
    """The names of a module's outgoing stream."""

    data: str
    flags: str
    last: str
    valid: str
    ready: str


@dataclass
class Record:
    """What happened since a reset."""

    clocks: list = field(default_factory=list)
    """The ports in each clock."""
    given: list = field(default_factory=list)
    given_at: list = field(default_factory=list)
    """The clock in which each of those beats left."""


def length_sequences(longest, count):
    """Every sequence of `count` frame lengths from 1 to `longest`."""
    return list(itertools.product(range(1, longest + 1), repeat=count))


def split_frames(beats):
    """The whole frames among these beats."""
    ends = [number + 1 for number, beat in enumerate(beats) if beat.last]
    return [beats[start:end] for start, end in itertools.pairwise([0, *ends])]


class Traffic:
    """A source and a sink around a running module. `step` plays one clock."""

    def __init__(self, dut, step, output, drain_clocks):
        self.rng = random.Random(0)
        self._dut = dut
        self._step = step
        self._output = output
        self._drain_clocks = drain_clocks

    def frames(self, lengths):
        """No two beats have the same data, and none has zero. A few have flags."""
        numbers = itertools.count(1)
        return [
            [Beat(next(numbers), self._flags(), int(place == length - 1)) for place in range(length)]
            for length in lengths
        ]

    def _flags(self):
        return self.rng.getrandbits(FLAG_W) if self.rng.random() < FLAG_CHANCE else 0

    def reset(self):
        """Junk first, so that the reset has any state to clear."""
        for _ in range(self.rng.randrange(MOST_JUNK_CLOCKS)):
            self._step(self._dut.junk(self.rng) | {"rst": 0})
        self._step(self._dut.junk(self.rng) | {"rst": 1})

    def clock(self, beat, ready):
        """Offer this beat, or with None, junk without tvalid."""
        inputs = self._dut.junk(self.rng) | {"rst": 0, "s_axis_tvalid": 0, self._output.ready: int(ready)}
        if beat:
            inputs |= {"s_axis_tdata": beat.data, "s_axis_tuser": beat.flags, "s_axis_tlast": beat.last}
            inputs["s_axis_tvalid"] = 1
        ports = self._step(inputs)
        assert None not in (ports["s_axis_tready"], ports[self._output.valid]), f"a handshake is X in {ports}"
        return ports

    def send(self, frames, idle_chance=STALL_CHANCE, stall_chance=STALL_CHANCE, source_waits=True):
        """Reset, send the frames, and let the output drain. A source that does not wait offers each beat just once."""
        self.reset()
        record = Record()
        queue = deque(beat for frame in frames for beat in frame)
        is_refused = False
        while queue:
            assert len(record.clocks) < MOST_CLOCKS, f"{queue[0]} of {frames} is never taken"
            is_offered = is_refused or self.rng.random() >= idle_chance
            ports = self.clock(queue[0] if is_offered else None, ready=self.rng.random() >= stall_chance)
            self._note(record, ports, source_waits)
            is_refused = is_offered and source_waits and not ports["s_axis_tready"]
            if is_offered and not is_refused:
                queue.popleft()
        for _ in range(self._drain_clocks):
            self._note(record, self.clock(None, ready=True), source_waits)
        return record

    def _note(self, record, ports, must_hold):
        """A beat that the sink refuses must stay, as long as the source keeps that rule too."""
        if must_hold and record.clocks:
            earlier = record.clocks[-1]
            if self._shown(earlier) and not earlier[self._output.ready]:
                assert self._shown(ports) == self._shown(earlier), f"a stalled beat changed from {earlier} to {ports}"
        if self._shown(ports) and ports[self._output.ready]:
            record.given.append(self._shown(ports))
            record.given_at.append(len(record.clocks))
        record.clocks.append(ports)

    def _shown(self, ports):
        output = self._output
        return Beat(ports[output.data], ports[output.flags], ports[output.last]) if ports[output.valid] else None
