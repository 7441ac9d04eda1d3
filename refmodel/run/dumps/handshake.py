"""Which rows of a dump are beats: those where tvalid and tready are high, just ahead of the clock's rising edge."""

import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from math import isclose

from refmodel.errors import DesignWarning, InputError, require
from refmodel.run.dumps.cells import SignalReader
from refmodel.run.dumps.choice import StreamSignals
from refmodel.run.dumps.evidence import JUDGED_ROWS
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import is_undefined
from refmodel.run.dumps.signals import DumpSignal
from refmodel.run.dumps.table import DumpRow, DumpTable


class Transfers:
    """The rows of a table that are beats. Every other clock is counted, by the reason why it is none."""

    def __init__(self, table: DumpTable, stream: StreamSignals, options: DumpOptions) -> None:
        self._table = table
        self._stream = stream
        self._options = options
        self._valid = self._reader(stream.valid)
        self._ready = self._reader(stream.ready)
        self._reset = self._reader(stream.reset)
        self._clock = self._reader(stream.clock)
        self._left_out: Counter[str] = Counter()
        self._warned: set[str] = set()
        if self._clock and not table.holds_changes and "clk" not in options.signals:
            self._clock = self._clock if self._has_half_clock_rows(self._clock) else None

    def __iter__(self) -> Iterator[DumpRow]:
        self._left_out.clear()
        has_begun = False
        was_reset = False
        for row in self._clocks():
            reason = self._why_no_beat(row, has_begun)
            if reason:
                self._left_out[reason] += 1
                was_reset |= has_begun and reason == "in reset"
                continue
            if was_reset:
                self._warn_once("reset", row, "the stream goes on after a reset, which the model knows nothing of")
            has_begun = True
            yield row
        require(has_begun, f"{self._table.path} holds no beat {self.description}")

    @property
    def description(self) -> str:
        """How the beats were picked, and what has been left out so far."""
        if self._clock:
            text = f"at the rising edges of {self._clock.signal}"
        elif self._table.holds_changes:
            text = "at each change, as there is no clock"
        else:
            text = "row by row"
        gates = [f"{reader.signal} = 1" for reader in (self._valid, self._ready) if reader]
        if gates:
            text += f", where {' and '.join(gates)}"
        if self._reset and self._left_out["in reset"]:
            text += f", unless {self._reset.signal} = {self._stream.reset_level}"
        left_out = [f"{count:,} {reason}" for reason, count in self._left_out.items() if count] + self._table.left_out
        return f"{text}; left out: {', '.join(left_out)}" if left_out else text

    def _why_no_beat(self, row: DumpRow, has_begun: bool) -> str | None:
        if self._reset and self._reset.bits(row) == self._stream.reset_level:
            return "in reset"
        valid = self._valid.bits(row) if self._valid else "1"
        ready = self._ready.bits(row) if self._ready else "1"
        if valid == "0":
            return "idle"
        if ready == "0":
            return "stalled" if valid == "1" else "idle"
        if valid == "x" and not has_begun:
            return "ahead of the first beat with tvalid undefined"
        if "x" in (valid, ready):
            signal = self._stream.valid if valid == "x" else self._stream.ready
            raise InputError(f"{self._table.where(row.place)}: {signal} is undefined, so this may be a beat or not")
        return None

    def _clocks(self) -> Iterator[DumpRow]:
        """A row for each clock."""
        rows = self._table.rows(self._stream.column_numbers)
        if self._table.holds_changes:
            rows = self._last_of_each_time(rows)
        if self._clock:
            return self._at_rising_edges(rows, self._clock)
        return self._at_changes(rows) if self._table.holds_changes else rows

    def _last_of_each_time(self, rows: Iterator[DumpRow]) -> Iterator[DumpRow]:
        """The values once they have settled, after a simulator's last delta cycle."""
        last = None
        for row in rows:
            if last and row.time < last.time:
                raise InputError(f"{self._table.where(row.place)}: the time runs backwards")
            if last and row.time > last.time:
                yield last
            last = row
        if last:
            yield last

    def _at_rising_edges(self, rows: Iterator[DumpRow], clock: SignalReader) -> Iterator[DumpRow]:
        """What a register would take: the values ahead of the edge, and not those that change along with it."""
        taken = None
        before = None
        level_before = "x"
        for row in rows:
            level = clock.bits(row)
            if before and level_before == "0" and level == "1":
                taken = before
                yield before._replace(place=row.place) if self._table.holds_changes else before
            if taken and level_before == "x" and level != "x":
                self._warn_once("gap", row, f"{clock.signal} was undefined until here, so beats may be missing")
            before = row
            level_before = level
        if taken is None:
            advice = f"pass {self._options.signal_option} clk=NAME, or clk=none if each row is a clock"
            raise InputError(f"{self._table.path}: the clock {clock.signal} never rises: {advice}")
        # An analyser has captured its last sample, though no edge follows it.
        is_new = before and (level_before == "0" or self._values(before) != self._values(taken))
        if before and is_new and not self._table.holds_changes:
            yield before

    def _at_changes(self, rows: Iterator[DumpRow]) -> Iterator[DumpRow]:
        """Without a clock each change is taken for one, except for the undefined start of a simulation."""
        period = None
        beat_time = None
        for index, row in enumerate(rows):
            data = [row.cells[number] for signal in self._stream.data for number in signal.net]
            if index == 0 and not self._valid and all(is_undefined(cell) for cell in data):
                self._left_out["undefined at the start"] += 1
                continue
            if beat_time is not None and "clk" not in self._options.signals:
                period = period or row.time - beat_time
                if not isclose(period, row.time - beat_time):
                    advice = f"dump the clock too, or name it by {self._options.signal_option} clk=NAME"
                    self._warn_once("uneven", row, f"beats last unequally long, so equal ones may be lost: {advice}")
            beat_time = None if self._why_no_beat(row, has_begun=False) else row.time
            yield row

    def _has_half_clock_rows(self, clock: SignalReader) -> bool:
        """Whether the rows come in pairs, one for each level of the clock. If not, the clock is just a probe."""
        head = islice(self._table.rows(self._stream.column_numbers), JUDGED_ROWS)
        rows = [row for row in head if clock.bits(row) != "x"]
        steps = [(clock.bits(one), clock.bits(other), one, other) for one, other in pairwise(rows)]
        toggles = [first != second for first, second, _, _ in steps]
        if not any(toggles):
            return False
        changes_at = {level for _, level, one, other in steps if self._values(one) != self._values(other)}
        if all(toggles) and len(changes_at) < 2:
            return True
        advice = f"pass {self._options.signal_option} clk={clock.signal.name} to sample at its edges, or clk=none"
        self._warn_once("probe", rows[0], f"each row is taken as a clock, though {clock.signal} changes: {advice}")
        return False

    def _values(self, row: DumpRow) -> list[str]:
        """The cells of the stream, without the clock's."""
        clock_numbers = self._stream.clock.net if self._stream.clock else ()
        return [row.cells[number] for number in sorted(self._stream.column_numbers.difference(clock_numbers))]

    def _reader(self, signal: DumpSignal | None) -> SignalReader | None:
        if signal is None:
            return None
        reader = SignalReader(self._table, signal, width=1)
        reader.radix = self._options.radix  # for a bit of a wider word
        return reader

    def _warn_once(self, topic: str, row: DumpRow, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warnings.warn(f"{self._table.where(row.place)}: {message}", DesignWarning, stacklevel=2)
