"""The LDPC encoder: information bits -> code words."""

from functools import cached_property

import numpy as np

from refmodel.blocks.link.ldpc.core import LdpcBlock
from refmodel.blocks.link.ldpc_encoder.engine import EncoderEngine
from refmodel.blocks.link.ldpc_encoder.model import LdpcEncoder
from refmodel.fixed.trace import Trace
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.core import Case
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.parameters import Parameters
from refmodel.stream.port import Port, UserField
from refmodel.stream.words import from_words, to_words

_FRAMES_WITHIN = 8
_TYPICAL_FRAMES = 6


class LdpcEncoderCore(LdpcBlock[LdpcEncoder]):
    """Its output's tuser holds the frame's profile, and whether the frame's tlast was wrong."""

    name = "ldpc_encoder"
    flag = "wrong_tlast"

    @property
    def engine(self) -> EncoderEngine:
        return self.model.engine

    @cached_property
    def ports(self) -> dict[str, Port]:
        return {
            "s_axis": self.word_port([code.k for code in self.codes], self.profile_field),
            "m_axis": self.word_port([code.n for code in self.codes], UserField(self.flag), self.profile_field),
        }

    @property
    def parameters(self) -> Parameters:
        return self.shared_parameters(self.model.beat, queued_frames=1, queued_results=2, frames=_FRAMES_WITHIN)

    def clocks_per_frame(self, case: Case) -> int:
        return self.model.clocks_a_frame

    @property
    def quiet_clocks(self) -> int:
        """After a frame, it takes the next."""
        return self.model.clocks_a_frame

    def process(self, inputs: Streams, context: Context) -> Streams:
        frames = inputs["s_axis"]
        words = np.empty((len(frames.codes), self.ports["m_axis"].beats), np.int64)
        for profile, here in self.by_profile(frames):
            code_words = self.model(from_words(frames.codes[here], self.codes[profile].k), profile)
            words[here] = to_words(code_words, words.shape[1])
        return {"m_axis": Frames(words, {"profile": frames.of_each_frame("profile")[..., None]})}

    def inspect(self, inputs: Streams, context: Context) -> Trace:
        """Of the frames that have the lowest profile among them, since each profile has sizes of its own."""
        profile, here = next(self.by_profile(inputs["s_axis"]))
        return self.model.trace(from_words(inputs["s_axis"].codes[here], self.codes[profile].k), profile)

    def typical(self, rng: np.random.Generator) -> Case:
        frames = []
        for profile in self.typical_profiles(rng, _TYPICAL_FRAMES):
            bits = rng.integers(0, 2, (1, self.codes[profile].k))
            frames.append(Beats.of_frames(to_words(bits, self.ports["s_axis"].beats), profile))
        return Case({"s_axis": Beats.joined(frames)})
