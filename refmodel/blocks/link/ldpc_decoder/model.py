"""The LDPC decoder of a design: one code for each profile, behind the demapper's LLRs."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.ldpc_decoder.engine import DecoderEngine
from refmodel.blocks.link.ldpc_decoder.layered import DecodedWords, LayeredDecoder
from refmodel.codes.nr_code import NrCode
from refmodel.errors import require
from refmodel.fixed.format import BIT, Format
from refmodel.fixed.narrow import narrow
from refmodel.fixed.signals import Signal, take
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace

MOST_ENGINES = 16
WORKING_ITERATIONS = 14
"""What a frame takes in the mean where about one in twenty fails. The core's rate is stated for this many."""


@dataclass(frozen=True)
class LdpcDecoder:
    """See docs/blocks/ldpc_decoder.md."""

    input_format: Format
    llr_sign: int
    """1 or -1: what the input must be multiplied by to give ln P(0)/P(1)."""
    codes: tuple[NrCode, ...]
    arithmetic: LayeredDecoder
    engines: int
    """Of the core. Each decodes a frame of its own."""
    engine_lanes: int
    output_format: ClassVar[Format] = BIT

    def __call__(self, llrs: Signal, profile: int = 0) -> DecodedWords:
        """Codes of `input_format`, (frames, n) -> the information bits, and each frame's flag and iterations."""
        channel = self._channel(llrs, profile)
        return self.arithmetic.decode(self.codes[profile], channel)

    def trace(self, llrs: Signal, profile: int = 0) -> Trace:
        """Every named signal of the first frame's first iteration. A layer's have a row for each circulant."""
        channel = self._channel(llrs, profile)[:1]
        code = self.codes[profile]
        (posteriors,) = self.arithmetic.first_posteriors(code, channel)
        _, layers = self.arithmetic.iterate(code, posteriors, {})
        of_layers = {
            f"layer{number}.{name}": codes for number, each in enumerate(layers) for name, codes in each.items()
        }
        return {"channel": channel[0]} | of_layers

    def _channel(self, llrs: Signal, profile: int) -> np.ndarray:
        """Clipping is the rule here, so no monitor counts it."""
        require(0 <= profile < len(self.codes), f"profile must be 0 to {len(self.codes) - 1}, not {profile}")
        n = self.codes[profile].n
        codes = take(llrs, self.input_format, "the LDPC decoder", (n,)).reshape(-1, n)
        return narrow(self.llr_sign * codes, self.input_shift, self.arithmetic.message_format, None, "channel")

    @property
    def input_shift(self) -> int:
        """The low bits of an LLR that a message lacks."""
        return self.input_format.frac - self.arithmetic.message_format.frac

    # Its core

    @cached_property
    def engine(self) -> DecoderEngine:
        """One of them."""
        return DecoderEngine(self.codes, self.engine_lanes)

    @property
    def lanes(self) -> int:
        """Of all engines."""
        return self.engines * self.engine_lanes

    @property
    def tables(self) -> tuple[Table, ...]:
        """Its ROMs."""
        return (self.arithmetic.inner_corrections, self.arithmetic.outer_corrections, *self.engine.tables)

    @property
    def working_iterations(self) -> int:
        """WORKING_ITERATIONS, unless it never runs so many."""
        return min(WORKING_ITERATIONS, self.arithmetic.iterations)

    @cached_property
    def beat(self) -> int:
        """The LLRs that enter a column in a clock: enough for the engines at the working iterations."""
        clocks = [self.engine.frame_clocks(code, self.working_iterations) / self.engines for code in self.codes]
        return self.engine.least_beat(clocks)

    def frame_clocks(self, code: NrCode, iterations: float) -> float:
        """Between two frames of a long stream in which they take so many iterations in the mean."""
        return max(self.engine.frame_clocks(code, iterations) / self.engines, self.engine.port_clocks(code, self.beat))

    @property
    def longest_latency(self) -> int:
        """Clocks from the first beat in to the last beat out, for a single frame that takes every iteration."""
        engine, iterations = self.engine, self.arithmetic.iterations
        of_each = [
            engine.frame_clocks(code, iterations) + 2 * engine.port_clocks(code, self.beat) for code in self.codes
        ]
        return math.ceil(max(of_each))

    def clocks_a_frame(self, iterations: float | None = None) -> float:
        """In its slowest profile, by default at the working iterations."""
        mean = self.working_iterations if iterations is None else iterations
        return max(self.frame_clocks(code, mean) for code in self.codes)

    def bits_a_clock(self, iterations: float | None = None) -> float:
        """The coded bits of its longest code word, over those clocks."""
        return max(code.n for code in self.codes) / self.clocks_a_frame(iterations)
