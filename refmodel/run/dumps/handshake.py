"""Which rows of a file are beats: those where tvalid and tready are high, just ahead of the clock's rising edge."""

from collections.abc import Iterator
from itertools import chain, islice, pairwise, repeat
from math import isclose

from refmodel.errors import InputError, require, warn
from refmodel.run.dumps.cells import SignalReader
from refmodel.run.dumps.choice import StreamSignals
from refmodel.run.dumps.evidence import JUDGED_ROWS
from refmodel.run.dumps.names import is_vague
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import is_level, is_undefined
from refmodel.run.dumps.signals import DumpSignal
from refmodel.run.dumps.table import DumpRow, DumpTable

MAX_HELD_CLOCKS = 1 << 20
"""For which one change may stand, in a waveform without a clock."""


class Transfers:
    """The rows of a table that are beats. Every other clock is counted, by the reason why it is none."""

    def __init__(self, table: DumpTable, stream: StreamSignals, options: DumpOptions) -> None:
        self._table = table
        self._stream = stream
        self._options = options
        self._beat_columns = stream.beat_columns
        self._valid, self._ready, self._reset, self._gap, self._clock = (
            signal and SignalReader(table, signal, width=1, radix=options.radix)
            for signal in (stream.valid, stream.ready, stream.reset, stream.gap, stream.clock)
        )
        self._watched = [*stream.suspects, *filter(None, [stream.window])]
        self._warned: set[str] = set()
        self._vague = {signal for signal in stream.suspects if not signal.width and is_vague(signal.path[-1])}
        """Suspects like `val`. Only their cells tell whether they have one bit, and so may be a handshake's."""
        self._holds_only_levels: dict[DumpSignal, bool] = {}
        """For each of those that has changed."""

    def __iter__(self) -> Iterator[DumpRow]:
        first = None
        was_reset = False
        for row in self._clocks():
            if reason := self._why_no_beat(row, has_begun=first is not None):
                self._table.left_out[reason] += 1
                was_reset |= first is not None and reason == "in reset"
                continue
            first = first or row
            if was_reset:
                self._warn_once(row, "the stream goes on after a reset, which the model knows nothing of")
            for signal in self._watched:
                if row.cells[signal.net[0]] != first.cells[signal.net[0]]:
                    self._heed_change(signal, first, row)
            yield row
        for signal, is_a_bit in self._holds_only_levels.items():
            if is_a_bit:
                raise self._doubt(signal)
        require(first, f"{self._table.path} holds no beat. It was read {self.description}")

    @property
    def takes_every_row(self) -> bool:
        is_gated = self._valid or self._ready or self._clock or self._table.holds_changes
        return not is_gated and not self._table.left_out.total()

    @property
    def description(self) -> str:
        """How the beats were picked, and what has been left out so far."""
        text = "at each change, as there is no clock" if self._table.holds_changes else "row by row"
        if self._clock:
            text = f"at the rising edges of {self._clock.signal}"
        elif self._stream.period:
            text = f"with a clock of {self._stream.period:g} in the file's unit of time"
        if gates := [f"{reader.signal} = 1" for reader in (self._valid, self._ready) if reader]:
            text += f", where {' and '.join(gates)}"
        if self._table.left_out["in reset"]:
            text += f", unless {self._stream.reset} = {self._stream.reset_level}"
        left_out = [f"{count:,} {reason}" for reason, count in self._table.left_out.items() if count]
        return f"{text}; left out: {', '.join(left_out)}" if left_out else text

    def _heed_change(self, signal: DumpSignal, first: DumpRow, row: DumpRow) -> None:
        """A watched signal differs in this row from the first beat."""
        if signal not in self._stream.suspects:
            self._warn_once(row, "a second window starts, so beats ahead of it may be missing")
        elif signal not in self._vague:
            raise self._doubt(signal)
        elif self._holds_only_levels.get(signal, True):
            self._holds_only_levels[signal] = all(is_level(each.cells[signal.net[0]]) for each in (first, row))

    def _doubt(self, suspect: DumpSignal) -> InputError:
        return InputError(self._stream.doubt(self._stream.suspects[suspect], [suspect]))

    def _why_no_beat(self, row: DumpRow, has_begun: bool) -> str | None:
        if self._gap and self._gap.level(row) == "1":
            return "without a sample (GAP)"
        if self._reset and self._reset.level(row) == self._stream.reset_level:
            return "in reset"
        valid = self._valid.level(row) if self._valid else "1"
        ready = self._ready.level(row) if self._ready else "1"
        if valid == "0" or ready == "0":
            return "stalled" if valid == "1" else "idle"
        if valid == "x" and not has_begun:
            return "ahead of the first beat with tvalid undefined"
        if valid == "x" or ready == "x":
            signal = self._stream.valid if valid == "x" else self._stream.ready
            raise InputError(f"{self._table.where(row.place)}: {signal} is undefined, so this may be a beat or not")
        return None

    def _clocks(self) -> Iterator[DumpRow]:
        """A row for each clock."""
        others = [number for signal in (*self._watched, self._stream.clock) if signal for number in signal.net]
        rows = self._table.rows({*self._beat_columns, *others})
        if self._clock and not self._table.holds_changes and "clk" not in self._options.signals:
            head = list(islice(rows, JUDGED_ROWS))
            rows = chain(head, rows)
            self._clock = self._clock if self._has_half_clock_rows(self._clock, head) else None
        if self._clock:
            return self._at_rising_edges(rows, self._clock)
        return self._without_clock(rows) if self._table.holds_changes else rows

    def _at_rising_edges(self, rows: Iterator[DumpRow], clock: SignalReader) -> Iterator[DumpRow]:
        """What a register would take: the values ahead of the edge, and not those that change along with it."""
        taken = None
        before = None
        level_before = "x"
        for row in rows:
            level = clock.level(row)
            if level == "1" and level_before == "0" and before:
                taken = before
                yield DumpRow(row.place, before.cells) if self._table.holds_changes else before
            elif level_before == "x" and level != "x" and taken:
                self._warn_once(row, f"{clock.signal} was undefined until here, so beats may be missing")
            before, level_before = row, level
        if taken is None or before is None:
            advice = f"pass {self._options.signal_option} clk=NAME, or clk=none if each row is a clock"
            raise InputError(f"{self._table.path}: the clock {clock.signal} never rises: {advice}")
        # An analyser has captured its last sample, though no edge follows it.
        if not self._table.holds_changes and (level_before == "0" or self._values(before) != self._values(taken)):
            yield before

    def _without_clock(self, rows: Iterator[DumpRow]) -> Iterator[DumpRow]:
        """Each change for as many periods as it lasts. Without a period it is one clock, if all beats last alike."""
        period = beat_time = self._stream.period
        is_checked = period or "clk" not in self._options.signals
        for index, (row, duration) in enumerate(self._with_durations(rows)):
            data = [row.cells[number] for signal in self._stream.data for number in signal.net]
            if index == 0 and not (self._valid or self._gap) and all(map(is_undefined, data)):
                self._table.left_out["undefined at the start"] += 1
                continue
            clocks = max(round(duration / period), 1) if period else 1
            if is_checked and duration and not self._why_no_beat(row, has_begun=False):
                beat_time = beat_time or duration
                if not isclose(clocks * beat_time, duration):
                    raise InputError(
                        f"{self._table.where(row.place)}: a beat lasts for {duration:g} here, and not {beat_time:g}, "
                        f"so equal ones cannot be counted: dump the clock too, or pass {self._options.signal_option} "
                        "clk=PERIOD in the file's unit of time, or clk=none if each change is one beat"
                    )
            if clocks > MAX_HELD_CLOCKS:
                raise InputError(f"{self._table.where(row.place)} lasts past the limit of {MAX_HELD_CLOCKS:,} clocks")
            yield from repeat(row, clocks)

    def _with_durations(self, rows: Iterator[DumpRow]) -> Iterator[tuple[DumpRow, float]]:
        """The rows in which the stream changes, and how long each lasts. The last lasts for 0 if no time follows it."""
        held = None
        for row in rows:
            watched = (held and row.cells[signal.net[0]] != held.cells[signal.net[0]] for signal in self._watched)
            if held and (self._values(row) != self._values(held) or any(watched)):
                yield held, row.time - held.time
                held = None
            held = held or row
        if held:
            yield held, row.time - held.time

    def _has_half_clock_rows(self, clock: SignalReader, head: list[DumpRow]) -> bool:
        """Whether the rows come in pairs, one for each level of the clock."""
        try:
            steps = list(pairwise(row for row in head if clock.level(row) != "x"))
        except InputError:  # it counts the clocks
            return False
        toggles = [clock.level(one) != clock.level(other) for one, other in steps]
        changes_at = {clock.level(other) for one, other in steps if self._values(one) != self._values(other)}
        advice = f"pass {self._options.signal_option} clk={clock.signal} to sample at its edges, or else clk=none"
        require(
            not any(toggles) or (all(toggles) and len(changes_at) < 2),
            f"{self._table.path}: each row may be a clock, or {clock.signal} may be the clock: {advice}",
        )
        return any(toggles)

    def _values(self, row: DumpRow) -> list[str]:
        return [row.cells[number] for number in self._beat_columns]

    def _warn_once(self, row: DumpRow, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            warn(f"{self._table.where(row.place)}: {message}")
