"""A long run of the node, in which all goes wrong that it must get over. The processor's part, step by step."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from hdl_tb.node.board import Board
from hdl_tb.node.channel import DELAY, SimulatedChannel
from hdl_tb.node.codes import is_for_ldpc, spoiled
from refmodel.stream.beats import Beats
from refmodel.stream.words import WORD, from_words, to_words

LEAST_SYMBOLS = 100
_BLOCKS_UNDER_WAY = 32
"""More than a transmitter or a receiver holds, with its FEC core."""
_MOST_SYMBOLS_FOR_A_SET = 32
"""It may have to wait until the subcarriers of every planned window have come."""
_SHARE_OF_SHORT_BLOCKS = 0.1
_HARMLESS = {"clipped", "overdriven"}
"""Errors that depend on the design's levels. The model tells whether they are due."""


@dataclass
class EventLog:
    """What the processor did. A key is the number of the first window that sees the value."""

    words: list[Beats] = field(default_factory=list)
    profiles: list[int] = field(default_factory=lambda: [0])
    timings: dict[int, int] = field(default_factory=dict)
    estimates: list[np.ndarray] = field(default_factory=list)
    noise: dict[int, int] = field(default_factory=dict)
    factors: tuple[int, int] = (0, 0)
    factors_from: int = 0
    spoiled_word: int | None = None
    """Which of the decoder's answers had a wrong bit."""


class SoakTest:
    """Each public method is one part of the run. They check what can be seen at once, in the registers."""

    def __init__(self, board: Board, channel: SimulatedChannel, rng: np.random.Generator) -> None:
        self.board = board
        self.channel = channel
        self.rng = rng
        self.design = board.node.design
        self.log = EventLog()
        self.has_data = False
        self._source = board.harness.sources["s_axis_data"]
        self._taken: list[Beats] = []

    async def start(self) -> None:
        """With no data yet, the node sends idle symbols."""
        board = self.board
        board.stall_at_random()
        self._offer_estimates(DELAY)
        await board.write("timing", DELAY)
        self.log.timings[0] = DELAY
        await self._set_noise(self.channel.noise_level)
        await board.set_control("run")
        await self._symbols(4)

    async def work(self) -> None:
        """Data at the full rate, with stalls, timing steps and new profiles. Not a symbol is idle, and nothing lost."""
        board = self.board
        board.awaited = "data at the full rate"
        await self._resume()
        before = await board.counters()
        early = self.channel.most_early
        for turn, timing in enumerate([DELAY - early, DELAY - early // 2, DELAY], start=1):
            self.log.profiles.append(turn % len(self.design.profiles))
            await board.write("profile", self.log.profiles[-1])
            await self._step_timing(timing)
            await self._blocks(8)
        after = await board.counters()
        assert after["symbols_idle"] == before["symbols_idle"], "a symbol was idle although data was there"
        errors = await board.errors() - _HARMLESS
        if not is_for_ldpc(self.design):
            errors.discard("bad_block")  # the stand-in lets some noise through, and the model tells where
        assert not errors, f"these errors are set: {sorted(errors)}"

    async def starve(self) -> None:
        """The data runs out. Meanwhile the timing leaps away and comes back, and the levels are set anew."""
        board = self.board
        board.awaited = "the data to run out"
        await self._run_dry()
        assert "ran_out" in await board.errors(), "the data ran out, and no error tells of it"

        ofdm = self.design.spec.ofdm
        leap = min(3 * ofdm.prefix - ofdm.prefix // 2, board.node.register_limits["timing"] - DELAY)
        await self._step_timing(DELAY + leap)
        await self._step_timing(DELAY)
        await self._symbols(3)
        assert await board.read("timing_now") == DELAY, "the timing has not come back"

        await self._set_noise(self.channel.noise_level * 3 // 2)
        await self._lower_the_thresholds()

    async def overflow(self) -> None:
        """The user stops taking data and lists. Whole frames are dropped, and no more once the user is back."""
        board = self.board
        board.awaited = "frames to be dropped"
        await self._resume()
        sinks = [board.harness.sinks[port] for port in ("m_axis_data", "m_axis_targets")]
        for sink in sinks:
            sink.pause = True
        await self._until("blocks_dropped", lambda count: count > 1, self._symbols_for(2 * _BLOCKS_UNDER_WAY))
        if not self.design.doppler:  # a queue of maps' lists would take thousands of symbols to fill
            await self._until("lists_dropped", lambda count: count > 1, 2 * board.node.sizes.list_depth)
        for sink in sinks:
            sink.pause = False

        board.awaited = "the node to recover"
        await self._blocks(8)
        before = await board.counters()
        self._spoil_a_word()
        await self._blocks(8)
        after = await board.counters()
        for name in ("blocks_dropped", "lists_dropped", "symbols_idle"):
            assert after[name] == before[name], f"{name} still rises after the sinks have come back"

    async def finish(self) -> None:
        """Let the last data come back, and two maps at least. Then stop time, so that the counters stand still."""
        board = self.board
        board.awaited = "the last data"
        await self._run_dry()
        doppler = self.design.spec.doppler
        least_symbols = max(LEAST_SYMBOLS, 2 * doppler.symbols * doppler.symbols_apart) + 2
        await self._symbols(max(least_symbols - len(board.converters.plans), 0))
        await board.settle()

    def _offer_estimates(self, timing: int, beats: slice = slice(None)) -> None:
        estimates = self.channel.estimates(timing)
        offered = Beats.of_frames(estimates[None])[beats]
        self.board.harness.sources["s_axis_estimates"].queue(offered, [])
        if offered.last[-1]:
            self.log.estimates.append(estimates)

    async def _step_timing(self, timing: int) -> None:
        """The last estimate goes in with the new timing, so that one window takes up both."""
        self._offer_estimates(timing, slice(-1))
        await self._until_the_estimates_are_taken()
        self._offer_estimates(timing, slice(-1, None))
        self.log.timings[len(self.board.converters.plans)] = timing
        await self.board.write("timing", timing)
        await self._symbols(1)

    async def _until_the_estimates_are_taken(self) -> None:
        for _ in range(_MOST_SYMBOLS_FOR_A_SET):
            await self._symbols(1)
            if self.board.harness.sources["s_axis_estimates"].idle():
                return
        raise AssertionError(f"a set of estimates is not taken within {_MOST_SYMBOLS_FOR_A_SET} symbols")

    async def _set_noise(self, level: int) -> None:
        """It acts at once, so no data must be under way."""
        self.log.noise[len(self.board.converters.plans)] = await self.board.write_noise(level)

    async def _lower_the_thresholds(self) -> None:
        """Until noise is listed too. A map's scale is one over its factor."""
        design = self.design
        if design.map_cfar:
            factors = (min(2 * design.map_cfar.scale, design.map_cfar.scale_format.max), 0)
        else:
            factors = (design.cfar.factors[0] // 2 + 1, design.cfar.edge_factors[0] // 3 + 1)
        await self.board.write("cfar_factor", factors[0])
        await self.board.write("cfar_edge_factor", factors[1])
        self.log.factors = factors
        self.log.factors_from = len(self.board.converters.plans)
        await self._symbols(1)

    def _spoil_a_word(self) -> None:
        """The decoder gives amplitudes that no matcher sends, which the dematcher must flag."""
        if not self.design.profiles[self.log.profiles[-1]].matchers:
            return

        def with_wrong_bits(words: Beats) -> Beats:
            frame = self.board.frames[self.log.profiles[-1]]
            information = spoiled(frame, from_words(words.data.ravel(), frame.code.k))
            return replace(words, data=to_words(information, len(words)).reshape(words.data.shape))

        self.log.spoiled_word = len(self.board.decoder.exchanges)
        self.board.decoder.spoils = with_wrong_bits

    async def _resume(self) -> None:
        """Offer data, and wait until the DAC has some."""
        self.has_data = True
        await self._until_a_symbol_is(idle=False)

    async def _run_dry(self) -> None:
        """Offer no more, and wait until the receiver has only idle symbols."""
        self.has_data = False
        await self._until_a_symbol_is(idle=True)
        await self._symbols(6)

    async def _until_a_symbol_is(self, idle: bool) -> None:
        for _ in range(self._symbols_for(2 * _BLOCKS_UNDER_WAY)):
            before = await self.board.read("symbols_idle")
            await self._symbols(2)
            if (await self.board.read("symbols_idle") > before) == idle:
                return
        raise AssertionError(f"no symbol is {'idle, although no data comes' if idle else 'one of data'}")

    async def _until(self, counter: str, is_enough: Callable[[int], bool], most_symbols: int) -> None:
        for _ in range(most_symbols):
            if is_enough(await self.board.read(counter)):
                return
            await self._symbols(1)
        raise AssertionError(f"{counter} is still {await self.board.read(counter)} after {most_symbols} symbols")

    def _symbols_for(self, blocks: int) -> int:
        """In which so many blocks pass, and the queues of labels fill."""
        spec = self.design.spec
        return spec.grid.symbols_for(blocks * spec.ccdm.length) + 4

    async def _blocks(self, count: int) -> None:
        await self._symbols(self._symbols_for(count))

    async def _symbols(self, count: int) -> None:
        for _ in range(count):
            self._top_up()
            await self.board.symbols(1)

    def _top_up(self) -> None:
        """Keep more packets on offer than two symbols can take. Some are all zeros or all ones, and some are short."""
        spec = self.design.spec
        room = max(map(self.board.node.sizes.block_words, range(len(self.design.profiles))))
        enough = 3 * math.ceil(spec.grid.data / spec.ccdm.length)
        while self.has_data and len(self.log.words) - len(self._taken) < enough:
            is_short = self.rng.random() < _SHARE_OF_SHORT_BLOCKS
            count = self.rng.integers(1, room + 1) if is_short else 2 * room
            constant = self.rng.choice([0, WORD.max, -1, -1])
            words = np.full(count, constant) if constant >= 0 else self.rng.integers(0, WORD.max + 1, count)
            self.log.words.append(Beats.of_frames(words[None]))
            self._source.queue(self.log.words[-1], self._taken)
