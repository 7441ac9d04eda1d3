"""Estimates of what a core takes of an ECP5, from word lengths alone. An FFT's multipliers follow the design's family.

The terms follow the cores' structure, and tools/docs/check_cost.py compares their sums with synthesis.
"""

import math
from dataclasses import dataclass

from refmodel.spec.fpga import FpgaFamily

DSP_COST = 100
BRAM_COST = 200
"""What a multiplier and a block RAM count for, in LUTs or flip-flops."""

_BRAM_BITS = 18432
_BRAM_WIDTH = 36
_LUTS_PER_MEMORY_BIT = 1.5 / 16
_NARROW_INPUT_BITS = 18
"""Of a multiplier, in every family."""
_WIDE_INPUT_BITS: dict[FpgaFamily, int] = {"ecp5": 18, "xc7": 25}


@dataclass(frozen=True)
class Resources:
    """Look-up tables, flip-flops, multipliers, and block RAMs of 18 kbit."""

    lut: float = 0
    ff: float = 0
    dsp: float = 0
    bram: float = 0

    @property
    def cost(self) -> float:
        """All four in one figure, which the word-length search minimises."""
        return self.lut + self.ff + DSP_COST * self.dsp + BRAM_COST * self.bram

    def __add__(self, other: "Resources") -> "Resources":
        return Resources(self.lut + other.lut, self.ff + other.ff, self.dsp + other.dsp, self.bram + other.bram)

    def __rmul__(self, copies: int) -> "Resources":
        return Resources(copies * self.lut, copies * self.ff, copies * self.dsp, copies * self.bram)


def wide_input_bits(family: FpgaFamily) -> int:
    """Of a multiplier of this family: DSP_W in the cores."""
    return _WIDE_INPUT_BITS[family]


def limbs(width: int, input_bits: int = _NARROW_INPUT_BITS) -> int:
    """Into how many multiplier inputs a signed word is cut. Each limb has a sign of its own."""
    return max(math.ceil((width - 1) / (input_bits - 1)), 1)


def multipliers(a_width: int, b_width: int, family: FpgaFamily) -> int:
    """How many the product of two signed words takes, with either on the wider input."""
    wide_bits = wide_input_bits(family)
    return min(limbs(a_width, wide_bits) * limbs(b_width), limbs(a_width) * limbs(b_width, wide_bits))


def memory(depth: int, width: int, least_bram_depth: int) -> Resources:
    """A RAM or a ROM. Synthesis makes one of fewer than `least_bram_depth` words from LUTs."""
    if depth < least_bram_depth:
        return Resources(lut=width * depth * _LUTS_PER_MEMORY_BIT)
    return Resources(bram=max(math.ceil(width / _BRAM_WIDTH), math.ceil(depth * width / _BRAM_BITS)))
