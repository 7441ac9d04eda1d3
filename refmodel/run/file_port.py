"""A core's port as a file holds it.

That is the port itself, with one exception. Words that carry plain bits, as on a CCDM's data side, are words in hex
vectors and in dumps, and single bits in any other file.
"""

from dataclasses import dataclass

import numpy as np

from refmodel.cores.common.port import Port
from refmodel.cores.common.words import from_words, to_words
from refmodel.errors import require
from refmodel.fixed.ccdm import BIT
from refmodel.run.formats.opening import WORD_TYPES


@dataclass(frozen=True)
class FilePort:
    """Converts between the beats of one file and the arrays of the core's model."""

    core_port: Port
    file_type: str
    profile: int
    """Whose number of bits makes a frame, in a file of bits."""

    def __post_init__(self) -> None:
        require(self.port.beats, "this CCDM has k = 0, so it carries no bits")

    @property
    def holds_bits(self) -> bool:
        """Whether the file holds single bits in place of the core's words."""
        return bool(self.core_port.payload_bits) and self.file_type not in WORD_TYPES

    @property
    def port(self) -> Port:
        """What the file's reader or writer sees."""
        if self.holds_bits:
            return Port(BIT, ("bit",), frame=self.core_port.payload_bits[self.profile], is_index=True)
        return self.core_port

    def to_model(self, frames: np.ndarray) -> np.ndarray:
        """The file's frames (frames, *port.shape) -> (frames, *core_port.shape)."""
        return to_words(frames, self.core_port.beats) if self.holds_bits else frames

    def from_model(self, result: np.ndarray) -> np.ndarray:
        """The model's frames (frames, *core_port.shape) -> the file's beats (beats, columns)."""
        frames = from_words(result, self.port.beats) if self.holds_bits else result
        return frames.reshape(-1, self.port.column_count)
