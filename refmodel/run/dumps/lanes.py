"""The signals of tdata as a number for each lane: from plain numbers, or from words of bits."""

import contextlib
from collections.abc import Collection, Sequence

import numpy as np

from refmodel.errors import InputError, require
from refmodel.readers.numbers import Number, is_number, may_group_thousands, parse_number
from refmodel.run.dumps.cells import UNDEFINED, SignalGroup, SignalReader
from refmodel.run.dumps.evidence import DIGITS_OR_FLOAT, bare_words, common_length, proven_radix
from refmodel.run.dumps.radix import BITS_IN_DIGIT, Radix, bits_of, is_word, literal_of
from refmodel.run.dumps.table import DumpRow
from refmodel.stream.port import Port

_TYPED_ROWS = 400
"""The first rows, which settle whether numbers are integers, floats or complex."""
_FEWEST_INDICES = 4
_FEWEST_TIMES = 16
"""Fewer integers, or fewer floats, rise in equal steps in many a file that is typed by hand."""


def lanes_of(data: SignalGroup, port: Port, head: Sequence[DumpRow]) -> "NumberLanes | WordLanes":
    """The reader that fits the first beats. Damaged numbers count as numbers, so that the fault is named."""
    cells = data.cells(head)
    given = data.radix or data.options.radix
    may_be_numbers = data.table.is_plain and given not in BITS_IN_DIGIT and all(each.is_open for each in data.readers)
    if may_be_numbers:
        words = bare_words(cells)
        has_radix = given or proven_radix(words, data.readers[0].width, is_plain=True)
        if not all(map(is_word, cells)) or not (has_radix or all(map(DIGITS_OR_FLOAT.fullmatch, words))):
            return NumberLanes(data, port, head)

    # A dump that is wrongly taken as unsigned cannot match. An input would just give wrong results.
    data.settle_radix(head, may_be_unsigned=port.format.signed and not data.options.is_input)
    are_decimals = data.radix is Radix.SIGNED and len(data.readers) == port.lanes and all(map(is_number, cells))
    return NumberLanes(data, port, head) if may_be_numbers and are_decimals else WordLanes(data, port, head)


def _in_turn_advice(data: SignalGroup) -> str:
    return f"Lanes that take turns in one column are read as the format csv, with {data.options.prefix}-header no"


def _is_ramp(values: np.ndarray) -> bool:
    """Whether it lies on a line, but for rounding of up to a tenth of a step."""
    with np.errstate(all="ignore"):
        line, step = np.linspace(values[0], values[-1], len(values), retstep=True)
        return bool(abs(values - line).max() <= abs(step) / 10)


def are_single_lanes(cells: Collection[str], radix: Radix | None, port: Port) -> bool:
    """Whether the port has several lanes, and each word is written too short to hold them all."""
    if port.lanes == 1 or any(literal_of(cell, radix).written_bits >= port.width for cell in cells):
        return False
    widths = []
    for cell in cells:
        with contextlib.suppress(InputError):  # it is named when its row is read
            widths.append(len(bits_of(cell, radix, port.format.width)))
    are_padded_alike = radix in BITS_IN_DIGIT and common_length(cells) > 0
    return are_padded_alike or max(widths, default=0) <= port.format.width


class NumberLanes:
    """A column of numbers for each lane, or one of complex numbers. They are integers if the first rows are."""

    def __init__(self, data: SignalGroup, port: Port, head: Sequence[DumpRow]) -> None:
        self._data = data
        self._type = np.result_type(self._parsed(head[:_TYPED_ROWS]), float if data.options.scale else int)
        is_complex = self._type.kind == "c"
        require(port.is_complex or not is_complex, f"{data.table.path} holds complex numbers, but this stream is real")
        require(
            len(data.readers) * (2 if is_complex else 1) == port.lanes,
            f"{data.table.path}: {data} does not give just {','.join(port.lane_names)}: pick a column for each, the "
            f"highest lane first, by {data.options.signal_option} tdata=NAME,NAME. {_in_turn_advice(data)}",
        )
        require(
            data.options.scale or not may_group_thousands(data.cells(head)),
            f"{data.table.path}: its points may mark thousands: take them out, or pass --scale 1 if they are decimal",
        )
        if self._type.kind == "f" and port.is_complex and "tdata" not in data.options.signals:
            q, i = (reader.signal for reader in data.readers)
            require(
                not self._may_be_a_plot(head[:_TYPED_ROWS]),
                f"{data.table.path}: {i} rises in equal steps, so it may be an index or the time. If it is I, pass "
                f"{data.options.signal_option} 'tdata={q},{i}'",
            )

    def _may_be_a_plot(self, head: Sequence[DumpRow]) -> bool:
        """Whether the columns are like a real signal beside its x axis, and no name says otherwise."""
        x, y = (np.array(self._column(lane, head)) for lane in reversed(self._data.readers))
        is_long_enough = len(x) >= (_FEWEST_TIMES if x.dtype.kind == "f" else _FEWEST_INDICES)
        is_unnamed = self._data.readers[-1].signal.leaf in ("column 1", "x")
        has_floats = np.result_type(x, y).kind == "f"
        return is_unnamed and is_long_enough and has_floats and x[-1] > x[0] and _is_ramp(x) and not _is_ramp(y)

    def values(self, rows: Sequence[DumpRow]) -> np.ndarray:
        """Of shape (beats, lanes). A float after rows of integers is refused, since those were taken as codes."""
        numbers = self._parsed(rows)
        if not np.can_cast(numbers.dtype, self._type):
            is_late = np.array([not np.can_cast(self._parsed([row]).dtype, self._type) for row in rows])
            advice = "write all rows alike, or pass --scale to say what the integers mean"
            self._data.refuse_any(is_late, rows, f"is not written like the first rows: {advice}")
        return numbers.astype(self._type).view(float if self._type.kind == "c" else self._type)

    def _parsed(self, rows: Sequence[DumpRow]) -> np.ndarray:
        return np.column_stack([self._column(lane, rows) for lane in reversed(self._data.readers)])

    def _column(self, lane: SignalReader, rows: Sequence[DumpRow]) -> list[Number]:
        def number(row: DumpRow) -> Number:
            cell = row.cells[lane.signal.net[0]]
            try:
                return parse_number(cell, self._data.table.decimal_comma)
            except InputError as error:
                advice = f". Undefined bits are refused; for another radix, {self._data.options.radix_advice}"
                raise InputError(f"{error}{advice if is_word(cell) else ''}") from None

        return lane.each(rows, number)


class WordLanes:
    """A signal for each lane, of any width, or else signals that side by side are all of tdata."""

    def __init__(self, data: SignalGroup, port: Port, head: Sequence[DumpRow]) -> None:
        self._data = data
        self._port = port
        readers = data.readers
        has_tdatas_width = port.width <= data.width <= port.port_width
        is_one_word = len(readers) == 1 and has_tdatas_width
        self._is_signal_per_lane = len(readers) == port.lanes and not is_one_word
        require(
            self._is_signal_per_lane or has_tdatas_width,
            f"{data.table.path}: {data} has {data.width} bits, but tdata is {port.width}, as {port.lanes} x "
            f"{port.format}: pass {data.options.signal_option} tdata= with a signal for each lane, the highest first. "
            f"A slice like NAME[{port.format.width - 1}:0] is a signal too",
        )
        # The core ignores the padding of an input's tdata. In any other word, those bits may be something else.
        is_tdata = is_one_word and not readers[0].is_open and readers[0].signal.stem.endswith("tdata")
        self._ignores_padding = data.options.is_input and is_tdata
        if "tdata" not in data.options.signals:
            self._refuse_doubts(head)

        for reader in readers:
            if reader.radix is not Radix.UNSIGNED or not self._is_signal_per_lane:  # else the lane tells the sign bit
                reader.widen(head)
        open_lanes = [reader for reader in readers if reader.is_open and len(readers) == port.lanes]
        for reader in open_lanes:
            reader.width = max(each.width for each in open_lanes)
        written = {literal_of(cell, data.radix).written_bits for cell in data.cells(head)}
        are_short = open_lanes and port.format.signed and len(written) == 1 and max(written) < open_lanes[0].width
        self._short_bits = max(written) if are_short else 0
        """Of hex or binary words that all have fewer digits than their lane."""

    def _refuse_doubts(self, head: Sequence[DumpRow]) -> None:
        """Of signals that the user has not named."""
        data, port = self._data, self._port
        option = data.options.signal_option
        for signal in (reader.signal for reader in data.readers if self._is_signal_per_lane):
            require(
                not (signal.indices and 0 < min(signal.indices) <= max(signal.indices) < port.format.width),
                f"{data.table.path}: {signal} may lack a lane's lowest bits. If it is a number of its own, name the "
                f"signals by {option} tdata=",
            )
        if len(data.readers) == 1 and data.readers[0].is_open and port.lanes > 1:
            is_any_number = data.table.is_plain and data.options.is_input and data.radix is Radix.SIGNED
            may_be_a_lane = is_any_number and "data" not in data.readers[0].signal.leaf
            require(
                not may_be_a_lane and not are_single_lanes(data.cells(head), data.radix, port),
                f"{data.table.path}: each {data} may be one lane, or a whole beat of {port.lanes} x {port.format}. For "
                f"whole beats, pass {option} 'tdata={data}'. {_in_turn_advice(data)}",
            )

    def values(self, rows: Sequence[DumpRow]) -> np.ndarray:
        """Codes of shape (beats, lanes)."""
        data = self._data
        lanes = [reader.matrix(rows) for reader in data.readers] if self._is_signal_per_lane else self._cut(rows)
        codes = np.column_stack([data.integers(bits, rows, self._port.format.signed) for bits in reversed(lanes)])
        if short := self._short_bits:
            slices = ",".join(f"{reader.signal.name}[{short - 1}:0]" for reader in data.readers)
            advice = f"state their width, as in {data.options.signal_option} 'tdata={slices}'"
            has_top_bit = (codes >> (short - 1) == 1).any(axis=1)
            data.refuse_any(has_top_bit, rows, f"may be negative in {short} bits, or positive in more: {advice}")
        return codes

    def _cut(self, rows: Sequence[DumpRow]) -> list[np.ndarray]:
        """The bits of each lane, the highest first. Above them there may be zeros, or copies of the sign."""
        port = self._port
        padding, word = np.hsplit(self._data.matrix(rows), [-port.width])
        is_extended = ~padding.any(axis=1) | (port.format.signed & (padding == word[:, :1]).all(axis=1))
        fits = (is_extended | self._ignores_padding) & (word.shape[1] == port.width)
        problem = f"does not fit the {port.width} bits of {port.lanes} x {port.format}"
        self._data.refuse_any(~fits & (word != UNDEFINED).all(axis=1), rows, problem)
        return np.array_split(word, port.lanes, axis=1)
