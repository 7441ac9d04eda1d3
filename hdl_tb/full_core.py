"""Stalls a core's outputs until it can hold no more."""

from hdl_tb.streams import Harness
from refmodel.eda.testbench_job import note_skipped
from refmodel.stream.beats import Traffic

_STEP_CLOCKS = 50
_LONG_STALL_CLOCKS = 300
"""How long nothing must have moved, beyond the time for which the core may work unseen."""
_MOST_BEATS = 20_000
"""A core that takes more than this while it gives nothing is not filled."""


def can_be_filled(harness: Harness) -> bool:
    """Whether its outputs can stall, and its inputs can refuse."""
    return all(harness.has(port, "tready") for port in harness.core.ports)


async def fill(harness: Harness, inputs: Traffic) -> int:
    """With the sinks stalled, send the inputs again and again until the core refuses. Returns how many times."""
    source = harness.core.route.source
    times = 0
    is_full = False
    while not is_full and times * len(inputs[source]) < _MOST_BEATS:
        harness.send(inputs)
        times += 1
        await stall(harness)
        is_full = not harness.sources[source].idle()
    if not is_full:
        note_skipped("a full core", f"it took {_MOST_BEATS} beats while its output was stalled")
    return times


async def stall(harness: Harness) -> None:
    """Take no beat for a long time after the last has gone in. The sinks go on afterwards."""
    for sink in harness.sinks.values():
        sink.pause = True
    still_clocks = 0
    while still_clocks < _LONG_STALL_CLOCKS + harness.core.quiet_clocks:
        beats_moved = harness.beats_moved
        await harness.pass_clocks(_STEP_CLOCKS)
        still_clocks = still_clocks + _STEP_CLOCKS if harness.beats_moved == beats_moved else 0
    for sink in harness.sinks.values():
        sink.pause = False
