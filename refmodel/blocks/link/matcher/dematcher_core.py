"""The dematcher: shaped letters -> data words."""

from collections import Counter
from functools import cached_property

import numpy as np

from refmodel.blocks.link.matcher.hardware import CoreFacts
from refmodel.blocks.link.matcher.matching import TYPICAL_BLOCKS, MatchingBlock, block_profiles
from refmodel.fixed.monitor import Monitor
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Batch, Case, Settings
from refmodel.stream.port import Port, UserField
from refmodel.stream.words import to_words


class DematcherCore(MatchingBlock):
    """A block that is no code word, or whose tlast is wrong, gives zeros and is marked as not valid."""

    name = "dematcher"

    @property
    def facts(self) -> CoreFacts:
        return self.hardware.dematching

    @cached_property
    def ports(self) -> dict[str, Port]:
        return {
            "s_axis": self.letter_port(self.profile_field),
            "m_axis": self.word_port(UserField("not_valid"), self.profile_field),
        }

    def _dematch(self, codes: np.ndarray, profiles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """tdata (blocks, n) -> words (blocks, words), and whether each block is a code word."""
        letters = self.from_port(codes)
        words = np.empty((len(letters), self.words), np.int64)
        valid = np.empty(len(letters), bool)
        for profile in np.unique(profiles):
            here = profiles == profile
            dematched = self.matchers[profile].dematch(letters[here])
            words[here] = to_words(dematched.bits, self.words)
            valid[here] = dematched.valid
        return words, valid

    def model(self, batch: Batch) -> np.ndarray:
        words, valid = self._dematch(batch.data, block_profiles(batch.select, len(batch.data)))
        batch.events["blocks"] += valid.size
        batch.events["invalid blocks"] += int(np.count_nonzero(~valid))
        return words

    def findings(self, monitor: Monitor, events: Counter[str]) -> list[str]:
        if not events["invalid blocks"]:
            return []
        return [f"{events['invalid blocks']:,} of {events['blocks']:,} blocks are not code words, and give zeros"]

    def respond(self, inputs: Traffic, settings: Settings | None = None) -> Traffic:
        blocks = self.frames_of(inputs["s_axis"])
        words, valid = self._dematch(blocks.content, blocks.profiles)
        not_valid = ~valid | blocks.wrong_tlast
        words[not_valid] = 0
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
