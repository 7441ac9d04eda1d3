"""A core's port as a file holds it.

That is the port itself, with two exceptions. Words that carry plain bits, as on a matcher's data side, are words in hex
vectors and in dumps, and single bits in any other file. So it is with the LLRs of a code word's bits. And samples with
a long prefix are one stream, since their frames differ in length.
"""

from dataclasses import dataclass, replace

import numpy as np

from refmodel.errors import require
from refmodel.fixed.format import BIT
from refmodel.stream.port import Port
from refmodel.stream.words import from_words, to_words


@dataclass(frozen=True)
class FilePort:
    """Converts between the beats of one file and the arrays of the core's model."""

    core_port: Port
    has_words: bool
    """Whether the file is of a kind that holds words as the hardware has them."""
    profile: int
    """Whose number of bits makes a frame, in a file of bits."""
    first_symbol: int = 0
    """The number of the file's first OFDM symbol, where symbol 0 has a long prefix."""

    def __post_init__(self) -> None:
        require(
            self.port.beats,
            "this matcher takes no data in this profile, since the profile does not shape its amplitudes",
        )

    @property
    def holds_bits(self) -> bool:
        """Whether the file holds single bits, or single LLRs, in place of the core's beats."""
        return bool(self.core_port.payload_bits) and not self.has_words

    @property
    def port(self) -> Port:
        """What the file's reader or writer sees."""
        if self.holds_bits:
            bits = self.core_port.payload_bits[self.profile]
            if self.core_port.lanes > 1:
                return Port(self.core_port.format, ("llr",), frame=bits)
            return Port(BIT, ("bit",), frame=bits, is_index=True)
        long_prefix = self.core_port.long_prefix
        if long_prefix is not None:
            lengths = self.core_port.beats + long_prefix.extras(long_prefix.period, self.first_symbol)
            return replace(self.core_port, frame=None, long_prefix=None, frame_lengths=tuple(lengths.tolist()))
        return self.core_port

    def to_model(self, frames: np.ndarray) -> np.ndarray:
        """The file's frames (frames, *port.shape) -> (frames, *core_port.shape)."""
        port = self.core_port
        if not self.holds_bits:
            return frames
        if port.lanes == 1:
            return to_words(frames, port.beats)
        return np.pad(frames, ((0, 0), (0, port.beats * port.lanes - frames.shape[1]))).reshape(-1, *port.shape)

    def from_model(self, result: np.ndarray, frames_before: int) -> np.ndarray:
        """The model's frames (frames, *core_port.shape) -> the file's beats (beats, columns)."""
        if self.core_port.long_prefix is not None:
            return self.core_port.long_prefix.added(result, self.first_symbol + frames_before)
        frames = from_words(result, self.port.beats) if self.holds_bits else result
        return frames.reshape(-1, self.port.column_count)
