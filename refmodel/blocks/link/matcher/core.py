"""The matcher: data words -> shaped letters."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.matcher.hardware import CoreFacts
from refmodel.blocks.link.matcher.matching import TYPICAL_BLOCKS, MatchingBlock
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.context import Context, Settings
from refmodel.stream.core import Case
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.port import Port, UserField
from refmodel.stream.words import from_words, to_words


class MatcherCore(MatchingBlock):
    """Its output's tuser holds the block's profile, and whether the block's tlast was wrong."""

    name = "matcher"
    needs = ("shaped_profiles",)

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

    def process(self, inputs: Streams, context: Context) -> Streams:
        blocks = inputs["s_axis"]
        letters = np.empty((len(blocks.codes), self.matchers[0].n), np.int64)
        for matcher, here in self.by_profile(blocks):
            letters[here] = matcher.encode(from_words(blocks.codes[here], matcher.k))
        return {"m_axis": Frames(self.to_port(letters), {"profile": blocks.of_each_frame("profile")[..., None]})}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        """Of the blocks that have the lowest profile among them, since each profile has sizes of its own."""
        matcher, here = next(self.by_profile(inputs["s_axis"]))
        return matcher.trace(from_words(inputs["s_axis"].codes[here], matcher.k))

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        blocks = self.frames_of(inputs["s_axis"])
        given = Frames(blocks.content, {"profile": blocks.profiles[:, None]})
        letters = self.process({"s_axis": given}, Context())["m_axis"].codes
        user = self.ports["m_axis"].pack_user(profile=blocks.profiles, wrong_tlast=blocks.wrong_tlast)
        return {"m_axis": Beats.of_frames(letters, user[:, None])}

    def typical(self, rng: np.random.Generator, blocks: int = TYPICAL_BLOCKS) -> Case:
        frames = []
        for bits, profile in self.test_data(rng, blocks):
            frames.append(Beats.of_frames(to_words(bits, self.words)[None], profile))
        return Case({"s_axis": Beats.joined(frames)})
