"""Drives a core's clock, reset and streams with cocotbext-axi."""

import logging
import random
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, Timer
from cocotb.utils import get_sim_steps
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from refmodel.cores.catalog import Core
from refmodel.cores.streams import Beats, Traffic
from refmodel.fixed.table import pack, unpack

PERIOD_NS = 10
_POLL = 100  # clocks


def pauses(seed: int) -> Iterator[bool]:
    """Bursts and gaps of random length, mostly short."""
    rng = random.Random(seed)
    while True:
        yield from [False] * rng.choice((1, 1, 2, 5, 40))
        yield from [True] * rng.choice((1, 1, 1, 3, 12))


class Harness:
    """`names` maps our port names to the core's: a signal, a whole stream, or `rst` to `!name` for an active-low reset.

    tready, tlast and tuser may be absent.
    """

    def __init__(
        self, dut: Any, core: Core, names: dict[str, str] | None = None, awaiting: Callable[[str], object] = str
    ) -> None:
        self.core, self._dut, self._names, self._awaiting = core, dut, names or {}, awaiting
        self._active = not self._names.get("rst", "").startswith(("!", "~"))
        self.clk, self.rst = self._signal("clk"), self._signal("rst")
        self.rst.value = self._active
        self.set({})
        Clock(self.clk, PERIOD_NS, "ns").start(start_high=False)
        self.sources = {port: self._driver(AxiStreamSource, port) for port in core.inputs}
        self.sinks = {port: self._driver(AxiStreamSink, port) for port in core.outputs}
        self.ends: dict[str, list[int]] = {}
        """After an exchange: the clock at which each output frame ended."""
        self.latency = 0
        """After an exchange: clocks from the first input beat to the first output beat."""

    def _signal(self, ours: str, required: bool = True) -> Any:
        stream, _, signal = ours.rpartition("_")
        theirs = self._names.get(ours, f"{self._names[stream]}_{signal}" if stream in self._names else ours).lstrip(
            "!~"
        )
        handle = getattr(self._dut, theirs, None)
        assert handle is not None or not (required or ours in self._names), (
            f"the core has no port '{theirs}': name the one that stands for {ours} with --port {ours}=NAME"
        )
        return handle

    def _driver(self, kind: type, port: str) -> Any:
        signals = {name: self._signal(f"{port}_{name}") for name in ("tdata", "tvalid")}
        optional = {name: self._signal(f"{port}_{name}", required=False) for name in ("tready", "tlast", "tuser")}
        signals |= {name: handle for name, handle in optional.items() if handle is not None}
        needed = self.core.ports[port].width
        assert len(signals["tdata"]) >= needed, f"{port}_tdata has {len(signals['tdata'])} bits, and needs {needed}"
        log = logging.getLogger(f"cocotb.{port}")
        log.setLevel(logging.ERROR)
        bus = AxiStreamBus(SimpleNamespace(_name=port, _log=log, **signals))
        return kind(bus, self.clk, self.rst, reset_active_level=self._active, byte_lanes=1)

    def has(self, port: str, signal: str) -> bool:
        return hasattr((self.sources | self.sinks)[port].bus, signal)

    def set(self, settings: dict[str, int]) -> None:
        """Drive the plain inputs; those not named go to 0."""
        for name in self.core.settings:
            if (handle := self._signal(name, required=False)) is not None:
                handle.value = settings.get(name, 0)

    async def reset(self, clocks: int = 4) -> None:
        """Whatever was under way is dropped."""
        self._awaiting("the reset to end")
        self.rst.value = self._active
        await ClockCycles(self.clk, clocks)
        for driver in (*self.sources.values(), *self.sinks.values()):
            driver.clear()
        self.rst.value = not self._active
        await ClockCycles(self.clk, 1)

    def throttle(self, idle: bool, back_pressure: bool, seed: int = 0) -> None:
        for index, (port, driver) in enumerate((self.sources | self.sinks).items()):
            wanted = idle if port in self.sources else back_pressure and self.has(port, "tready")
            driver.set_pause_generator(pauses(seed + index) if wanted else None)
            driver.pause = False

    def send(self, inputs: Traffic) -> list[AxiStreamFrame]:
        """Queue the beats. The list fills with the frames that have gone in."""
        sent: list[AxiStreamFrame] = []
        for port, beats in inputs.items():
            source = self.sources[port]
            mask = (1 << len(source.bus.tuser)) - 1 if self.has(port, "tuser") else 0
            for frame in beats.frames():
                words = pack(frame.data, self.core.ports[port].format.width)
                source.send_nowait(AxiStreamFrame(words, tuser=(frame.user & mask).tolist(), tx_complete=sent.append))
        return sent

    async def exchange(self, inputs: Traffic, counts: dict[str, int], patience: int = 50_000) -> Traffic:
        """Send the inputs, and collect `counts` beats on each output, with any that follow at once.

        Fails if no frame goes in or comes out for `patience` clocks.
        """
        sent = self.send(inputs)
        frames: dict[str, list[AxiStreamFrame]] = {port: [] for port in counts}
        got, quiet, progress, complete = dict.fromkeys(counts, 0), 0, 0, False
        while True:
            await Timer(_POLL * PERIOD_NS, "ns")
            for port in counts:
                while not self.sinks[port].empty():
                    frames[port].append(self.sinks[port].recv_nowait(compact=False))
                    got[port] += len(frames[port][-1].tdata)
            if complete:
                break
            late = [f"beat {got[port] + 1} of {count} on {port}" for port, count in counts.items() if got[port] < count]
            late += [f"tready on {port}" for port in inputs if late and not self.sources[port].idle()]
            complete, state = not late, len(sent) + sum(got.values())
            quiet, progress = (quiet + _POLL if state == progress else 0), state
            self._awaiting(" and ".join(late) or "the end of the test")
            assert complete or quiet < patience, (
                f"timed out after {patience} clocks, awaiting {' and '.join(late)} (a beat counts at its tlast)"
            )
        clock = get_sim_steps(PERIOD_NS, "ns")
        self.ends = {port: [frame.sim_time_end // clock for frame in each] for port, each in frames.items()}
        if sent:  # a source stamps the edge that offers a beat, and a sink the edge that takes it
            first_out = min(each[0].sim_time_start for each in frames.values())
            self.latency = (first_out - min(frame.sim_time_start for frame in sent)) // clock - 1
        return {port: self._beats(port, each) for port, each in frames.items()}

    def _beats(self, port: str, frames: list[AxiStreamFrame]) -> Beats:
        stream = self.core.ports[port]
        data = unpack([word for frame in frames for word in frame.tdata], stream.format, stream.lanes)
        user = np.array([bits for frame in frames for bits in frame.tuser or [0] * len(frame.tdata)])
        last = np.zeros(len(data), bool)
        last[np.cumsum([len(frame.tdata) for frame in frames]) - 1] = True
        return Beats(data, user, last)
