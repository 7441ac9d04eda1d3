"""isac_pipe loses, repeats and reorders no beat, and keeps the rules of AXI4-Stream, under any stalls and resets."""

import itertools
import random
from collections import deque

from rtl_testbenches.player import Dut

CASES = [
    {"LATENCY": 0, "WIDTH": 8, "USER_W": 2, "GATHER": 0b11},
    {"LATENCY": 1, "WIDTH": 5, "USER_W": 3, "GATHER": 0b011},
    {"LATENCY": 3, "WIDTH": 6, "USER_W": 1, "GATHER": 0},
]
PATTERN_CLOCKS = 5
"""Every pattern of `valid` and `m_axis_tready` of this length is played, each from a reset."""
RANDOM_CLOCKS = 2000
SHOWN = ("m_axis_tdata", "m_axis_tuser", "m_axis_tlast")


def one_clock(dut, rng, valid, ready, rst=0):
    """The other inputs are junk. Flags are rare, so that one that is lost or kept too long shows."""
    flags = {name: rng.getrandbits(8) & rng.getrandbits(8) & rng.getrandbits(8) for name in ("user", "raised")}
    flags = {name: value % (1 << dut.inputs[name]) for name, value in flags.items()}
    return dut.junk(rng) | flags | {"rst": rst, "valid": valid, "m_axis_tready": ready}


def stimulus(dut):
    """The reset after a pattern meets whatever state that pattern left. A long random run follows."""
    rng = random.Random(0)
    pairs = list(itertools.product((0, 1), repeat=2))
    clocks = []
    for pattern in itertools.product(pairs, repeat=PATTERN_CLOCKS):
        clocks.append(one_clock(dut, rng, *rng.choice(pairs), rst=1))
        clocks += [one_clock(dut, rng, valid=1, ready=0) for _ in range(dut.parameters["LATENCY"] - 1)]
        clocks += [one_clock(dut, rng, valid, ready) for valid, ready in pattern]
    for _ in range(RANDOM_CLOCKS):
        clocks.append(one_clock(dut, rng, *rng.choice(pairs), rst=int(rng.random() < 0.02)))
    return clocks


class Ledger:
    """The beats that have gone in since the last reset, and have not come out."""

    def __init__(self, latency, gather):
        self.gather = gather
        self.in_datapath = deque([None] * latency)
        self.frame_flags = 0
        self.owed = deque()

    def check(self, ports):
        """A beat shows from the clock after it leaves the datapath until it is taken. At most two are held."""
        assert ports["m_axis_tvalid"] == (len(self.owed) > 0), f"{len(self.owed)} beats are owed"
        assert ports["ce"] == (len(self.owed) < 2), f"{len(self.owed)} beats are owed"
        if self.owed:
            assert tuple(ports[name] for name in SHOWN) == self.owed[0], f"{SHOWN} should be {self.owed[0]}"

    def step(self, ports):
        """One rising edge."""
        if self.owed and ports["m_axis_tready"]:
            self.owed.popleft()
        if ports["ce"]:
            self.in_datapath.append(ports if ports["valid"] else None)
            entered = self.in_datapath.popleft()
            if entered:
                self._owe(ports["result"], entered["user"] | ports["raised"], entered["last"])

    def _owe(self, data, flags, last):
        self.frame_flags |= flags & self.gather
        if last:
            self.owed.append((data, flags | self.frame_flags, 1))
            self.frame_flags = 0
        else:
            self.owed.append((data, flags & ~self.gather, 0))


def check(rtl, parameters):
    width, user_w = parameters["WIDTH"], parameters["USER_W"]
    inputs = {"rst": 1, "valid": 1, "last": 1, "user": user_w, "result": width, "raised": user_w, "m_axis_tready": 1}
    outputs = {"ce": 1, "m_axis_tdata": width, "m_axis_tuser": user_w, "m_axis_tlast": 1, "m_axis_tvalid": 1}
    dut = Dut(rtl, "isac_pipe", parameters, inputs, outputs)

    ledger = None  # nothing is known before the first reset
    for number, ports in enumerate(dut.play(stimulus(dut))):
        if ledger:
            try:
                ledger.check(ports)
            except AssertionError as failure:
                raise AssertionError(f"clock {number}: {failure}, but the ports are {ports}") from None
            ledger.step(ports)
        if ports["rst"]:
            ledger = Ledger(parameters["LATENCY"], parameters["GATHER"])
