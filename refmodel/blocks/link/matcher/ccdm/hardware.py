"""The cores of a CCDM."""

import math

import numpy as np

from refmodel.blocks.link.matcher.ccdm.model import Ccdm
from refmodel.blocks.link.matcher.hardware import CoreFacts, MatcherHardware
from refmodel.fixed.format import index_bits
from refmodel.stream.parameters import Parameters, listed, multiplier_parameters
from refmodel.stream.resources import Resources, memory, multipliers
from refmodel.stream.words import WORD

SLOTS = 12
"""The blocks that circle in a core's ring at once, and the clocks of one letter's step: isac_pkg::CCDM_SLOTS."""
MAX_CORE_LETTERS = 32
"""The largest alphabet that the cores take: the amplitudes of one axis of 4096-QAM."""
_MAX_LETTERS_OF_A_SMALL_LABEL = 16
"""Paths with labels of up to 8 bits and more letters have no ports for a CCDM, and a wrapper never gains inputs."""
_HANDOVER_CLOCKS = 3
"""A bound on what each block adds for entering and leaving its slot."""
_PIPELINE_CLOCKS = 5
"""From the input to a slot, and from there to the output."""
_SHUFFLED_BLOCKS = 8
_LEAST_BRAM_DEPTH = 256


class CcdmHardware(MatcherHardware[Ccdm]):
    """Each core is a ring, in which several blocks circle."""

    blocks_at_once = SLOTS

    @property
    def why_no_rtl(self) -> str | None:
        letters = max(matcher.letters for profile in self.profiles for matcher in profile.matchers)
        is_large = any(profile.trained.is_large for profile in self.profiles)
        most_letters = MAX_CORE_LETTERS if is_large else _MAX_LETTERS_OF_A_SMALL_LABEL
        if letters > most_letters:
            return f"the CCDM has {letters} letters, and its cores take up to {most_letters}"
        return None

    @property
    def matching(self) -> CoreFacts:
        latency = self.words + self._clocks_in_the_ring + _PIPELINE_CLOCKS
        return CoreFacts("isac_matcher", self._parameters, latency, self._area(data_word_bits=2 * WORD.width))

    @property
    def dematching(self) -> CoreFacts:
        latency = self.matchers[0].n + self._clocks_in_the_ring + _PIPELINE_CLOCKS + 1  # 1: settling the carries
        return CoreFacts("isac_dematcher", self._parameters, latency, self._area(data_word_bits=WORD.width + 1))

    @property
    def clocks_a_block(self) -> int:
        """A slot is loaded, waits for its turn, runs for SLOTS clocks a letter and is read out; all do so at once."""
        length = self.matchers[0].n
        loading_and_reading = math.ceil((length + self.words) / SLOTS) + _HANDOVER_CLOCKS
        return length + max(loading_and_reading, 2 * SLOTS)

    def near_misses(self, rng: np.random.Generator) -> np.ndarray:
        """The right composition in other orders: rising, falling and shuffled."""
        composition = self.matchers[0].composition
        rising = np.repeat(np.arange(len(composition)), composition)
        shuffled = [rng.permutation(rising) for _ in range(_SHUFFLED_BLOCKS)]
        return np.array([rising, rising[::-1], *shuffled])

    @property
    def _clocks_in_the_ring(self) -> int:
        """With the longest wait for the slot to come round."""
        return SLOTS * (self.matchers[0].n + 1)

    @property
    def _parameters(self) -> Parameters:
        first = self.matchers[0]
        composition_rom, _ = self.roms
        return multiplier_parameters(self.spec) | {
            "LENGTH": first.n,
            "PRECISION": first.precision,
            "KS": listed(ccdm.k for ccdm in self.matchers),
            "COMPOSITION": f'"{composition_rom.name}.mem"',
        }

    def _area(self, data_word_bits: int) -> Resources:
        """The ring's registers grow with the precision and the alphabet. Each slot has its letters and its data."""
        first = self.matchers[0]
        bounds = first.letters - 1
        family = self.spec.fpga.family
        for_the_unit = multipliers(first.precision + 1, first.precision + 2, family)
        for_a_bound = multipliers(first.precision + 2, first.n.bit_length() + 1, family)
        logic = Resources(
            lut=first.precision * (36 + 6 * bounds),
            ff=first.precision * (54 + 10 * bounds),
            dsp=for_the_unit + bounds * for_a_bound,
        )
        letters = memory(SLOTS << index_bits(first.n), first.output_format.width, _LEAST_BRAM_DEPTH)
        data = memory(SLOTS << self.words.bit_length(), data_word_bits, _LEAST_BRAM_DEPTH)
        return logic + letters + data + memory(first.n, first.precision + 1, _LEAST_BRAM_DEPTH)
