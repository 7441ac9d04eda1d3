"""A dump's table as the beats of a port."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from refmodel.cores.common.port import Port
from refmodel.errors import DesignWarning, InputError, require
from refmodel.run.chunks import Chunk, Source
from refmodel.run.dumps.cells import SignalReader, settle_radix
from refmodel.run.dumps.choice import choose_signals
from refmodel.run.dumps.evidence import JUDGED_ROWS, bare_words, common_length, fit_one_lane, is_binary
from refmodel.run.dumps.handshake import Transfers
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import BITS_IN_DIGIT
from refmodel.run.dumps.table import DumpRow, DumpTable

_MAX_CODE_BITS = 62


def read_dump(table: DumpTable, port: Port, options: DumpOptions) -> Source:
    """The stream's beats. Once they have all been read, a note says what they were made of."""
    reader = _BeatReader(table, port, options)
    return Source(reader.chunks(), table.unit, notes=reader.notes)


class _BeatReader:
    """Takes tdata apart into lanes, and tuser into the port's marks."""

    def __init__(self, table: DumpTable, port: Port, options: DumpOptions) -> None:
        self._table = table
        self._port = port
        self._options = options
        self.notes: list[str] = []
        stream = choose_signals(table, port, options)
        self._transfers = Transfers(table, stream, options)

        widths = [signal.width for signal in stream.data]
        is_padded_word = len(widths) == 1 and port.width <= (widths[0] or 0) <= port.port_width
        self._is_signal_per_lane = len(widths) == port.lanes and len(set(widths)) == 1 and not is_padded_word
        expected = port.width if len(widths) == 1 else port.format.width
        self._data = [SignalReader(table, signal, expected) for signal in stream.data]
        # The core ignores the padding of an input's tdata. In any other word, those bits may be something else.
        self._ignores_padding = options.is_input and is_padded_word and stream.data[0].stem.endswith("tdata")
        self._check_data_width()

        expected = port.user_bits if len(stream.user) == 1 else 1
        self._user = [SignalReader(table, signal, expected) for signal in stream.user]
        self._marks = {name: SignalReader(table, each, port.mark_widths[name]) for name, each in stream.marks.items()}
        user_bits = sum(reader.signal.width or reader.width for reader in self._user)
        self._mark_names = [name for name, bit in port.marks.items() if name in self._marks or bit < user_bits]

    def chunks(self) -> Iterator[Chunk]:
        rows = iter(self._transfers)
        head = list(islice(rows, JUDGED_ROWS))
        radix = settle_radix(self._table, self._data, head, self._options, self._port.format.signed)
        self._settle_lane_width(head)
        self._settle_user_radix(head)
        self._warn_of_short_words(head)

        count = 0
        rows = chain(head, rows)
        while batch := list(islice(rows, JUDGED_ROWS)):
            count += len(batch)
            values = np.array([self._codes(row) + self._mark_values(row) for row in batch], np.int64)
            selects = self._user and self._options.is_input
            tuser = np.array([self._user_value(row) for row in batch]) if selects else None
            yield Chunk(values, np.array([row.place for row in batch]), tuser)
        self.notes.append(self._note(count, radix))

    def _check_data_width(self) -> None:
        port = self._port
        width = sum(reader.signal.width or reader.width for reader in self._data)
        if self._is_signal_per_lane or port.width <= width <= port.port_width:
            return
        advice = f"pass {self._options.signal_option} tdata= with a signal for each lane, the highest first"
        advice += f". A slice like NAME[{port.format.width - 1}:0] is a signal too"
        if len(self._table.columns) == 1 and width < port.width:
            advice = "each word must hold a whole beat, lane 0 lowest"
        raise InputError(
            f"{self._table.path}: {self._names(self._data)} has {width} bits, but tdata is {port.width}, as "
            f"{port.lanes} x {port.format}: {advice}"
        )

    def _settle_lane_width(self, head: Sequence[DumpRow]) -> None:
        """A signed lane's top bit is its sign. Where no width is stated, all words share that of the widest one."""
        if not (self._is_signal_per_lane and self._port.format.signed):
            return
        open_readers = [reader for reader in self._data if reader.signal.width is None and reader.reads_bare_bits]
        widest = max((len(reader.bits(row)) for reader in open_readers for row in head), default=0)
        for reader in open_readers:
            reader.settle_width(widest)

    def _settle_user_radix(self, head: Sequence[DumpRow]) -> None:
        """Benches often print flags in binary beside data in another radix."""
        for reader in self._user:
            words = bare_words([row.cells[number] for number in reader.signal.net for row in head])
            is_evident = is_binary(words, reader.width) or any(column.radix for column in reader.signal.columns)
            options = replace(self._options, radix=None) if is_evident else self._options
            settle_radix(self._table, [reader], head, options, is_signed=False)

    def _warn_of_short_words(self, head: Sequence[DumpRow]) -> None:
        """Words of unknown width are filled up. If all are short, a sign may be lost, or they may be single lanes."""
        port = self._port
        reader = self._data[-1]
        column = reader.signal.columns[0]
        radix = column.radix or reader.radix
        if reader.signal.width or radix is None or not port.format.signed:
            return
        words = bare_words([row.cells[column.number] for row in head])
        if radix in BITS_IN_DIGIT:
            bits = common_length(words) * BITS_IN_DIGIT[radix]
            is_short = 0 < bits < reader.width
            problem = f"have only {bits} bits, and are filled up to {reader.width} with zeros"
        else:
            is_short = not self._is_signal_per_lane and fit_one_lane(words, port.format.width)
            problem = f"all fit in one lane, but each is read as a whole beat of {port.lanes} x {port.format}"
        if is_short and words - {"0"}:
            warnings.warn(f"{self._table.path}: the words of {reader.signal} {problem}", DesignWarning, stacklevel=2)

    def _codes(self, row: DumpRow) -> list[int]:
        """Lane 0 first."""
        words = [reader.bits(row) for reader in self._data]
        lanes = words if self._is_signal_per_lane else self._lanes_of("".join(words), row)
        codes = []
        for bits in reversed(lanes):
            code = self._number(bits, row, self._data)
            if self._port.format.signed and bits[0] == "1":
                code -= 1 << len(bits)
            if code.bit_length() > _MAX_CODE_BITS:
                self._refuse(row, self._data, f"is outside {self._port.format}: {self._options.radix_advice}")
            codes.append(code)
        return codes

    def _lanes_of(self, word: str, row: DumpRow) -> list[str]:
        """The highest first. Above them there may be zeros, or copies of the sign."""
        port = self._port
        padding = word[: -port.width]
        bits = word[-port.width :]
        is_extension = not padding.strip("0") or (port.format.signed and not padding.strip(bits[0]))
        if len(bits) < port.width or not (is_extension or self._ignores_padding):
            self._refuse(row, self._data, f"does not fit the {port.width} bits of {port.lanes} x {port.format}")
        return [bits[start : start + port.format.width] for start in range(0, port.width, port.format.width)]

    def _mark_values(self, row: DumpRow) -> list[int]:
        values = []
        for name in self._mark_names:
            if name in self._marks:
                values.append(self._number(self._marks[name].bits(row), row, [self._marks[name]]))
            else:
                lowest_first = self._user_bits(row)[::-1].ljust(self._port.user_bits, "0")
                field = lowest_first[self._port.marks[name] :][: self._port.mark_widths[name]]
                values.append(self._number(field[::-1], row, self._user))
        return values

    def _user_bits(self, row: DumpRow) -> str:
        return "".join(reader.bits(row) for reader in self._user)

    def _user_value(self, row: DumpRow) -> int:
        value = self._number(self._user_bits(row), row, self._user)
        require(value.bit_length() <= _MAX_CODE_BITS, f"{self._table.where(row.place)}: tuser is too wide")
        return value

    def _number(self, bits: str, row: DumpRow, readers: Sequence[SignalReader]) -> int:
        if "x" in bits:
            problem = "has undefined bits"
            if readers is self._user:
                problem += f"; {self._options.signal_option} tuser=none does without it"
            self._refuse(row, readers, problem)
        return int(bits, 2)

    def _refuse(self, row: DumpRow, readers: Sequence[SignalReader], problem: str) -> None:
        cells = " ".join(row.cells[number] for reader in readers for number in reader.signal.net)
        raise InputError(f"{self._table.where(row.place)}: {self._names(readers)} = {cells[:80]} {problem}")

    def _note(self, count: int, radix: str) -> str:
        text = f"{self._table.path}: {count:,} beats from {self._names(self._data)} in {radix}"
        if self._user:
            text += f", with tuser from {self._names(self._user)}"
        text += f", {self._transfers.description}"
        for name in self._port.marks.keys() - self._mark_names:
            text += f". It has no tuser with {name}, so that is not compared"
        return text

    def _names(self, readers: Sequence[SignalReader]) -> str:
        """Several in braces, the highest first, as Verilog joins them."""
        names = ", ".join(str(reader.signal) for reader in readers)
        return names if len(readers) == 1 else f"{{{names}}}"
