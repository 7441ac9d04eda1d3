"""A file's table as the beats of a port."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from refmodel.errors import warn
from refmodel.run.chunks import Chunk, Source
from refmodel.run.dumps.cells import SignalGroup
from refmodel.run.dumps.choice import StreamSignals
from refmodel.run.dumps.evidence import JUDGED_ROWS, bare_words, is_binary
from refmodel.run.dumps.handshake import Transfers
from refmodel.run.dumps.lanes import NumberLanes, WordLanes, lanes_of
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import Radix
from refmodel.run.dumps.table import DumpRow, DumpTable
from refmodel.stream.port import Port


def read_dump(table: DumpTable, port: Port, options: DumpOptions) -> Source:
    """The stream's beats. Once they have all been read, a note says what they were made of."""
    reader = _BeatReader(table, port, options)
    return Source(reader.chunks(), table.unit, notes=reader.notes)


class _BeatReader:
    """Puts the lanes of tdata beside the port's marks. The first beats settle radixes and widths."""

    def __init__(self, table: DumpTable, port: Port, options: DumpOptions) -> None:
        self._table = table
        self._port = port
        self._options = options
        self.notes: list[str] = []
        stream = StreamSignals(table, port, options)
        self._transfers = Transfers(table, stream, options)
        self._data = SignalGroup(table, options, stream.data, port.width, port.format.width)
        self._user = SignalGroup(table, options, stream.user, port.user_bits)
        self._marks = {
            name: SignalGroup(table, options, [signal], port.mark_widths[name]) for name, signal in stream.marks.items()
        }
        self._mark_names = [name for name, bit in port.marks.items() if name in self._marks or bit < self._user.width]
        stated = self._data.radix
        if options.radix and stated not in (None, options.radix, Radix.DECIMAL):
            warn(f"{table.path} states its own radix, so {options.prefix}-radix is not used")

    def chunks(self) -> Iterator[Chunk]:
        rows = iter(self._transfers)
        batch = list(islice(rows, JUDGED_ROWS))
        lanes = lanes_of(self._data, self._port, batch)
        for flags in (self._user, *self._marks.values()):  # testbenches often print them in binary beside another radix
            are_bits = is_binary(bare_words(flags.cells(batch)), flags.width)
            flags.settle_radix(
                batch, Radix.BIN if are_bits else Radix.DECIMAL if isinstance(lanes, NumberLanes) else None
            )
        count = 0
        while batch:
            count += len(batch)
            yield self._chunk(lanes, batch)
            batch = list(islice(rows, JUDGED_ROWS))

        says_it_all = isinstance(lanes, NumberLanes) or "tuser" in self._table.roles  # as hex vectors do
        if not says_it_all or not self._transfers.takes_every_row or self._mark_names != [*self._port.marks]:
            self.notes.append(self._note(count))

    def _chunk(self, lanes: NumberLanes | WordLanes, rows: Sequence[DumpRow]) -> Chunk:
        values = lanes.values(rows)
        advice = f"; {self._options.signal_option} tuser=none does without it"
        tuser = self._user.integers(self._user.matrix(rows), rows, advice=advice) if self._user.readers else None
        fields = {} if tuser is None else self._port.unpack_user(tuser)
        fields |= {name: mark.integers(mark.matrix(rows), rows) for name, mark in self._marks.items()}
        values = np.column_stack([values, *(fields[name] for name in self._mark_names)])
        return Chunk(values, np.array([row.place for row in rows]), tuser if self._options.is_input else None)

    def _note(self, count: int) -> str:
        radixes = sorted({reader.radix.value for reader in self._data.readers if reader.radix})
        note = f"{self._table.path}: {count:,} beats from {self._data}"
        note += f" in {' and '.join(radixes)}" if radixes else ""
        note += f", with tuser from {self._user}" if self._user.readers else ""
        note += f", {self._transfers.description}"
        for name in self._port.marks.keys() - self._mark_names:
            note += f". It has no tuser with {name}, so that is not compared"
        return note
