"""The LDPC encoder of a design: one code for each profile."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.ldpc_encoder.engine import EncoderEngine
from refmodel.codes.nr_code import NrCode
from refmodel.errors import require
from refmodel.fixed.format import BIT, Format
from refmodel.fixed.signals import Signal, take
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace


@dataclass(frozen=True)
class LdpcEncoder:
    """See docs/blocks/ldpc_encoder.md."""

    codes: tuple[NrCode, ...]
    lanes: int
    """Of its core."""
    input_format: ClassVar[Format] = BIT
    output_format: ClassVar[Format] = BIT

    def __call__(self, bits: Signal, profile: int = 0) -> np.ndarray:
        """Information bits (frames, k) -> code words (frames, n)."""
        information = self._take(bits, profile)
        return self.codes[profile].sent_words(information)

    def trace(self, bits: Signal, profile: int = 0) -> Trace:
        """Every named signal of the same call."""
        information = self._take(bits, profile)
        code = self.codes[profile]
        columns = code.whole_words(information).astype(np.int64)
        return {"information": information.copy(), "columns": columns, "code_word": code.sent_words(information)}

    def _take(self, bits: Signal, profile: int) -> np.ndarray:
        require(0 <= profile < len(self.codes), f"profile must be 0 to {len(self.codes) - 1}, not {profile}")
        k = self.codes[profile].k
        return take(bits, BIT, "the LDPC encoder", (k,)).reshape(-1, k)

    # Its core

    @cached_property
    def engine(self) -> EncoderEngine:
        """The sizes of its datapath."""
        return EncoderEngine(self.codes, self.lanes)

    @property
    def tables(self) -> tuple[Table, ...]:
        """Its ROMs."""
        return self.engine.tables

    @cached_property
    def beat(self) -> int:
        """The bits that enter or leave a column in a clock: enough for the engine."""
        return self.engine.least_beat([self.engine.frame_clocks(code) for code in self.codes])

    def frame_clocks(self, code: NrCode) -> int:
        """Between two frames of a long stream."""
        return max(self.engine.frame_clocks(code), self.engine.port_clocks(code, self.beat))

    @property
    def clocks_a_frame(self) -> int:
        """In its slowest profile."""
        return max(map(self.frame_clocks, self.codes))

    def bits_a_clock(self) -> float:
        """The coded bits of its longest code word, over those clocks."""
        return max(code.n for code in self.codes) / self.clocks_a_frame
