"""One operating point of the transmitter."""

from dataclasses import dataclass, replace

import numpy as np

from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.constellation import Constellation
from refmodel.fixed.table import Table
from refmodel.golden.link.letters import with_compositions


@dataclass(frozen=True)
class Profile:
    """A constellation, and the distribution matchers that shape it."""

    kurtosis_limit: float | None
    """The limit that it was made for, or None if there was none."""
    trained: Constellation
    """The constellation as trained or read from a file, before its points and probabilities were rounded."""
    matchers: tuple[DistributionMatcher, ...]
    """Empty for a uniform constellation. PAS has one for each axis with amplitudes, and other families have one."""

    def transmitted(self, points: np.ndarray) -> Constellation:
        """The constellation on these complex points (2^M,), with the probabilities that the matchers really give."""
        compositions = [matcher.mean_composition for matcher in self.matchers]
        return with_compositions(replace(self.trained, points=points), compositions)

    @property
    def shaped_bits(self) -> int:
        """How many of the label's bits the matchers choose."""
        return sum(matcher.output_format.width for matcher in self.matchers)

    def blocks(self, symbols: int) -> int:
        """The blocks that each matcher gives for a code word of so many symbols; 1 if there is no matcher."""
        return symbols // self.matchers[0].n if self.matchers else 1

    def matched_parts(self, symbols: int) -> list[int]:
        """The data bits of each block that so many symbols take. The matchers take turns, a block at a time."""
        return [matcher.k for matcher in self.matchers] * self.blocks(symbols)

    def data_bits(self, symbols: int, information_bits: int) -> int:
        """What a code word of so many symbols and information bits carries: what the matchers take, and plain data."""
        plain_bits = information_bits - symbols * self.shaped_bits
        return sum(self.matched_parts(symbols)) + plain_bits

    @property
    def rate(self) -> float:
        """The bits that a symbol carries before FEC: what the matchers take in, and the label bits that they leave."""
        matched_bits = sum(matcher.k / matcher.n for matcher in self.matchers)
        return matched_bits + self.trained.bits - self.shaped_bits


def matcher_roms(profiles: tuple[Profile, ...], axis: int) -> tuple[Table, ...]:
    """The ROMs of one matcher and its dematcher, for all profiles.

    `axis` is the matcher's place in `matchers`: 1 for the Q axis of PAS, and otherwise 0.
    """
    of_profiles = [profile.matchers[axis] for profile in profiles]
    return type(of_profiles[0]).roms(of_profiles, suffix="_q" if axis else "")
