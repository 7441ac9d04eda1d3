"""The lengths of the node's frames, and the depths of its queues, as they follow from a design."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.matching import matcher_hardware
from refmodel.cores.block_set import BlockSet
from refmodel.cores.node.placement import of_llrs
from refmodel.cores.node.stored import Node, least_plain_bits
from refmodel.framing.pas_layout import PasLayout
from refmodel.stream.words import WORD, word_count

_LEAST_TIMING_RANGE = 1024
"""Converters behind a serial link have a latency of some hundred samples."""
_SYMBOLS_THAT_WAIT = 3
"""Ahead of the modulator: one that is leaving, one that is whole, and one of lead."""
_MOST_PIPELINE_CLOCKS = 128
"""What the stages of the longest FFT, the registers around it and the converters' slip add to its two frames."""
_SPARE_BLOCKS = 4
"""Beside those in a matcher, some are in the queues before and behind it."""
_SPARE_WORDS = 8
"""Of a queue that drops frames: it judges its room a few clocks late."""


def _power_of_two_from(least: float) -> int:
    return 1 << (math.ceil(least) - 1).bit_length()


class _CodeSizes(NamedTuple):
    """All that the node knows of the code outside it."""

    k: int
    n: int
    punctured: int


class AnswerLayout(NamedTuple):
    """Of the frames that a FEC core gives back, in each profile."""

    lengths: list[int]
    """In words."""
    mark_places: list[int]
    """The bit at which the block's mark starts. Empty for a node whose blocks have none."""


@dataclass(frozen=True)
class NodeSizes:
    """Every depth is a power of two."""

    design: BlockSet

    @property
    def node(self) -> Node:
        """The design's block."""
        assert self.design.node is not None
        return self.design.node

    # Frames

    @property
    def symbols(self) -> int:
        """In a code word."""
        return self.design.spec.ccdm.length

    def code_bits(self, profile: int) -> int:
        """Of a code word: the code's n."""
        return self.symbols * self.design.profiles[profile].trained.bits

    @property
    def uniform_bits(self) -> list[int]:
        """Of each profile's label."""
        return [profile.trained.bits - profile.shaped_bits for profile in self.design.profiles]

    @property
    def matcher_blocks(self) -> int:
        """The blocks that each matcher gives for a code word; 1 if there is none."""
        return self.design.matcher_blocks

    @property
    def framing_clocks(self) -> int:
        """What the framing takes for each code word."""
        return of_llrs(self.design).clocks_a_code_word

    @cached_property
    def layouts(self) -> list[PasLayout]:
        """Of each profile's frame."""
        of_each = enumerate(zip(self.node.information_bits, self.node.punctured_bits, strict=True))
        return [
            PasLayout(self.design.profiles[profile], _CodeSizes(k, self.code_bits(profile), punctured))
            for profile, (k, punctured) in of_each
        ]

    def information_parts(self, profile: int) -> list[int]:
        """The bits of the leading plain data, of the amplitudes, and of the other plain data."""
        leading = self.node.punctured_bits[profile]
        amplitudes = self.symbols * self.design.profiles[profile].shaped_bits
        return [leading, amplitudes, self.node.information_bits[profile] - leading - amplitudes]

    def data_parts(self, profile: int) -> list[int]:
        """The bits for each block of each matcher core, and then the two parts of plain data."""
        leading, _, other = self.information_parts(profile)
        of_a_block = [matchers[profile].k for matchers in self.design.core_matchers]
        return [*of_a_block * self.matcher_blocks, leading, other]

    def plain_bits(self, profile: int) -> int:
        """The data of a block that bypasses the matchers."""
        return sum(self.data_parts(profile)[-2:])

    def matcher_words(self, axis: int) -> int:
        """The beats of one of this matcher's blocks, on its data side."""
        return matcher_hardware(self.design.spec, self.design.profiles, axis).words

    @property
    def flat_estimates(self) -> np.ndarray:
        """(K, 2): the set for a channel of gain 1, which is in force until the first has come."""
        design = self.design
        return design.front_end.output_format.quantize(
            np.full(design.spec.grid.used, design.loopback_estimate, complex)
        )

    def block_words(self, profile: int) -> int:
        """The user's words in a block."""
        return self.node.block_words(sum(self.data_parts(profile)))

    def kept_data_parts(self, profile: int) -> list[int]:
        """`data_parts`, without the bits beyond the last whole word."""
        whole_words = sum(self.data_parts(profile)) // WORD.width
        ends = np.minimum(np.cumsum(self.data_parts(profile)), whole_words * WORD.width)
        return np.diff(ends, prepend=0).tolist()

    @cached_property
    def decoded(self) -> AnswerLayout:
        """The information words. They end as their blocks do."""
        places = [layout.code.k - least_plain_bits(layout.data_bits) for layout in self.layouts]
        lengths = [word_count(k) for k in self.node.information_bits]
        return AnswerLayout(lengths, places if self.node.check_words else [])

    @cached_property
    def encoded(self) -> AnswerLayout:
        """The code words."""
        of_each = zip(self.decoded.mark_places, self.node.punctured_bits, strict=False)
        lengths = [word_count(layout.code.n) for layout in self.layouts]
        return AnswerLayout(lengths, [place - punctured for place, punctured in of_each])

    # Queues

    @property
    def timing_bits(self) -> int:
        """Of the timing, which so reaches over a whole OFDM symbol at least."""
        ofdm = self.design.spec.ofdm
        return (max(ofdm.prefix + ofdm.fft_size, _LEAST_TIMING_RANGE) - 1).bit_length()

    @property
    def plain_depth(self) -> int:
        """Words of plain data that wait while their blocks are in a matcher."""
        design = self.design
        in_a_matcher = matcher_hardware(design.spec, design.profiles).blocks_at_once if design.core_matchers else 0
        blocks = _SPARE_BLOCKS + math.ceil(in_a_matcher / self.matcher_blocks)
        plain_parts = [self.data_parts(profile)[-2:] for profile in range(len(self.design.profiles))]
        most_words = max(sum(max(word_count(bits), 1) for bits in parts) for parts in plain_parts)
        return _power_of_two_from(blocks * most_words)

    @property
    def label_depth(self) -> int:
        """Labels that wait for the modulator. A code word may come in one burst, after the pause that it took."""
        labels = self.design.spec.grid.data
        return _power_of_two_from(max(_SYMBOLS_THAT_WAIT * labels, self.symbols + labels))

    @property
    def sent_depth(self) -> int:
        """Labels on their way through the modulator, the air and the front end, at the latest timing."""
        ofdm = self.design.spec.ofdm
        in_an_fft = 2 * ofdm.fft_size + _MOST_PIPELINE_CLOCKS
        samples = 2 * in_an_fft + (ofdm.long_prefix or ofdm.prefix) + (1 << self.timing_bits)
        symbols = math.ceil(samples / (ofdm.prefix + ofdm.fft_size)) + 1
        return _power_of_two_from(symbols * ofdm.grid.used)

    @property
    def llr_depth(self) -> int:
        """Symbols whose LLRs wait for the decoder: a code word, and the next or a whole OFDM symbol's burst."""
        burst = max(self.symbols, self.design.spec.grid.data)
        return _power_of_two_from(self.symbols + burst + _SPARE_WORDS)

    @property
    def scrambled_depth(self) -> int:
        """Words that wait for their seed: a block."""
        return _power_of_two_from(max(2, *map(self.block_words, range(len(self.design.profiles)))))

    @property
    def echo_depth(self) -> int:
        """Subcarriers that wait for the radar."""
        return _power_of_two_from(self.design.spec.grid.used + _SPARE_WORDS)

    @property
    def list_beats(self) -> int:
        """The most in a list of targets."""
        return self.design.spec.radar.max_targets + 1

    @property
    def list_depth(self) -> int:
        """Beats that wait for the user: two full lists."""
        return _power_of_two_from(2 * self.list_beats + _SPARE_WORDS)
