"""From the cells of a row to the bits of a signal."""

import warnings
from collections.abc import Iterable, Sequence

from refmodel.errors import DesignWarning, InputError, require
from refmodel.run.dumps.evidence import bare_words, proven_radix, shows_unsigned
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.radix import MAX_BITS, Radix, bits_of, level_of, states_radix
from refmodel.run.dumps.signals import DumpSignal
from refmodel.run.dumps.table import DumpColumn, DumpRow, DumpTable


class SignalReader:
    """Reads one signal. Where the file does not tell its width, it is expected to have `width` bits."""

    def __init__(self, table: DumpTable, signal: DumpSignal, width: int) -> None:
        self.signal = signal
        self.width = width if signal.width is None else signal.width + (signal.shift or 0)
        self.radix: Radix | None = None
        """For the columns that state none."""
        self._table = table
        self._is_width_settled = False
        for column in signal.columns:
            problem = f"{signal} has the radix {column.odd_radix[:40]!r}: export it in hex, binary or decimal"
            require(not column.odd_radix or column.width == 1, f"{table.path}: {problem}")
        bits = max(self.width, sum(column.width or 0 for column in signal.columns))
        require(bits <= MAX_BITS, f"{table.path}: {signal} is wider than the limit of {MAX_BITS:,} bits")

    @property
    def reads_bare_bits(self) -> bool:
        """Whether its words are patterns of bits, and not numbers that carry their own sign."""
        return (self.signal.columns[0].radix or self.radix) not in (Radix.SIGNED, Radix.DECIMAL)

    def settle_width(self, widest: int) -> None:
        """From now on refuse a word of over `widest` bits. Unsigned numbers tell no width, so keep the expected one."""
        if (self.signal.columns[0].radix or self.radix) is not Radix.UNSIGNED:
            self.width = widest
        self._is_width_settled = True

    def bits(self, row: DumpRow) -> str:
        try:
            bits = "".join([self._column_bits(column, row.cells[column.number]) for column in self.signal.columns])
        except InputError as error:
            raise InputError(f"{self._table.where(row.place)}: {self.signal}: {error}") from None
        if self.signal.shift is None:
            return bits
        bits = bits.zfill(self.width)
        return bits[len(bits) - self.width : len(bits) - self.signal.shift]

    def column_width(self, column: DumpColumn) -> int:
        return column.width or self.width

    def _column_bits(self, column: DumpColumn, cell: str) -> str:
        width = self.column_width(column)
        if width == 1 and (column.width or self.signal.shift is None):
            return level_of(cell)
        is_exact = column.width is not None or self._is_width_settled
        return bits_of(cell, column.radix or self.radix, width, is_exact)


def settle_radix(
    table: DumpTable, readers: Sequence[SignalReader], head: Sequence[DumpRow], options: DumpOptions, is_signed: bool
) -> str:
    """Give the readers the radix of their columns that state none, and return what to call their radix.

    It is that of the option, or else the one that the words in the `head` rows prove.
    """
    columns = [(column, reader.column_width(column)) for reader in readers for column in reader.signal.columns]
    stated = {column.radix for column, width in columns if column.radix and width > 1}
    open_columns = [(column, width) for column, width in columns if column.radix is None and width > 1]
    cells = {row.cells[column.number] for column, _ in open_columns for row in head}
    words = bare_words(cells)

    if stated and not open_columns:
        _warn_if_overruled(table, stated, options)
        return _radix_names(stated)
    if not words:  # single bits, or cells that each state their radix
        is_marked = any(states_radix(cell) for cell in cells)
        radix = None if is_marked else options.radix or Radix.BIN
    else:
        width = max(width for _, width in open_columns)
        radix = options.radix or proven_radix(words, width, table.usually_decimal)
        if radix is None:
            names = ", ".join(str(reader.signal) for reader in readers)
            examples = ", ".join(word[:40] for word in sorted(words, reverse=True)[:3])
            raise InputError(
                f"{table.path} states no radix for {names}, and words like {examples} do not prove that it is binary, "
                f"hex or decimal: {options.radix_advice}"
            )
        if radix is Radix.DECIMAL:
            # A dump that is wrongly taken as unsigned cannot match. An input would just give wrong results.
            is_unsigned = is_signed and not options.is_input and shows_unsigned(words, width)
            radix = Radix.UNSIGNED if is_unsigned else Radix.SIGNED
    for reader in readers:
        reader.radix = radix
    return _radix_names(stated | {radix}) if radix else "the radix that each cell states"


def _warn_if_overruled(table: DumpTable, stated: set[Radix], options: DumpOptions) -> None:
    if options.radix and options.radix not in stated and Radix.DECIMAL not in stated:
        message = f"{table.path} states that its radix is {_radix_names(stated)}, so {options.prefix}-radix is not used"
        warnings.warn(message, DesignWarning, stacklevel=2)


def _radix_names(radixes: Iterable[Radix]) -> str:
    return " and ".join(sorted(radix.value for radix in radixes))
