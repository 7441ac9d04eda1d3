"""Hex vectors: one word of {tuser, tlast, tdata} a line, under a comment that states the layout."""

import math
from dataclasses import dataclass

import numpy as np

from refmodel.fixed.format import Format
from refmodel.stream.beats import Beats

_HEX_DIGITS = np.frombuffer(b"0123456789abcdef", np.uint8)


@dataclass(frozen=True)
class VectorLayout:
    """The fields of a word, from its lowest bit: the lanes of tdata without padding, tlast, and tuser."""

    format: Format
    lanes: int
    user_bits: int
    last_bits: int
    """1, or 0 for words without tlast."""

    @property
    def data_bits(self) -> int:
        """The width of tdata."""
        return self.lanes * self.format.width

    @property
    def user_shift(self) -> int:
        """The number of tuser's lowest bit."""
        return self.data_bits + self.last_bits

    @property
    def word_bits(self) -> int:
        """The width of a whole word."""
        return self.user_shift + self.user_bits

    @property
    def header(self) -> str:
        """The first line of a file, without its line end."""
        fields = f"format={self.format} lanes={self.lanes} tuser={self.user_bits} tlast={self.last_bits}"
        return f"// refmodel vectors: {fields}"

    def text(self, beats: Beats) -> str:
        """One line for each beat."""
        fields = [(lane, self.format.width) for lane in beats.data.T]
        fields += [(beats.last, self.last_bits), (beats.user, self.user_bits)]
        digits = np.zeros((math.ceil(self.word_bits / 4), len(beats)), np.uint8)  # the lowest first
        lowest_bit = 0
        for codes, width in fields:
            _put_field(digits, codes.astype(np.int64) & ((1 << width) - 1), lowest_bit, width)
            lowest_bit += width

        lines = np.full((len(beats), len(digits) + 1), ord("\n"), np.uint8)
        lines[:, :-1] = _HEX_DIGITS[digits[::-1].T]
        return lines.tobytes().decode()


def _put_field(digits: np.ndarray, field: np.ndarray, lowest_bit: int, width: int) -> None:
    """Add an unsigned field (beats,) to the hex digits (digits, beats) of words, which may pass 64 bits."""
    for digit in range(lowest_bit // 4, math.ceil((lowest_bit + width) / 4)):
        below = 4 * digit - lowest_bit  # the field's bits that lie below this digit
        aligned = field >> below if below >= 0 else field << -below
        digits[digit] |= (aligned & 15).astype(np.uint8)
