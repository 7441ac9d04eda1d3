"""Changes a core's configuration ports while frames are under way, and finds which values each result may have used."""

import random
from typing import Any

import numpy as np
from cocotb.triggers import FallingEdge, RisingEdge

from hdl_tb.streams import Harness
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.context import Settings

_MOST_STEADY_CLOCKS = 20


class ChangingSettings:
    """A core must treat a whole frame by one value of its settings, which stood on the ports at a fitting time.

    That is after the frame has come in, and before its first result leaves.
    """

    def __init__(self, harness: Harness, seed: int) -> None:
        self._harness = harness
        self._rng = random.Random(seed)
        self._choices: list[Settings] = [{}, *harness.core.settings_to_try]
        self._changes: list[tuple[int, int]] = []
        """The clock of each change, and the number of the choice that it made."""

    async def keep_changing(self) -> None:
        """About twice a frame, for ever."""
        frame = self._harness.core.ports[self._harness.core.route.sink].beats
        while True:
            choice = self._rng.randrange(len(self._choices))
            self._changes.append((self._harness.clock, choice))
            self._harness.set(self._choices[choice])
            await self._harness.pass_clocks(self._rng.randint(1, frame))

    def nearest_response(self, inputs: Traffic, got: Beats) -> Beats:
        """After an exchange: for each frame, the model's under the allowed settings that come nearest to `got`."""
        core = self._harness.core
        responses = [core.respond(inputs, settings)[core.route.sink].frames() for settings in self._choices]
        frames = []
        start = 0
        for number, (earliest, latest) in enumerate(self._windows(inputs, responses[0])):
            allowed = [responses[choice][number] for choice in self._choices_between(earliest, latest)]
            given = got[start : start + len(allowed[0])]
            mismatches = [np.count_nonzero(frame.data != given.data) for frame in allowed]
            frames.append(allowed[np.argmin(mismatches)])
            start += len(given)
        return Beats.joined(frames)

    def _windows(self, inputs: Traffic, output_frames: list[Beats]) -> list[tuple[int, int]]:
        """For each output frame, the first and the last clock in which the core may have read its settings."""
        core = self._harness.core
        clocks = self._harness.beat_clocks
        latest = clocks[core.route.sink][_starts(output_frames)]
        earliest = np.concatenate([[0], latest[:-1]])

        source = core.ports[core.route.source]
        if source.overrun is None:  # each input frame then gives one output frame
            input_frames = inputs[core.route.source].frames()
            beats_used = np.array([min(len(frame), source.beats) for frame in input_frames])
            complete = clocks[core.route.source][_starts(input_frames) + beats_used - 1]
            earliest = np.maximum(earliest, complete)
        return list(zip(earliest.tolist(), latest.tolist(), strict=True))

    def _choices_between(self, earliest: int, latest: int) -> list[int]:
        before = [choice for clock, choice in self._changes if clock < earliest]
        within = [choice for clock, choice in self._changes if earliest <= clock <= latest]
        return before[-1:] + within


class SampledSettings:
    """A core that reads its settings with each beat of one input must treat that beat by them."""

    def __init__(self, harness: Harness, seed: int) -> None:
        self._harness = harness
        self._rng = random.Random(seed)
        self._first_clocks = [0]
        self._values: list[Settings] = [{}]
        """What stood on the ports from each of those clocks on."""

    async def keep_changing(self) -> None:
        """Every few clocks, for ever, and midway between two rising edges."""
        harness = self._harness
        choices: list[Settings] = [{}, *harness.core.settings_to_try]
        while True:
            await harness.pass_clocks(self._rng.randint(1, _MOST_STEADY_CLOCKS))
            await RisingEdge(harness.clk)
            await FallingEdge(harness.clk)
            self._first_clocks.append(harness.clock + 1)
            self._values.append(self._rng.choice(choices))
            harness.set(self._values[-1])

    def response(self, inputs: Traffic) -> Traffic:
        """After an exchange: the model's, with the settings that stood there as each beat was taken."""
        core = self._harness.core
        assert core.settings_go_with is not None
        taken = self._harness.beat_clocks[core.settings_go_with]
        changes = np.searchsorted(self._first_clocks, taken, side="right") - 1
        changes = np.pad(changes, (0, len(inputs[core.settings_go_with]) - len(taken)))  # spare beats may still wait
        of_each_beat: dict[str, Any] = {}
        for name in core.settings:
            of_each_beat[name] = np.array([values.get(name, 0) for values in self._values])[changes]
        return core.respond(inputs, of_each_beat)


def _starts(frames: list[Beats]) -> np.ndarray:
    """The number of each frame's first beat."""
    return np.cumsum([0, *map(len, frames[:-1])])
