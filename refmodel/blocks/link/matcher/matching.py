"""What the matcher and the dematcher share: a code book for each profile, and a port for words and for letters."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from refmodel.blocks.link.matcher.ccdm.hardware import CcdmHardware
from refmodel.blocks.link.matcher.ccdm.model import Ccdm
from refmodel.blocks.link.matcher.hardware import CoreFacts, MatcherHardware
from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.blocks.link.matcher.table.hardware import TableHardware
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.constellation import from_gray, gray
from refmodel.design import Design
from refmodel.errors import require
from refmodel.stream.beats import Beats
from refmodel.stream.core import Block, Case, Route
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


class MatchingBlock(Block):
    """A core around a design's distribution matcher. PAS has two, for I (axis 0) and for Q (axis 1)."""

    route: ClassVar[Route] = Route(selected_by="s_axis")

    def __init__(self, design: Design, axis: int = 0, in_labels: bool = False) -> None:
        """With `in_labels`, letters cross the port as they stand in a label: Gray coded, but for a free form."""
        super().__init__(design)
        self.axis = axis
        self.is_gray = in_labels and design.constellation.structure.kind != "free"

    @property
    def matchers(self) -> list[DistributionMatcher]:
        """One for each profile. They differ in their distributions, and so in k."""
        return [profile.matchers[self.axis] for profile in self.design.profiles]

    @cached_property
    def hardware(self) -> MatcherHardware[Any]:
        """What depends on their kind."""
        return matcher_hardware(self.design, self.axis)

    @property
    @abstractmethod
    def facts(self) -> CoreFacts:
        """This core's part of that."""

    @property
    def why_no_model(self) -> str | None:
        if self.design.matchers:
            return None
        return "this design's constellation is uniform, so it has no matcher and no dematcher"

    @property
    def why_no_rtl(self) -> str | None:
        return _why_no_cores(self.design)

    def on_axis(self, axis: int) -> "MatchingBlock":
        require(
            axis < len(self.design.matchers),
            "--axis q is for PAS with amplitudes on both axes: this design has one matcher",
        )
        return type(self)(self.design, axis)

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


def block_profiles(select: np.ndarray, blocks: int) -> np.ndarray:
    """The profile of each block (blocks,), from one for all or one for each beat. A block's first beat decides."""
    return select[:, 0] if select.ndim else np.full(blocks, select)


def axis_suffixes(design: Design) -> list[str]:
    """What ends the names of each matcher's ports in a path, for I and then for Q. Empty if they have no cores."""
    if _why_no_cores(design):
        return []
    return ["", "_q"][: len(design.matchers)]


def matcher_hardware(design: Design, axis: int = 0) -> MatcherHardware[Any]:
    """For a design that has a matcher on this axis."""
    matchers = [profile.matchers[axis] for profile in design.profiles]
    return _HARDWARE[matchers[0].kind](design, axis, matchers)


def _why_no_cores(design: Design) -> str | None:
    if not design.matchers:
        return "a uniform constellation needs no matcher"
    return matcher_hardware(design).why_no_rtl
