"""The matcher: data words -> shaped letters."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.matcher.hardware import CoreFacts
from refmodel.blocks.link.matcher.matching import TYPICAL_BLOCKS, MatchingBlock, block_profiles
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Case, Settings
from refmodel.stream.port import Port, UserField
from refmodel.stream.words import from_words, to_words


class MatcherCore(MatchingBlock):
    """Its output's tuser holds the block's profile, and whether the block's tlast was wrong."""

    name = "matcher"

    @property
    def facts(self) -> CoreFacts:
        return self.hardware.matching

    @cached_property
    def ports(self) -> dict[str, Port]:
        return {
            "s_axis": self.word_port(self.profile_field),
            "m_axis": self.letter_port(UserField("wrong_tlast"), self.profile_field),
        }

    @property
    def starving_gap(self) -> int:
        """A word of data lasts for many letters. These words come half as often as they are used."""
        return 2 * self.hardware.clocks_a_block // self.words

    def model(self, batch: Batch) -> np.ndarray:
        profiles = block_profiles(batch.select, len(batch.data))
        letters = np.empty((len(profiles), self.matchers[0].n), np.int64)
        for profile in np.unique(profiles):
            matcher = self.matchers[profile]
            here = profiles == profile
            letters[here] = matcher.encode(from_words(batch.data[here], matcher.k))
        return self.to_port(letters)

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        blocks = self.frames_of(inputs["s_axis"])
        letters = self.model(Batch(blocks.content, select=blocks.profiles[:, None]))
        user = self.ports["m_axis"].pack_user(profile=blocks.profiles, wrong_tlast=blocks.wrong_tlast)
        return {"m_axis": Beats.of_frames(letters, user[:, None])}

    def typical(self, rng: np.random.Generator, blocks: int = TYPICAL_BLOCKS) -> Case:
        frames = []
        for bits, profile in self.test_data(rng, blocks):
            frames.append(Beats.of_frames(to_words(bits, self.words)[None], profile))
        return Case({"s_axis": Beats.joined(frames)})
