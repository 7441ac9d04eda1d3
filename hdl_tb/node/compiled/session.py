"""One start of the node, in which a processor, a channel and the cores around it act at random times."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from hdl_tb.node.channel import DELAY, Path
from hdl_tb.node.compiled.board import Board
from hdl_tb.node.compiled.bus import WHOLE_WORD
from hdl_tb.node.compiled.fec_core import FRAMING_FAULTS
from hdl_tb.node.compiled.log import Log
from hdl_tb.node.compiled.plans import Plan
from refmodel.cores.node.registers import ADDRESS_BITS, REGISTER_BITS, REGISTERS, Access, register
from refmodel.fixed.table import pack
from refmodel.stream.words import WORD

_STEPS_A_BLOCK = 4
"""The fewest, in the mean, in the time of a code word or of an OFDM symbol."""
_ANSWERS_BETWEEN_FAULTS = 7
_SCATTERED_TARGETS = 3
_MOST_LATENCY_SYMBOLS = 60
_LONG_LOSS_FRAMES = 40
"""More than the node keeps tags for."""
_OFFSETS = [each.offset for each in REGISTERS]
_CONTROL = {field.name: field.mask for field in register("control").fields}


class Session:
    """`run` goes through a plan. The other public methods are its actions."""

    def __init__(self, board: Board, plan: Plan, rng: np.random.Generator) -> None:
        self.board = board
        self.bus = board.bus
        self.plan = plan
        self.rng = rng
        self.node = board.node
        self._share = plan.strobe_share * self.node.most_samples_a_clock
        ofdm = self.node.spec.ofdm
        self._symbol_clocks = (ofdm.prefix + ofdm.fft_size) / self._share
        self._block_clocks = self.node.spec.code_word_samples / self._share
        self._control = sum(_CONTROL[name] for name in ("run", *plan.control))
        self._has_data = plan.blocks_of_zeros is None
        self._slips_until = 0.0
        self._undoing: list[tuple[float, Callable[[], None]]] = []

    def run(self) -> Log:
        """The node is stopped before and after it."""
        board = self.board
        started = self._start()
        end = started + self.plan.symbols * self._symbol_clocks
        longest_step = max(round(2 * min(self._symbol_clocks, self._block_clocks) / _STEPS_A_BLOCK), 2)
        while board.compiled.clock < end:
            clocks = int(self.rng.integers(1, longest_step))
            for action, rate in self.plan.actions.items():
                if self.rng.random() < rate * clocks / self._symbol_clocks:
                    getattr(self, action)()
            self._undo(board.compiled.clock)
            self._keep_busy()
            board.run(clocks)

        if self.plan.ending == "reset" and self.plan.ends_with_a_frame_on:
            self._await_a_frames_end(self.plan.ends_with_a_frame_on, longest_step)
        if self.plan.ending == "settle":
            self._settle(longest_step // 2)
        if self.plan.ending != "reset":
            board.finish_writes()
            board.compiled.calls.tb_watch_handshakes(False)
            self.bus.write("control", 0)
            board.finish_writes()
        return board.take_log(started, has_settled=self.plan.ending == "settle")

    def _start(self) -> int:
        board, sizes = self.board, self.node.sizes
        board.set_strobes(self._share)
        board.set_paths(board.channel.paths)
        board.set_channel()
        board.miss_strobes(0, 0)
        for driver in (board.data, board.estimates, *board.sinks.values()):
            driver.pause(self.plan.pause_share)
        for core, words in zip(
            board.cores.values(), (max(sizes.encoded.lengths), max(sizes.decoded.lengths)), strict=False
        ):
            core.source.pause(self.plan.pause_share)
            core.pause_share = self.plan.pause_share
            core.most_beats = self.plan.frames_in_a_core * words
            core.tied_tlast = self.plan.tied_tlast
            core.frames_to_gather = self.plan.frames_to_gather
            core.latency = round(self.plan.latency_blocks * self._block_clocks)
        self.bus.write("timing", DELAY)
        self.bus.write("noise", max(board.channel.noise_level >> self.node.noise_shift, 1))
        for action in self.plan.first_actions:
            getattr(self, action)()
        self.bus.write("control", self._control)
        board.finish_writes()
        self._offer_estimates(board.channel.estimates(DELAY))
        for _ in range(self.plan.blocks_of_zeros or 0):
            board.data.queue([0], [0], [True])
        return self.bus.writes[-1].clock

    def _await_a_frames_end(self, stream: str, step_clocks: int) -> None:
        board = self.board
        deadline = board.compiled.clock + _MOST_LATENCY_SYMBOLS * self._symbol_clocks
        while not board.seen(stream) and board.compiled.clock < deadline:
            self._keep_busy()
            board.run(step_clocks)
        board.run_until_a_frame_ends(stream, round(2 * max(self._symbol_clocks, self._block_clocks)))

    def _settle(self, step_clocks: int) -> None:
        """Let the data run out. Then stop the converters, and wait until the node has given all that it can."""
        board = self.board
        self._undo(np.inf)
        for core in board.cores.values():
            core.latency = core.frames_to_gather = 0
        board.data.queue([0], [0], [True])
        board.run_until_still(["s_axis_data", "to_encoder", "from_encoder", "data_labels"], step_clocks)
        assert not board.data.queued, "the node takes no more data"
        symbols_that_wait = self.node.sizes.label_depth / self.node.spec.grid.data
        for _ in range(math.ceil(symbols_that_wait * self._symbol_clocks / step_clocks)):
            board.run(step_clocks)
        board.set_strobes(0)
        board.run_until_still(
            ["s_axis_estimates", "to_decoder", "from_decoder", "m_axis_data", "records", "m_axis_targets"], step_clocks
        )

    def _for_a_while(self, most_symbols: float, undo: Callable[[], None]) -> None:
        self._undoing.append(
            (self.board.compiled.clock + self.rng.uniform(0, most_symbols) * self._symbol_clocks, undo)
        )

    def _undo(self, now: float) -> None:
        due = [undo for clock, undo in self._undoing if clock <= now]
        self._undoing = [(clock, undo) for clock, undo in self._undoing if clock > now]
        for undo in due:
            undo()

    def _blocks_to_symbols(self, blocks: int) -> float:
        return blocks * max(self._block_clocks / self._symbol_clocks, 1)

    # What goes on all the time

    def _keep_busy(self) -> None:
        rng = self.rng
        room = max(map(self.node.sizes.block_words, range(len(self.node.design.profiles))))
        while self._has_data and self.board.data.queued < 2 * room * max(self._symbol_clocks / self._block_clocks, 1):
            count = int(rng.integers(1, 3 * room + 1))
            words = rng.choice(
                [np.zeros(count, int), np.full(count, WORD.max), *rng.integers(0, WORD.max + 1, (2, count))]
            )
            last = np.arange(count) == (count - 1 if rng.random() < 0.3 else count)
            self.board.data.queue(words.tolist(), rng.integers(0, 2, count).tolist(), last.tolist())

        while self.bus.reads_under_way < 3:
            offsets = [register("errors").offset, int(rng.choice(_OFFSETS)), int(rng.integers(1 << ADDRESS_BITS))]
            self.bus.read_at(int(rng.choice(offsets, p=[0.5, 0.4, 0.1])))
        for _ in range(2 - self.bus.writes_under_way):
            self._write_to_no_effect_or_clear()

    def _write_to_no_effect_or_clear(self) -> None:
        rng = self.rng
        value = int(rng.integers(1 << REGISTER_BITS))
        offset = int(rng.integers(1 << ADDRESS_BITS))
        is_a_setting = any(each.offset // 4 == offset // 4 and each.access is Access.SETTING for each in REGISTERS)
        if rng.random() < 0.3:
            self.bus.write("errors", value)
        elif rng.random() < 0.3:
            self.bus.write_at(int(rng.choice(_OFFSETS)), value, strobes=int(rng.integers(WHOLE_WORD)))
        elif not is_a_setting:
            self.bus.write_at(offset, value)

    # The processor

    def write_profile(self) -> None:
        """Now and then past the last."""
        self.bus.write("profile", self._any_profile())

    def write_far_profile(self) -> None:
        """Likewise."""
        self.bus.write("far_profile", self._any_profile())

    def _any_profile(self) -> int:
        profiles = len(self.node.design.profiles)
        return int(self.rng.integers(profiles) if self.rng.random() < 0.9 else profiles << self.rng.integers(28))

    def write_far_end(self) -> None:
        """It has no effect before the next start."""
        self._toggle("far_end")

    def write_decoder_flags(self) -> None:
        """Either way."""
        self._toggle("decoder_flags")

    def mute(self) -> None:
        """For a symbol or two."""
        self._toggle("mute")
        self._for_a_while(2, lambda: self._toggle("mute"))

    def _toggle(self, bit: str) -> None:
        self._control ^= _CONTROL[bit]
        self.bus.write("control", self._control)

    def write_noise(self) -> None:
        """The design's own, or from a quarter to four times the true level."""
        level = self.board.channel.noise_level * 4 ** self.rng.uniform(-1, 1) * (self.rng.random() < 0.8)
        self.bus.write("noise", min(int(level) >> self.node.noise_shift, (1 << REGISTER_BITS) - 1))

    def write_factor(self) -> None:
        """The design's own, or one that lists noise too. A map's scale is one over its factor."""
        self._lower_a_threshold(self.rng.uniform(1.5, 6) * (self.rng.random() < 0.9))

    def toggle_factor(self) -> None:
        """Among three values, for which the model then need run only once each."""
        self._lower_a_threshold(self.rng.choice([0, 6, 0.001]))

    def _lower_a_threshold(self, lower: float) -> None:
        """By this factor, or with 0 back to the design's own."""
        design = self.node.design
        if design.map_cfar:
            self.bus.write("cfar_factor", math.ceil(design.map_cfar.scale * lower))
        else:
            own = {"cfar_factor": design.cfar.factors[0], "cfar_edge_factor": design.cfar.edge_factors[0]}
            name = self.rng.choice(list(own))
            self.bus.write(name, int(own[name] / lower) if lower else 0)

    def move_timing(self) -> None:
        """By a little, with its estimates; or far away, and then back."""
        ofdm = self.node.spec.ofdm
        if self.rng.random() < 0.6:
            timing = DELAY - int(self.rng.integers(self.board.channel.most_early + 1))
            self.bus.write("timing", timing)
            self._offer_estimates(self.board.channel.estimates(timing))
        elif ofdm.prefix:
            self.bus.write("timing", int(self.rng.integers(DELAY + 6 * ofdm.prefix)))
            self._for_a_while(4, lambda: self.bus.write("timing", DELAY))

    def write_any_timing(self) -> None:
        """For good, and often at either end of its range."""
        latest = self.node.register_limits["timing"]
        self.bus.write("timing", int(self.rng.choice([0, 1, latest, int(self.rng.integers(latest))])))

    def leap_to_the_latest_timing(self) -> None:
        """The most labels then wait for their subcarriers."""
        self.bus.write("timing", (1 << REGISTER_BITS) - 1)
        self._for_a_while(30, lambda: self.bus.write("timing", DELAY))

    def send_estimates(self) -> None:
        """Several sets at once, each a little different. Some are too short or too long."""
        right = self.board.channel.estimates(DELAY)
        for _ in range(self.rng.integers(1, 6)):
            length = len(right) + self.rng.choice([0, 0, 0, 0, -1, 1, 1 - len(right), len(right) // 2])
            self._offer_estimates(np.resize(right, (length, 2)) + self.rng.integers(-40, 41, (length, 2)))
        self._offer_estimates(right)

    def _offer_estimates(self, codes: np.ndarray) -> None:
        fmt = self.node.ports["s_axis_estimates"].format
        last = np.arange(len(codes)) == len(codes) - 1
        self.board.estimates.queue(pack(codes.clip(fmt.min, fmt.max), fmt.width), [0] * len(codes), last.tolist())

    # The streams

    def starve(self) -> None:
        """The user has no data."""
        self._has_data = False
        self._for_a_while(self._blocks_to_symbols(60), lambda: setattr(self, "_has_data", True))

    def stop_a_sink(self) -> None:
        """For long enough to fill its queue, as a rule."""
        sink = self.board.sinks[self.rng.choice(list(self.board.sinks))]
        sink.pause(self.rng.choice([1, 1, 0.97]))
        self._for_a_while(self._blocks_to_symbols(60), lambda: sink.pause(self.plan.pause_share))

    def stutter(self) -> None:
        """Any one stream pauses more, or not at all, for a short while."""
        board = self.board
        drivers = [board.data, board.estimates, *board.sinks.values(), *(core.source for core in board.cores.values())]
        driver = drivers[self.rng.integers(len(drivers))]
        if driver.pause_share == self.plan.pause_share:
            driver.pause(self.rng.choice([0, 0.6, 0.9, 1]))
            self._for_a_while(2, lambda: driver.pause(self.plan.pause_share))

    def stop_a_core(self) -> None:
        """Its answers wait."""
        self._hold_answers(most_blocks=15)

    def choke_a_core(self) -> None:
        """It takes nothing. Ahead of the decoder, code words are then dropped."""
        if self.board.cores:
            core = self.board.cores[self.rng.choice(["encoder", "decoder", "decoder"])]
            core.pause_share = 1
            self._for_a_while(self._blocks_to_symbols(12), lambda: setattr(core, "pause_share", self.plan.pause_share))

    def delay_a_core(self) -> None:
        """Likewise, at times for more frames than the node keeps tags for."""
        self._hold_answers(most_blocks=2 * _LONG_LOSS_FRAMES)

    def _hold_answers(self, most_blocks: int) -> None:
        """Not the first. Until then the node cannot know how the core ends its frames, and which of them are lost."""
        name = self.rng.choice(["encoder", "decoder"])
        if self.board.cores and self.board.seen(f"from_{name}"):
            source = self.board.cores[name].source
            source.pause(1)
            self._for_a_while(self._blocks_to_symbols(most_blocks), lambda: source.pause(self.plan.pause_share))

    def spoil_the_encoder(self) -> None:
        """One fault."""
        self._spoil("encoder", [self.rng.choice(self.plan.faults)])

    def spoil_the_decoder(self) -> None:
        """One fault."""
        self._spoil("decoder", [self.rng.choice(self.plan.faults)])

    def lose_many_frames(self) -> None:
        """As a core does that is held in reset. A stored node whose blocks have no mark cannot get over that."""
        if self.node.sizes.node.check_words:
            self._spoil(self.rng.choice(["encoder", "decoder"]), ["lose a frame"] * _LONG_LOSS_FRAMES)

    def lose_the_first_frames(self) -> None:
        """Both cores leave their reset late."""
        if self.node.sizes.node.check_words:
            for core in self.board.cores.values():
                core.faults += ["lose a frame"] * _LONG_LOSS_FRAMES

    def _spoil(self, name: str, faults: list[str]) -> None:
        """Faults in the framing lie so far apart that the node's recovery from each can be judged."""
        core = self.board.cores.get(name)
        if core is None or core.faults or len(core.answers) < _ANSWERS_BETWEEN_FAULTS:
            return
        may_crowd = not set(self.plan.faults) & set(FRAMING_FAULTS)
        if may_crowd or not any(each.fault for each in core.answers[-_ANSWERS_BETWEEN_FAULTS:]):
            core.faults += faults

    # The air

    def drown(self) -> None:
        """In noise that no decoder gets through, or that it just may."""
        self.board.set_channel(noise_gain=self.rng.uniform(2.5, 8))
        self._for_a_while(self._blocks_to_symbols(6), self.board.set_channel)

    def scatter(self) -> None:
        """Strong targets take the place of the direct path, so that the lists are not empty."""
        spec = self.node.spec
        samples_apart = spec.map_symbol_s * spec.ofdm.sample_rate_hz
        delays = self.rng.choice(spec.geometry.searched_bins[: spec.ofdm.prefix + 1], _SCATTERED_TARGETS)
        turns = self.rng.choice([-1, 1], len(delays)) * self.rng.uniform(0.15, 0.4, len(delays)) / samples_apart
        self.board.set_paths([Path(DELAY + int(delay), 0.3, each) for delay, each in zip(delays, turns, strict=True)])
        self._for_a_while(60, lambda: self.board.set_paths(self.board.channel.paths))

    def overdrive(self) -> None:
        """The ADC clips."""
        self.board.set_channel(gain=self.rng.choice([3, 30]))
        self._for_a_while(2, self.board.set_channel)

    def hum(self) -> None:
        """A tone takes the signal's place. It stays within the ADC's range, and saturates a subcarrier."""
        self.board.set_channel(gain=0, noise_gain=0, tone=0.99)
        self._for_a_while(8, self.board.set_channel)

    def slip(self) -> None:
        """One converter misses some strobes, up to just past the limit. Later the other misses as many."""
        if self.board.compiled.clock < self._slips_until or not self.board.seen("symbols_sent"):
            return
        count = int(self.rng.choice(self.plan.slips))
        misses = [max(-count, 0), max(count, 0)]
        self.board.miss_strobes(*misses)
        back_at = self.board.compiled.clock + self.rng.uniform(1, 4) * self._symbol_clocks
        self._undoing.append((back_at, partial(self.board.miss_strobes, *reversed(misses))))
        self._slips_until = back_at + 2 * self._symbol_clocks
