"""Which signals of a dump make up a stream. An option says so, or else their names do."""

import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NoReturn

from refmodel.cores.common.port import Port
from refmodel.errors import DesignWarning, InputError, require
from refmodel.readers.column_names import words_of
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.signals import DumpSignal, named, outermost, signals_of
from refmodel.run.dumps.table import DumpTable

_LISTED_SIGNALS = 40
_OTHER_LANE_NAMES = {"re": "i", "real": "i", "im": "q", "imag": "q"}
_HANDSHAKE_WORDS = {"tvalid": ("tvalid", "valid", "vld"), "tready": ("tready", "ready", "rdy")}
_ENABLE_WORDS = {"en", "ena", "enable", "ce", "we", "dv", "stb", "strobe", "ok"}
_CORE_STREAM = re.compile(r"(?:^|_)(?P<stream>[sm]\d*_axis\w*)_t[a-z]+$")
_DATA_WORD = re.compile(r"t?data")
_PLAIN_CLOCK = re.compile(r"a?clk|clock")
_CLOCK = re.compile(r".*(?:clk|clock)(?:_?(?:i|in|\d+(?:m|mhz)?))?")
_RESET = re.compile(r"(?:i_|sys_|tb_)?(?P<not>n)?[as]?(?:rst|reset)(?P<low>_?n|_b)?(?:_?i)?")
_NO_DATA = re.compile(r".*(?:valid|vld|ready|rdy|last|user|keep)|time|cycle")


@dataclass(frozen=True)
class StreamSignals:
    """The signals that were chosen. Any but `data` may be missing."""

    data: tuple[DumpSignal, ...]
    """The highest first, as is `user`."""
    user: tuple[DumpSignal, ...]
    marks: dict[str, DumpSignal]
    """Those of the port's marks that have a signal of their own."""
    valid: DumpSignal | None
    ready: DumpSignal | None
    clock: DumpSignal | None
    reset: DumpSignal | None
    reset_level: str

    @property
    def column_numbers(self) -> set[int]:
        """Of all that is read."""
        signals = (*self.data, *self.user, *self.marks.values(), self.valid, self.ready, self.clock, self.reset)
        return {number for signal in signals if signal for number in signal.net}


def choose_signals(table: DumpTable, port: Port, options: DumpOptions) -> StreamSignals:
    """Find the stream. Where the names leave a doubt, the error lists the signals and the option that picks them."""
    chooser = _Chooser(table, port, options)
    valid = chooser.handshake("tvalid")
    clock = chooser.clock()
    if valid is None:
        chooser.warn_of_unused_bits("tvalid", "every clock is taken as a beat")
    if clock is None and table.holds_changes:
        chooser.warn_of_unused_bits("clk", "every change is taken as a clock")
    reset, reset_level = chooser.reset()
    marks = {name: chooser.bit(name, chooser.beside_data([name]), bits) for name, bits in port.mark_widths.items()}
    return StreamSignals(
        data=chooser.data,
        user=chooser.user(),
        marks={name: signal for name, signal in marks.items() if signal},
        valid=valid,
        ready=chooser.handshake("tready", valid),
        clock=clock,
        reset=reset,
        reset_level=reset_level,
    )


def names_a_stream(name: str) -> bool:
    """Whether a column's name is that of a tdata, a tuser or a handshake."""
    handshake_words = {word for words in _HANDSHAKE_WORDS.values() for word in words}
    return not handshake_words.union(["tdata", "tuser"]).isdisjoint(words_of(name))


def names_an_enable(name: str) -> bool:
    """Whether a column's name is one that some benches give their tvalid, and others something else."""
    return not _ENABLE_WORDS.isdisjoint(words_of(name))


def names_no_data(name: str) -> bool:
    """Whether a name is that of a clock, a reset, a flag or the time."""
    return any(pattern.fullmatch(name.lower()) for pattern in (_CLOCK, _RESET, _NO_DATA))


class _Chooser:
    """Settles tdata first, and then looks for each other signal beside it."""

    def __init__(self, table: DumpTable, port: Port, options: DumpOptions) -> None:
        self._table = table
        self._port = port
        self._options = options
        self._signals = signals_of(table.columns)
        self.data: tuple[DumpSignal, ...] = ()
        self.data = self._given("tdata") or self._find_data()

    def handshake(self, role: str, valid: DumpSignal | None = None) -> DumpSignal | None:
        """tvalid or tready. To miss one would make beats of idle clocks, so a signal that may be it is reported."""
        words = _HANDSHAKE_WORDS[role]
        candidates = self.beside_data(words)
        if valid and not candidates and "valid" in valid.stem:
            candidates = self._nearby([valid.stem.replace("valid", "ready")])
        signal = self.bit(role, candidates)
        if signal or role in self._options.signals:
            return signal

        strays = [each for each in self._signals if self._may_be_ours(each, words)]
        if strays:
            problem = f"cannot tell whether {self._listed(strays)} is the {role} of {self._listed(self.data)}"
            message = f"{self._table.path}: {problem}: {self._advice(role)}, or {role}=none"
            require(role == "tready", message)
            warnings.warn(message, DesignWarning, stacklevel=2)
        return None

    def warn_of_unused_bits(self, role: str, consequence: str) -> None:
        """A role has found no signal. Tell of those that might have it under a name that says nothing."""
        if role in self._options.signals:
            return
        used = {signal.net for given in self._options.signals for signal in self._given(given)}
        used.update(signal.net for signal in self.data)
        unused = [
            signal
            for signal in self._signals
            if self._may_be_a_strobe(signal)
            if signal.net not in used and self._is_around_data(signal) and not self._is_explained(signal)
        ]
        if unused:
            advice = f"If {self._listed(unused, ' or ')} is that, {self._advice(role)}; if not, {role}=none"
            message = f"{self._table.path} has no {role} that its name shows, so {consequence}. {advice}"
            warnings.warn(message, DesignWarning, stacklevel=2)

    def user(self) -> tuple[DumpSignal, ...]:
        """tuser, if the run needs anything in it."""
        selector = self._port.selector
        has_choices = selector is not None and selector.choices != 1
        selects = self._options.is_input and (has_choices or self._port.carries_snr)
        signals = self._given("tuser")
        if "tuser" not in self._options.signals:
            signals = tuple(self.beside_data(["tuser"])[:1])
        return signals if selects or self._port.marks else ()

    def clock(self) -> DumpSignal | None:
        clocks = self._nearest([signal for signal in self._one_bit_signals() if _CLOCK.fullmatch(signal.leaf)])
        own = [signal for signal in clocks if signal.leaf.startswith(f"{self._options.stream}_")]
        plain = [signal for signal in clocks if _PLAIN_CLOCK.fullmatch(signal.leaf)]
        candidates = own or plain or clocks
        if not self._table.holds_changes:  # its rows are clocks already, so a doubt is no obstacle
            candidates = candidates[:1]
        return self.bit("clk", candidates)

    def reset(self) -> tuple[DumpSignal | None, str]:
        """The reset, and the level at which it acts."""
        for role, level in (("rst", "1"), ("rst_n", "0")):
            if role in self._options.signals:
                return self.bit(role, []), level
        around = [signal for signal in self._one_bit_signals() if self._is_around_data(signal)]
        for signal in sorted(around, key=lambda signal: -len(signal.scope)):
            if match := _RESET.fullmatch(signal.leaf):
                return signal, "0" if match["not"] or match["low"] else "1"
        return None, "1"

    def bit(self, role: str, candidates: Sequence[DumpSignal], bits: int = 1) -> DumpSignal | None:
        """The signal of so many bits that is given for a role, or else the only one among the candidates."""
        if role in self._options.signals:
            candidates = self._given(role)
        if not candidates:
            return None
        signal = outermost(candidates) or self._refuse(role, "has several signals that may be", candidates)
        problem = f"{role} is {'one bit' if bits == 1 else f'{bits} bits'}, but {signal} has {signal.width}"
        require(signal.width in (bits, None), f"{self._table.path}: {problem}: {self._advice(role, 'NAME[BIT]')}")
        return signal

    def beside_data(self, words: Sequence[str]) -> list[DumpSignal]:
        """The signals that are named like tdata, but with one of these words: `out_valid` beside `out_data`."""
        lowest = self.data[-1]
        for own_name in (lowest.leaf, lowest.stem):
            pattern = _DATA_WORD.sub("*", own_name) if "data" in own_name else self._lane_pattern(lowest)[0]
            found = self._nearby([pattern.replace("*", word) for word in words]) if "*" in pattern else []
            if found:
                return found
        if lowest.stem.endswith("tdata"):
            return []
        return self._nearby([f"{self._options.stream}_{word}" for word in words]) or self._nearby(words)

    def _given(self, role: str) -> tuple[DumpSignal, ...]:
        return tuple(self._named(role, name) for name in self._options.signals.get(role, ()))

    def _named(self, role: str, name: str) -> DumpSignal:
        found = named(self._signals, name)
        if not found:
            self._refuse(role, f"has no signal '{name}' for", self._signals)
        if self.data:
            found = [signal for signal in found if signal.scope == self.data[-1].scope] or found
        return outermost(found) or self._refuse(role, f"has several signals '{name}' for", found)

    def _find_data(self) -> tuple[DumpSignal, ...]:
        """By the port's own name if possible. Failing that, by other names, if they account for every signal."""
        port_name = f"{self._options.stream}_tdata"
        exact = [signal for signal in self._signals if signal.stem == port_name]
        ending = exact or [signal for signal in self._signals if signal.stem.endswith(f"_{port_name}")]
        if ending:
            return (outermost(ending) or self._refuse("tdata", "has several signals that may be", ending),)

        if not self._options.shares_file:
            unexplained = [signal for signal in self._signals if not self._is_explained(signal)]
            if lanes := self._lanes_among(unexplained):
                return lanes
            if self._table.data_names:
                return tuple(self._named("tdata", name) for name in self._table.data_names)
            only = outermost(unexplained) if len({signal.leaf for signal in unexplained}) == 1 else None
            if only and not self._lane_pattern(only)[1]:  # one lane of several is not all of tdata
                return (only,)
        self._refuse("tdata", f"has no signal that ends in {port_name}, for", self._signals)

    def _is_explained(self, signal: DumpSignal) -> bool:
        """Whether a signal's name tells what it is, and that is not this stream's data."""
        is_other_stream = _CORE_STREAM.search(signal.stem) and len(self._signals) > 1
        return bool(names_no_data(signal.stem) or is_other_stream or signal.leaf in self._port.marks)

    def _lanes_among(self, buses: Sequence[DumpSignal]) -> tuple[DumpSignal, ...]:
        """The buses as lanes, the highest first, if they are just that, like `out_re` and `out_im`."""
        by_lane: dict[str, list[DumpSignal]] = defaultdict(list)
        patterns = set()
        for signal in buses:
            pattern, lane = self._lane_pattern(signal)
            patterns.add(pattern)
            by_lane[lane].append(signal)
        lanes = [outermost(by_lane[lane]) for lane in reversed(self._port.lane_names)]
        if len(patterns) != 1 or not all(lanes):
            return ()
        return tuple(filter(None, lanes))

    def _lane_pattern(self, signal: DumpSignal) -> tuple[str, str]:
        """`out_re` -> `out_*` and `i`. The lane is empty if no word of the name stands for one."""
        words = signal.leaf.split("_")
        for index in (-1, 0):
            lane = _OTHER_LANE_NAMES.get(words[index], words[index])
            if lane in self._port.lane_names:
                words[index] = "*"
                return "_".join(words), lane
        return signal.leaf, ""

    def _nearby(self, names: Sequence[str]) -> list[DumpSignal]:
        """The signals of these names that are nearest to tdata. A scope with a tdata of its own is another stream's."""
        own = self.data[-1]
        taken = {signal.scope for signal in self._signals if signal.leaf == own.leaf and signal.net != own.net}
        taken.discard(own.scope)
        free = [signal for signal in self._signals if signal.scope not in taken]
        by_leaf = [signal for signal in free if signal.leaf in names]
        return self._nearest(by_leaf or [signal for signal in free if signal.stem in names])

    def _nearest(self, signals: Sequence[DumpSignal]) -> list[DumpSignal]:
        """Those in the scope of tdata, else in the nearest scope around it, else all."""
        around = [signal for signal in signals if self._is_around_data(signal)]
        depth = max((len(signal.scope) for signal in around), default=0)
        return [signal for signal in around if len(signal.scope) == depth] or list(signals)

    def _is_around_data(self, signal: DumpSignal) -> bool:
        return self.data[-1].scope[: len(signal.scope)] == signal.scope

    def _one_bit_signals(self) -> list[DumpSignal]:
        return [signal for signal in self._signals if signal.width in (1, None)]

    def _may_be_a_strobe(self, signal: DumpSignal) -> bool:
        if signal.width is not None:
            return signal.width == 1
        return self._table.holds_changes or names_an_enable(signal.leaf)

    def _may_be_ours(self, signal: DumpSignal, words: Sequence[str]) -> bool:
        """Whether a signal has one of the words in its name, and is not plainly another stream's."""
        if not any(word in signal.stem for word in words):
            return False
        if self._table.holds_changes and signal.scope != self.data[-1].scope:
            return False
        match = _CORE_STREAM.search(signal.stem)
        return not match or match["stream"] in self.data[-1].stem or match["stream"] == self._options.stream

    def _advice(self, role: str, value: str = "NAME") -> str:
        return f"pass {self._options.signal_option} {role}={value}"

    def _listed(self, signals: Sequence[DumpSignal], separator: str = ", ") -> str:
        """The outermost first."""
        ordered = sorted(signals, key=lambda signal: len(signal.scope))
        names = [str(signal)[:200] for signal in ordered[:_LISTED_SIGNALS]]
        if len(ordered) > _LISTED_SIGNALS:
            names.append(f"and {len(ordered) - _LISTED_SIGNALS:,} more")
        return separator.join(names)

    def _refuse(self, role: str, problem: str, signals: Sequence[DumpSignal]) -> NoReturn:
        advice = self._advice(role)
        if role == "tdata":
            advice += f", or several names with commas, the highest first ({','.join(reversed(self._port.lane_names))})"
        listed = self._listed(signals, "\n  ")
        raise InputError(f"{self._table.path} {problem} {role}: {advice}. Choose from:\n  {listed}")
