"""What differs between the cores of one kind of distribution matcher and those of another."""

from abc import ABC, abstractmethod
from typing import ClassVar, Generic, NamedTuple, TypeVar, cast

import numpy as np

from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.blocks.link.matcher.profile import Profile, core_matchers, matcher_roms
from refmodel.fixed.table import Table
from refmodel.spec import Spec
from refmodel.stream.parameters import Parameters
from refmodel.stream.resources import Resources
from refmodel.stream.words import word_count

Kind = TypeVar("Kind", bound=DistributionMatcher)


class CoreFacts(NamedTuple):
    """Of a matcher's core, or of a dematcher's."""

    module: str
    parameters: Parameters
    """Those that only this kind has."""
    latency: int
    """The most clocks from the first beat of a lone block to the first of its result."""
    area: Resources
    """An estimate."""


class MatcherHardware(ABC, Generic[Kind]):
    """The two cores of one axis of a design."""

    blocks_at_once: ClassVar[int]
    """About how many blocks a core holds while nothing stalls."""

    def __init__(self, spec: Spec, profiles: tuple[Profile, ...], axis: int) -> None:
        self.spec = spec
        self.profiles = profiles
        self.axis = axis
        self.matchers = cast(list[Kind], core_matchers(profiles, axis))

    @property
    def roms(self) -> tuple[Table, ...]:
        """Of both cores."""
        return matcher_roms(self.profiles, self.axis)

    @property
    def words(self) -> int:
        """The beats of one block on the data side; the same for every profile."""
        return max(word_count(max(matcher.k for matcher in self.matchers)), 1)

    @property
    def why_no_rtl(self) -> str | None:
        """Why the cores cannot take these matchers; None if they can."""
        return None

    @property
    @abstractmethod
    def matching(self) -> CoreFacts:
        """Of the matcher."""

    @property
    @abstractmethod
    def dematching(self) -> CoreFacts:
        """Of the dematcher."""

    @property
    @abstractmethod
    def clocks_a_block(self) -> int:
        """The most that either core takes in a steady stream, in the mean."""

    @abstractmethod
    def near_misses(self, rng: np.random.Generator) -> np.ndarray:
        """Blocks of letters (blocks, n) that are much like those of the first profile, and mostly never sent."""
