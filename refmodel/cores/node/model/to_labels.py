"""The node's transmitter as far as its labels: the user's words -> the encoder, and its code words -> labels."""

from dataclasses import dataclass, field

import numpy as np

from refmodel.cores.node.model.glue import Glue, Queue, padded_rows, register_value
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.words import from_words, to_words, word_count


@dataclass
class _Cutting:
    """What the scrambler keeps between two pieces."""

    words: Queue = field(default_factory=Queue)
    """Each with its tlast."""
    blocks: int = 0


class Scrambler(Glue):
    """isac_node_blocks. The setting `profile` is read for each block, and `first_block` is the number of the first."""

    takes = ("s_axis_data",)
    gives = ("blocks",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Words (words,), with or without tlast -> the bits of each block that they complete."""
        state = context.state(self, _Cutting)
        offered = inputs["s_axis_data"]
        state.words.put(offered.codes, np.zeros(len(offered.codes), bool) if offered.last is None else offered.last)

        blocks: list[np.ndarray] = []
        profiles: list[int] = []
        while True:
            profile = register_value(context, "profile", state.blocks)
            room = self.sizes.block_words(profile)
            _, last = state.words.peek(room)
            count = min([room, *(np.flatnonzero(last) + 1)])
            if len(state.words) < count:
                return {"blocks": Frames.of_list(blocks, profile=profiles)} if blocks else {}

            words, _ = state.words.take(count)
            data_bits = self.sizes.layouts[profile].data_bits
            bits = from_words(np.pad(words, (0, word_count(data_bits) - count)), data_bits)
            scrambled = self.sizes.node.scrambled(bits, context.settings.get("first_block", 0) + state.blocks)
            blocks.append(self.sizes.node.sealed(scrambled, profile))
            profiles.append(profile)
            state.blocks += 1


class DataSplit(Glue):
    """The first half of isac_pas_information: each block's bits -> the matchers' words, and the plain data."""

    takes = ("blocks",)
    gives = ("to_match*", "plain")

    def process(self, inputs: Streams, context: Context) -> Streams:
        blocks = inputs["blocks"].cut_at_tlast()
        profiles = [int(block.of_each_frame("profile")) for block in blocks]
        parts = [
            self.sizes.layouts[profile].split(block.codes) for block, profile in zip(blocks, profiles, strict=True)
        ]

        outputs = {"plain": Frames(padded_rows([plain[0] for *_, plain in parts]), {"profile": np.c_[profiles]})}
        of_each_block = np.repeat(profiles, self.sizes.matcher_blocks)[:, None]
        for axis, suffix in enumerate(self.suffixes):
            nothing = np.zeros((self.sizes.matcher_blocks, 0), np.int64)  # for a profile without this matcher
            bits = [matched[axis] if axis < len(matched) else nothing for *matched, _ in parts]
            words = [to_words(each, self.sizes.matcher_words(axis)) for each in bits]
            outputs[f"to_match{suffix}"] = Frames(np.concatenate(words), {"profile": of_each_block})
        return outputs


class InformationJoin(Glue):
    """Its second half: the matchers' letters and the plain data -> information words, for the encoder."""

    takes = ("matched*", "plain")
    gives = ("information",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        profiles = inputs["plain"].of_each_frame("profile").tolist()
        letters = [inputs[f"matched{suffix}"].codes.reshape(len(profiles), 1, -1) for suffix in self.suffixes]
        frames = []
        for number, profile in enumerate(profiles):
            plain = inputs["plain"].codes[number, None, : self.sizes.plain_bits(profile)]
            layout = self.sizes.layouts[profile]
            (bits,) = layout.information([each[number] for each in letters[: len(layout.profile.matchers)]], plain)
            frames.append(to_words(bits, word_count(len(bits))))
        return {"information": Frames.of_list(frames, profile=profiles)}


class CodeWordLabels(Glue):
    """The isac_pas_to_symbols behind the encoder."""

    takes = ("code_words",)
    gives = ("data_labels",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        """Code words (frames, words) -> their labels (frames, symbols)."""
        words = inputs["code_words"]
        profiles = np.broadcast_to(words.of_each_frame("profile"), len(words.codes))
        labels = np.empty((len(words.codes), self.sizes.symbols), np.int64)
        for profile in np.unique(profiles):
            layout, here = self.sizes.layouts[profile], profiles == profile
            labels[here] = layout.labels(from_words(words.codes[here], layout.code.n))
        return {"data_labels": Frames(labels, {"profile": words.of_each_frame("profile")[..., None]})}
