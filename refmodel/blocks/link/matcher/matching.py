"""What the matcher and the dematcher share: a code book for each profile, and a port for words and for letters."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.ccdm.hardware import CcdmHardware
from refmodel.blocks.link.matcher.ccdm.model import Ccdm
from refmodel.blocks.link.matcher.hardware import CoreFacts, MatcherHardware
from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.blocks.link.matcher.profile import Profile, matcher_axes
from refmodel.blocks.link.matcher.table.hardware import TableHardware
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.constellation import from_gray, gray
from refmodel.errors import require
from refmodel.spec import Spec
from refmodel.stream.beats import Beats
from refmodel.stream.block import Block
from refmodel.stream.core import Case, Route
from refmodel.stream.frames import Frames
from refmodel.stream.parameters import ROM_FOLDER, Parameters
from refmodel.stream.port import Port, UserField
from refmodel.stream.words import WORD

TYPICAL_BLOCKS = 13
"""One more than a CCDM's ring holds, so that a slot is used again."""
_HARDWARE: dict[str, type[MatcherHardware[Any]]] = {Ccdm.kind: CcdmHardware, TableMatcher.kind: TableHardware}


class GivenBlocks(NamedTuple):
    """The frames of an input, each of which is one block, as a core takes them."""

    content: np.ndarray
    """Words or letters, of shape (blocks, beats)."""
    profiles: np.ndarray
    """(blocks,), from each first beat."""
    wrong_tlast: np.ndarray
    """(blocks,)."""


class MatchingBlock(Block[tuple[Profile, ...]]):
    """A core around a design's distribution matcher. PAS has two, for I (axis 0) and for Q (axis 1)."""

    route = Route(selected_by="s_axis")
    if_absent = "a uniform constellation needs no matcher and no dematcher"

    def __init__(self, spec: Spec, profiles: tuple[Profile, ...], axis: int = 0, in_labels: bool = False) -> None:
        """With `in_labels`, letters cross the port as they stand in a label: Gray coded, but for a free form."""
        super().__init__(spec, profiles)
        self.axis = axis
        self.is_gray = in_labels and any(profile.trained.structure.kind != "free" for profile in profiles)

    @property
    def matchers(self) -> list[DistributionMatcher]:
        """One for each profile. They differ in their distributions, and so in k."""
        return self.hardware.matchers

    @cached_property
    def hardware(self) -> MatcherHardware[Any]:
        """What depends on their kind."""
        return matcher_hardware(self.spec, self.model, self.axis)

    @property
    @abstractmethod
    def facts(self) -> CoreFacts:
        """This core's part of that."""

    @property
    def why_no_rtl(self) -> str | None:
        return self.hardware.why_no_rtl

    def on_axis(self, axis: int) -> "MatchingBlock":
        require(
            axis in matcher_axes(self.model),
            "--axis q is for PAS with amplitudes on both axes: this design has one matcher",
        )
        return type(self)(self.spec, self.model, axis)

    @property
    def words(self) -> int:
        """The beats of one block on the data side."""
        return self.hardware.words

    @property
    def profile_field(self) -> UserField:
        """The part of tuser that names a block's profile."""
        return UserField("profile", choices=len(self.matchers))

    def word_port(self, *user: UserField) -> Port:
        """The data side, with these fields in tuser."""
        payload_bits = tuple(matcher.k for matcher in self.matchers)
        return Port(WORD, ("word",), user, frame=self.words, is_index=True, payload_bits=payload_bits)

    def letter_port(self, *user: UserField) -> Port:
        """The letters' side, with these fields in tuser."""
        lane = "gray_code" if self.is_gray else "letter"
        return Port(self.matchers[0].output_format, (lane,), user, frame=self.matchers[0].n, is_index=True)

    @property
    def module(self) -> str:
        return self.facts.module

    @property
    def parameters(self) -> Parameters:
        shared: Parameters = {
            "LETTERS": self.matchers[0].letters,
            "PROFILES": len(self.matchers),
            "PROFILE_W": self.profile_field.width,
            "WORDS": self.words,
            "GRAY": int(self.is_gray),
        }
        return ROM_FOLDER | shared | self.facts.parameters

    def clocks_per_frame(self, case: Case) -> int:
        return self.hardware.clocks_a_block

    @property
    def quiet_clocks(self) -> int:
        """The blocks that it holds run to their end."""
        return self.hardware.blocks_at_once * self.matchers[0].n

    def to_port(self, letters: np.ndarray) -> np.ndarray:
        """Letters -> what stands for them in tdata."""
        return gray(letters) if self.is_gray else letters

    def from_port(self, codes: np.ndarray) -> np.ndarray:
        """The inverse of `to_port`."""
        return from_gray(codes) if self.is_gray else codes

    def frames_of(self, beats: Beats) -> GivenBlocks:
        """The input's blocks, cut or filled to their length. A profile past the last is read as the last."""
        length = self.ports["s_axis"].beats
        frames = beats.frames()
        content, _ = beats.framed(length)
        profiles = np.minimum([frame.user[0] for frame in frames], len(self.matchers) - 1)
        wrong_tlast = np.array([len(frame) != length for frame in frames])
        return GivenBlocks(content[..., 0], profiles, wrong_tlast)

    def by_profile(self, blocks: Frames) -> Iterator[tuple[DistributionMatcher, np.ndarray]]:
        """Each matcher that some of these blocks (blocks, beats) name with their first beat, and which of them do."""
        profiles = np.broadcast_to(blocks.of_each_frame("profile"), len(blocks.codes))
        for profile in np.unique(profiles):
            yield self.matchers[profile], profiles == profile

    def test_data(self, rng: np.random.Generator, blocks: int) -> list[tuple[np.ndarray, int]]:
        """The k bits and the profile of each block: first patterns at the ends of the index's range, then random."""
        data = []
        for block in range(blocks):
            profile = block % len(self.matchers)
            k = self.matchers[profile].k
            place = np.arange(k)
            all_alike = [np.zeros(k, bool), np.ones(k, bool)]
            one_hot = [place == 0, place == k - 1, place == k // 2]
            steps = [place < k // 2, place >= k // 3]
            patterns = all_alike + one_hot + steps
            bits = patterns[block] if block < len(patterns) else rng.integers(0, 2, k)
            data.append((bits, profile))
        return data


def matcher_hardware(spec: Spec, profiles: tuple[Profile, ...], axis: int = 0) -> MatcherHardware[Any]:
    """For profiles of which some have a matcher on this axis."""
    kind = next(matcher.kind for profile in profiles for matcher in profile.matchers)
    return _HARDWARE[kind](spec, profiles, axis)


def axis_suffixes(spec: Spec, profiles: tuple[Profile, ...]) -> list[str]:
    """What ends the names of each matcher's ports in a graph, for I and then for Q. Empty if they have no cores."""
    axes = matcher_axes(profiles)
    if not axes or matcher_hardware(spec, profiles).why_no_rtl:
        return []
    return ["", "_q"][: len(axes)]
