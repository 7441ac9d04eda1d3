"""The dematcher: shaped letters -> data words."""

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
from refmodel.stream.words import to_words


class DematcherCore(MatchingBlock):
    """A block that is no code word, or whose tlast is wrong, gives zeros and is marked as not valid."""

    name = "dematcher"
    needs = ("shaped_profiles",)

    @property
    def facts(self) -> CoreFacts:
        return self.hardware.dematching

    @cached_property
    def ports(self) -> dict[str, Port]:
        return {
            "s_axis": self.letter_port(self.profile_field),
            "m_axis": self.word_port(UserField("not_valid"), self.profile_field),
        }

    def process(self, inputs: Streams, context: Context) -> Streams:
        blocks = inputs["s_axis"]
        letters = self.from_port(blocks.codes)
        words = np.empty((len(letters), self.words), np.int64)
        valid = np.empty(len(letters), bool)
        for matcher, here in self.by_profile(blocks):
            dematched = matcher.dematch(letters[here])
            words[here] = to_words(dematched.bits, self.words)
            valid[here] = dematched.valid

        context.events["blocks"] += valid.size
        context.events["invalid blocks"] += int(np.count_nonzero(~valid))
        fields = {"not_valid": ~valid[:, None], "profile": blocks.of_each_frame("profile")[..., None]}
        return {"m_axis": Frames(words, fields)}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        """As the matcher's."""
        matcher, here = next(self.by_profile(inputs["s_axis"]))
        return matcher.trace_dematch(self.from_port(inputs["s_axis"].codes[here]))

    def findings(self, context: Context) -> list[str]:
        events = context.events
        if not events["invalid blocks"]:
            return []
        return [f"{events['invalid blocks']:,} of {events['blocks']:,} blocks are not code words, and give zeros"]

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        blocks = self.frames_of(inputs["s_axis"])
        given = Frames(blocks.content, {"profile": blocks.profiles[:, None]})
        dematched = self.process({"s_axis": given}, Context())["m_axis"]
        not_valid = dematched.of_each_frame("not_valid") | blocks.wrong_tlast
        words = np.where(not_valid[:, None], 0, dematched.codes)
        user = self.ports["m_axis"].pack_user(profile=blocks.profiles, not_valid=not_valid)
        return {"m_axis": Beats.of_frames(words, user[:, None])}

    def typical(self, rng: np.random.Generator, blocks: int = TYPICAL_BLOCKS) -> Case:
        data = self.test_data(rng, blocks)
        profiles = np.array([profile for _, profile in data])
        letters = np.empty((blocks, self.matchers[0].n), np.int64)
        for profile in np.unique(profiles):
            bits = np.array([bits for bits, its_profile in data if its_profile == profile])
            letters[profiles == profile] = self.matchers[profile].encode(bits)
        return Case({"s_axis": Beats.of_frames(self.to_port(letters), profiles[:, None])})

    def own_corners(self, rng: np.random.Generator) -> Traffic:
        return {"s_axis": Beats.of_frames(self.to_port(self.hardware.near_misses(rng)))}
