"""From the cells of some rows to the bits of a signal, or of several side by side."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from refmodel.errors import InputError, require
from refmodel.run.dumps import evidence
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import BITS_IN_DIGIT, Radix, bits_of, level_of, literal_of
from refmodel.run.dumps.signals import DumpSignal
from refmodel.run.dumps.table import DumpRow, DumpTable

MAX_BITS = 4096
"""The widest signal that is read."""
_MAX_CODE_BITS = 62
UNDEFINED = ord("x") - ord("0")
"""In a matrix of bits, beside 0 and 1."""

T = TypeVar("T")


class SignalReader:
    """Reads one signal. Where the file does not tell its width, it is expected to have `width` bits."""

    def __init__(self, table: DumpTable, signal: DumpSignal, width: int, radix: Radix | None = None) -> None:
        self._table = table
        self.signal = signal
        self.width = signal.width or width
        self.radix = signal.columns[0].radix or radix
        self.is_open = signal.width is None
        """True while nothing has told its width."""
        for column in signal.columns:
            problem = f"{signal} has the radix {column.odd_radix[:40]!r}: export it in hex, binary or decimal"
            require(not column.odd_radix or column.width == 1, f"{table.path}: {problem}")
        bits = max(self.width + signal.shift, sum(column.width or 0 for column in signal.columns))
        require(bits <= MAX_BITS, f"{table.path}: {signal} is wider than the limit of {MAX_BITS:,} bits")

    def cells(self, rows: Sequence[DumpRow]) -> set[str]:
        """The different ones."""
        return {row.cells[number] for number in self.signal.net for row in rows}

    def widen(self, head: Sequence[DumpRow]) -> None:
        """Take the width that the cells state, or else that of their digits where they are more than expected."""
        literals = [literal_of(cell, self.radix) for cell in self.cells(head)]
        stated = {literal.width for literal in literals}
        if self.is_open and len(stated) == 1 and 0 not in stated:
            self.width, self.is_open = min(stated.pop(), MAX_BITS), False
        elif self.is_open:
            needed = max(self.each(head, lambda row: len(self._word(row))))
            written = max(literal.written_bits for literal in literals)
            has_spare_digit = written - self.width >= BITS_IN_DIGIT.get(self.radix or Radix.HEX, 1)
            self.width = min(max(needed, written if has_spare_digit else 0), MAX_BITS)

    def matrix(self, rows: Sequence[DumpRow]) -> np.ndarray:
        """Its bits, of shape (rows, width), the highest first."""
        text = "".join(self.each(rows, self._bits))
        return np.frombuffer(text.encode(), np.uint8).reshape(len(rows), self.width) - ord("0")

    def level(self, row: DumpRow) -> str:
        """Of a signal of one bit: 0, 1 or x."""
        try:
            return self._bits(row) if self.signal.is_slice else level_of(row.cells[self.signal.net[0]])
        except InputError as error:
            raise InputError(f"{self._table.where(row.place)}: {self.signal}: {error}") from None

    def each(self, rows: Sequence[DumpRow], read: Callable[[DumpRow], T]) -> list[T]:
        """What `read` makes of each row. Its error gains the place and the signal."""
        results: list[T] = []
        try:
            results.extend(map(read, rows))
        except InputError as error:
            raise InputError(f"{self._table.where(rows[len(results)].place)}: {self.signal}: {error}") from None
        return results

    def _bits(self, row: DumpRow) -> str:
        word = self._word(row)
        if self.signal.is_slice:
            return word[: len(word) - self.signal.shift][-self.width :]
        if len(word) > self.width:
            raise InputError(f"{row.cells[self.signal.net[0]][:40]} is wider than {self.width} bits")
        return word

    def _word(self, row: DumpRow) -> str:
        """All its columns side by side."""
        word = ""
        for column in self.signal.columns:
            cell = row.cells[column.number]
            width = column.width or self.width + self.signal.shift
            is_one_bit = width == 1 and (column.width or not self.signal.is_slice)
            bits = level_of(cell) if is_one_bit else bits_of(cell, column.radix or self.radix, width)
            if column.width and len(bits) > width:
                raise InputError(f"{cell[:40]} is wider than {width} bits")
            word += bits
        return word


class SignalGroup:
    """Signals side by side, the highest first. Unless the file tells, one has `width` bits, or each `part_width`."""

    def __init__(
        self, table: DumpTable, options: DumpOptions, signals: Sequence[DumpSignal], width: int, part_width: int = 1
    ) -> None:
        self.table = table
        self.options = options
        self.readers = [SignalReader(table, signal, width if len(signals) == 1 else part_width) for signal in signals]

    def __str__(self) -> str:
        """Several in braces, as Verilog joins them."""
        names = ", ".join(str(reader.signal) for reader in self.readers)
        return names if len(self.readers) == 1 else f"{{{names}}}"

    @property
    def width(self) -> int:
        return sum(reader.width for reader in self.readers)

    @property
    def radix(self) -> Radix | None:
        """That of the first."""
        return self.readers[0].radix

    def cells(self, rows: Sequence[DumpRow]) -> set[str]:
        """The different ones."""
        return set().union(*(reader.cells(rows) for reader in self.readers))

    def settle_radix(self, head: Sequence[DumpRow], radix: Radix | None = None, may_be_unsigned: bool = False) -> None:
        """Give those that state no radix this one, or that of the option, or else the one that their words prove."""
        readers = [reader for reader in self.readers if not reader.radix]
        cells = set().union(*(reader.cells(head) for reader in readers))
        words = evidence.bare_words(cells)
        if not readers or (not words and any(literal_of(cell).radix for cell in cells)):
            return
        width = max(each.signal.columns[0].width or each.width + each.signal.shift for each in readers)
        radix = radix or self.options.radix or evidence.proven_radix(words, width, self.table.is_plain)
        examples = ", ".join(word[:40] for word in sorted(words)[-3:])
        require(
            radix or width == 1,
            f"{self.table.path} states no radix for {self}, and words like {examples} do not prove that it is binary, "
            f"hex or decimal: {self.options.radix_advice}",
        )
        if radix is Radix.DECIMAL:
            radix = Radix.UNSIGNED if may_be_unsigned and evidence.shows_unsigned(words, width) else Radix.SIGNED
        for reader in readers:
            reader.radix = radix

    def matrix(self, rows: Sequence[DumpRow]) -> np.ndarray:
        """All bits, of shape (rows, width)."""
        return np.hstack([reader.matrix(rows) for reader in self.readers])

    def integers(
        self, bits: np.ndarray, rows: Sequence[DumpRow], is_signed: bool = False, advice: str = ""
    ) -> np.ndarray:
        """The number in each row of some of these bits. `advice` follows a refusal of undefined ones."""
        self.refuse_any((bits == UNDEFINED).any(axis=1), rows, f"has undefined bits{advice}")
        excess, bits = np.hsplit(bits, [-_MAX_CODE_BITS])
        is_too_wide = (excess != bits[:, :1] * is_signed).any(axis=1)
        self.refuse_any(is_too_wide, rows, f"is outside any format: {self.options.radix_advice}")
        weights = 1 << np.arange(bits.shape[1])[::-1]
        weights[0] *= -1 if is_signed else 1
        return bits @ weights

    def refuse_any(self, is_bad: np.ndarray, rows: Sequence[DumpRow], problem: str) -> None:
        """Name the first row that is bad, with its cells."""
        if is_bad.any():
            row = rows[int(is_bad.argmax())]
            cells = " ".join(row.cells[number] for reader in self.readers for number in reader.signal.net)
            raise InputError(f"{self.table.where(row.place)}: {self} = {cells[:80]} {problem}")
