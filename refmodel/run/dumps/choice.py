"""Which signals of a file make up a stream. An option says so, or else their names do. A doubt is refused."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NoReturn

from refmodel.errors import InputError, listed, require
from refmodel.readers.column_names import role_of
from refmodel.run.dumps import names
from refmodel.run.dumps.options import DumpOptions
from refmodel.run.dumps.signals import DumpSignal, named, outermost, signals_of
from refmodel.run.dumps.table import DumpTable
from refmodel.stream.port import Port

_LISTED_SIGNALS = 40


class StreamSignals:
    """Settles tdata first, and then looks for each other signal beside it. Any but `data` may be missing."""

    def __init__(self, table: DumpTable, port: Port, options: DumpOptions) -> None:
        self._table = table
        self._port = port
        self._options = options
        self._roles = {**table.roles, **options.signals}
        self._signals = signals_of(table)
        self._bits = [signal for signal in self._signals if signal.width in (1, None)]
        self.suspects: dict[DumpSignal, str] = {}
        """Signals that may have a role for which none was found. That matters only if they change."""
        self.data: tuple[DumpSignal, ...] = ()
        """The highest first, as is `user`."""
        self.data = self._given("tdata") or self._find_data()

        stated_period = "".join(self._roles.get("clk", ())) if table.holds_changes else ""
        self.period = table.period
        """The time of one clock, where it stands in for that signal."""
        if re.fullmatch(r"(?=.*[1-9])\d{1,18}(\.\d{1,9})?", stated_period):
            self.period = float(stated_period)
            self._roles["clk"] = ()
        self.valid = self._handshake("tvalid")
        self.ready = self._handshake("tready")
        self.clock = self._find_clock()
        self.reset, self.reset_level = self._find_reset()
        self.gap, self.window = (next(iter(self._nearby([name])), None) for name in ("_gap", "_window"))
        self.user = self._find_user()
        marks = {name: self._only(name, self._beside_data([name]), bits) for name, bits in port.mark_widths.items()}
        self.marks = {name: signal for name, signal in marks.items() if signal}
        """Those of the port's marks that have a signal of their own."""
        self._weigh_unused_bits()

    @property
    def beat_columns(self) -> list[int]:
        """The numbers of the columns that tell a beat."""
        signals = (*self.data, *self.user, *self.marks.values(), self.valid, self.ready, self.reset, self.gap)
        return sorted({number for signal in signals if signal for number in signal.net})

    def doubt(self, role: str, signals: Sequence[DumpSignal]) -> str:
        """The message for signals that may have a role, or not."""
        problem = f"cannot tell whether {_listed(signals, ' or ')} is the {role} of {_listed(self.data, ', ')}"
        return f"{self._table.path}: {problem}: pass {self._options.signal_option} {role}=NAME, or {role}=none"

    def _find_data(self) -> tuple[DumpSignal, ...]:
        """By the port's own name if possible. Failing that, by other names, if they leave no choice."""
        port = self._port
        port_name = f"{self._options.stream}_tdata"
        exact = [signal for signal in self._signals if signal.stem == port_name]
        found = exact or [signal for signal in self._signals if signal.stem.endswith(f"_{port_name}")]
        if not found and not self._options.shares_file:
            unexplained = [signal for signal in self._signals if not self._is_explained(signal)]
            fitting = [signal for signal in unexplained if not names.names_another_quantity(signal.leaf, port)]
            if lanes := self._lanes_among(fitting):
                return lanes
            has_a_lane = any(names.lane_pattern(signal.path[-1], port)[1] for signal in unexplained)
            points = [
                signal
                for signal in fitting
                if self._table.is_plain and role_of(signal.leaf) == "point" and port.is_complex
            ]
            if not has_a_lane and len({signal.leaf for signal in points or unexplained}) == 1:
                found = points or fitting
        if not found:
            self._refuse("tdata", f"has no {port_name}, and does not tell by its names which signal is")
        return (outermost(found) or self._refuse("tdata", "has several signals that may be", found),)

    def _lanes_among(self, signals: Sequence[DumpSignal]) -> tuple[DumpSignal, ...]:
        """A signal for each lane, like `out_im` and `out_re`. Only a plain table may have others beside them."""
        groups: dict[str, dict[str, list[DumpSignal]]] = defaultdict(lambda: defaultdict(list))
        exact = [signal for signal in signals if self._table.is_plain and signal.leaf in self._port.lane_names]
        for signal in exact if len(exact) == self._port.lanes else signals:
            pattern, lane = names.lane_pattern(signal.path[-1], self._port)
            groups[pattern][lane].append(signal)
        whole = [pattern for pattern, lanes in groups.items() if lanes.keys() == set(self._port.lane_names)]
        whole = ["*"] if "*" in whole else whole
        if len(whole) != 1 or (len(groups) > 1 and not self._table.is_plain):
            return ()
        lanes = [groups[whole[0]][lane] for lane in reversed(self._port.lane_names)]
        return tuple(
            outermost(each) or self._refuse("tdata", "has several signals that may be", each) for each in lanes
        )

    def _is_explained(self, signal: DumpSignal) -> bool:
        """Whether a signal's name tells what it is, and that is not this stream's data."""
        is_other_stream = names.CORE_STREAM.search(signal.stem) and len(self._signals) > 1
        return bool(names.names_no_data(signal.stem) or is_other_stream or signal.leaf in self._port.marks)

    def _handshake(self, role: str) -> DumpSignal | None:
        """tvalid or tready. To miss one would make beats of idle clocks."""
        words = names.HANDSHAKE_WORDS[role]
        candidates = self._beside_data(words)
        if role == "tready" and not candidates and self.valid and "valid" in self.valid.stem:
            candidates = self._nearby([self.valid.stem.replace("valid", "ready")])
        if not candidates and role not in self._roles:
            strays = [signal for signal in self._signals if self._may_be_ours(signal, words)]
            require(role == "tready" or not strays, self.doubt(role, strays))
            strays += self._beside_data(["ack", "stall", "accept", "taken"]) if role == "tready" else []
            self._suspect(role, [signal for signal in strays if signal.width in (1, None)])
        return self._only(role, candidates)

    def _may_be_ours(self, signal: DumpSignal, words: Sequence[str]) -> bool:
        """Whether a signal has one of the words in its name, and is not plainly another stream's."""
        is_elsewhere = self._table.holds_changes and not self.period and signal.scope != self.data[-1].scope
        match = names.CORE_STREAM.search(signal.stem)
        is_ours = not match or match["stream"] in self.data[-1].stem or match["stream"] == self._options.stream
        return any(word in signal.stem for word in words) and is_ours and not is_elsewhere

    def _find_clock(self) -> DumpSignal | None:
        clocks = self._nearest([signal for signal in self._bits if names.names_a_clock(signal.leaf)])
        of_the_port = [signal for signal in clocks if signal.leaf.startswith(f"{self._options.stream}_")]
        data_prefix = self.data[-1].leaf.partition("_")[0]
        of_the_data = [signal for signal in clocks if len(data_prefix) > 1 and data_prefix in signal.leaf.split("_")]
        candidates = of_the_port or of_the_data or clocks
        if not self._table.holds_changes:  # its rows are clocks already, so a doubt is no obstacle
            candidates = candidates[:1]
        return self._only("clk", [] if self.period else candidates)

    def _find_reset(self) -> tuple[DumpSignal | None, str]:
        """The reset, and the level at which it acts."""
        for role, level in (("rst", "1"), ("rst_n", "0")):
            if role in self._roles:
                return self._only(role, []), level
        for signal in sorted(filter(self._is_around_data, self._bits), key=lambda signal: -len(signal.scope)):
            if match := names.RESET.fullmatch(signal.leaf):
                return signal, "0" if match["not"] or match["low"] else "1"
        return None, "1"

    def _find_user(self) -> tuple[DumpSignal, ...]:
        """tuser, if the run needs anything in it."""
        port, options = self._port, self._options
        selects = options.is_input and port.selector and port.selector.choices != 1
        if "tuser" in self._roles:
            return self._given("tuser") if port.marks or (options.is_input and port.selector) else ()
        found = tuple(self._beside_data(["tuser"])[:1])
        if selects and not found and not options.is_selected and (columns := self._nearby(["profile", "bank"])):
            raise InputError(f"{self.doubt('tuser', columns)}. Or choose one for all beats, as by --profile")
        return found if selects or port.marks or (options.is_input and port.carries_snr) else ()

    def _weigh_unused_bits(self) -> None:
        """A strobe or a clock may have a name that says nothing."""
        used = {*self.beat_columns, *(self.clock.net if self.clock else ())}
        unused = [
            signal
            for signal in self._bits
            if signal.width or self._table.holds_changes or names.names_an_enable(signal.path[-1])
            if not used.issuperset(signal.net) and self._is_around_data(signal)
            if not self._is_explained(signal) or (signal.width is None and signal.leaf == "keep")
        ]
        if self._table.holds_changes and not (self.clock or self.period or "clk" in self._roles):
            require(not unused, self.doubt("clk", unused))
        if not self.valid and "tvalid" not in self._roles:
            self._suspect("tvalid", unused)

    def _suspect(self, role: str, signals: Sequence[DumpSignal]) -> None:
        """To watch very many would slow every row."""
        require(len(signals) <= _LISTED_SIGNALS, self.doubt(role, signals))
        self.suspects |= dict.fromkeys(signals, role)

    def _only(self, role: str, candidates: Sequence[DumpSignal], bits: int = 1) -> DumpSignal | None:
        """The signal of so many bits that is given for a role, or else the only one among the candidates."""
        candidates = self._given(role) if role in self._roles else candidates
        if not candidates:
            return None
        signal = outermost(candidates) or self._refuse(role, "has several signals that may be", candidates)
        problem = f"{role} is {'one bit' if bits == 1 else f'{bits} bits'}, but {signal} has {signal.width}"
        advice = f"pass {self._options.signal_option} {role}=NAME[BIT]"
        require(signal.width in (bits, None), f"{self._table.path}: {problem}: {advice}")
        return signal

    def _given(self, role: str) -> tuple[DumpSignal, ...]:
        given = []
        for name in self._roles.get(role, ()):
            found = named(self._signals, name) or self._refuse(role, f"has no signal '{name}' for")
            found = [signal for signal in found if self.data and signal.scope == self.data[-1].scope] or found
            given.append(outermost(found) or self._refuse(role, f"has several signals '{name}' for", found))
        return tuple(given)

    def _beside_data(self, words: Sequence[str]) -> list[DumpSignal]:
        """Those named like tdata, but with one of these words: `out_valid` beside `out_data` or `out`."""
        lowest = self.data[-1]
        patterns = [re.sub("t?data", "*", name) for name in (lowest.leaf, lowest.stem)]
        patterns += [names.lane_pattern(lowest.path[-1], self._port)[0], f"{lowest.stem}_*", f"{lowest.stem}*"]
        if not lowest.stem.endswith("tdata") or lowest.stem == "tdata":
            patterns += [f"{self._options.stream}_*", "*"]
        found = (self._nearby([pattern.replace("*", word) for word in words]) for pattern in patterns if "*" in pattern)
        return next(filter(None, found), [])

    def _nearby(self, wanted: Sequence[str]) -> list[DumpSignal]:
        """The signals of these names that are nearest to tdata. A scope with a tdata of its own is another stream's."""
        own = self.data[-1]
        taken = {signal.scope for signal in self._signals if signal.leaf == own.leaf and signal.net != own.net}
        free = [signal for signal in self._signals if signal.scope == own.scope or signal.scope not in taken]
        by_leaf = [signal for signal in free if signal.leaf in wanted]
        return self._nearest(by_leaf or [signal for signal in free if signal.stem in wanted])

    def _nearest(self, signals: Sequence[DumpSignal]) -> list[DumpSignal]:
        """Those in the scope of tdata, else in the nearest scope around it, else all."""
        around = list(filter(self._is_around_data, signals))
        depth = max((len(signal.scope) for signal in around), default=0)
        return [signal for signal in around if len(signal.scope) == depth] or list(signals)

    def _is_around_data(self, signal: DumpSignal) -> bool:
        return self.data[-1].scope[: len(signal.scope)] == signal.scope

    def _refuse(self, role: str, problem: str, signals: Sequence[DumpSignal] = ()) -> NoReturn:
        advice = f"pass {self._options.signal_option} {role}=NAME"
        if role == "tdata" and self._port.lanes > 1:
            advice += f", or several names with commas, the highest first ({','.join(reversed(self._port.lane_names))})"
        choices = _listed(signals or self._signals, "\n  ")
        raise InputError(f"{self._table.path} {problem} {role}: {advice}. Choose from:\n  {choices}")


def _listed(signals: Sequence[DumpSignal], separator: str) -> str:
    """The outermost first."""
    ordered = [str(signal)[:200] for signal in sorted(signals, key=lambda signal: len(signal.scope))]
    return listed(ordered, separator, _LISTED_SIGNALS)
