"""The node's receiver behind its front end: subcarriers -> the decoder, and its information words -> the user's."""

from dataclasses import dataclass, field

import numpy as np

from refmodel.cores.node.model.glue import Glue, Queue, padded_rows, register_value
from refmodel.cores.node.trailer import BlockSequence
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.words import WORD, from_words, to_words, word_count


@dataclass
class _Listening:
    """What the listener keeps between two pieces."""

    in_force: np.ndarray
    """The set of estimates."""
    waiting: Queue = field(default_factory=Queue)
    windows: int = 0


class Listener(Glue):
    """isac_node_estimates, and isac_node_listen as far as the equalizer. It picks the OFDM symbols that carry data.

    Each window takes up the next set of estimates, if one is waiting. The settings `noise`, as the channel inverter
    takes it, and `far_profile` are read for each window. With `far_end`, every symbol is data.
    """

    takes = optional_inputs = ("echo", "sent", "s_axis_estimates")
    gives = ("heard", "estimates")

    def process(self, inputs: Streams, context: Context) -> Streams:
        state = context.state(self, lambda: _Listening(self.sizes.flat_estimates))
        if sets := inputs.get("s_axis_estimates"):
            state.waiting.put(sets.codes)
        if "echo" not in inputs:
            return {}

        subcarriers = inputs["echo"].codes
        turns = range(state.windows, state.windows + len(subcarriers))
        state.windows = turns.stop
        estimates = np.array([self._next_estimates(state) for _ in turns])
        noise = np.c_[[register_value(context, "noise", turn) for turn in turns]]

        profiles = inputs["sent"].get("profile")
        has_data = ~inputs["sent"].of_each_frame("is_idle")
        if context.settings.get("far_end"):
            profiles = np.c_[[register_value(context, "far_profile", turn) for turn in turns]]
            has_data[:] = True
        if not has_data.any():
            return {}
        fields = {"bank": profiles[has_data], "noise": noise[has_data]}
        return {"heard": Frames(subcarriers[has_data]), "estimates": Frames(estimates[has_data], fields)}

    def _next_estimates(self, state: _Listening) -> np.ndarray:
        if len(state.waiting):
            ((state.in_force,),) = state.waiting.take(1)
        return state.in_force


class CodeWordLlrs(Glue):
    """The queue of isac_node_listen, which here drops nothing, and isac_pas_llrs."""

    takes = ("llrs", "estimates")
    gives = ("to_decoder",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        """LLRs (symbols, K, M) -> (code words, beats, 16), each with its `profile` and its `number`.

        Zeros fill a code word that is shorter than the longest profile's.
        """
        queue = context.state(self, Queue)
        llrs = inputs["llrs"].codes
        queue.put(
            llrs.reshape(-1, llrs.shape[-1]), np.broadcast_to(inputs["estimates"].get("bank"), llrs.shape[:-1]).ravel()
        )

        symbols = self.sizes.symbols
        numbers = queue.taken // symbols + np.arange(len(queue) // symbols)
        if not numbers.size:
            return {}
        llrs, profiles = queue.take(len(numbers) * symbols)
        llrs, profiles = llrs.reshape(len(numbers), symbols, -1), profiles[::symbols]
        words = np.zeros((len(numbers), WORD.width * max(self.sizes.encoded.lengths)), np.int64)
        for profile in np.unique(profiles):
            layout, here = self.sizes.layouts[profile], profiles == profile
            words[here, : layout.code.n] = layout.code_word_llrs(llrs[here])
        beats = words.reshape(len(words), -1, WORD.width)
        return {"to_decoder": Frames(beats, {"profile": profiles[:, None], "number": numbers[:, None]})}


class InformationSplit(Glue):
    """The first half of isac_pas_data: information words -> the dematchers' letters, and the plain data."""

    takes = ("decoded",)
    gives = ("to_dematch*", "decoded_plain")

    def process(self, inputs: Streams, context: Context) -> Streams:
        words = inputs["decoded"]
        profiles = words.of_each_frame("profile").tolist()
        parts = []
        for word, profile in zip(words.codes, profiles, strict=True):
            layout = self.sizes.layouts[profile]
            parts.append(layout.parts_of(from_words(word, layout.code.k)[None]))

        outputs = {"decoded_plain": Frames(padded_rows([plain[0] for _, plain in parts]), words.fields)}
        of_each_block = np.repeat(profiles, self.sizes.matcher_blocks)[:, None]
        for axis, suffix in enumerate(self.suffixes):
            zeros = np.zeros((1, self.sizes.symbols), np.int64)  # for a profile without this matcher
            of_each = [amplitudes[axis] if axis < len(amplitudes) else zeros for amplitudes, _ in parts]
            letters = np.reshape(of_each, (len(of_each_block), -1))
            outputs[f"to_dematch{suffix}"] = Frames(letters, {"profile": of_each_block})
        return outputs


class Descrambler(Glue):
    """Its second half, and isac_node_data: the dematchers' words and the plain data -> the user's words."""

    takes = ("dematched*", "decoded_plain")
    gives = ("m_axis_data",)

    def process(self, inputs: Streams, context: Context) -> Streams:
        """`not_valid` is set on the last word of a block that is wrong, or that comes a second time."""
        plain = inputs["decoded_plain"]
        profiles = plain.of_each_frame("profile").tolist()
        numbers = np.broadcast_to(plain.of_each_frame("number"), len(profiles))
        dematched = [inputs[f"dematched{suffix}"] for suffix in self.suffixes]
        by_frame = (len(profiles), self.sizes.matcher_blocks, -1)

        is_flagged = np.zeros(len(profiles), bool)
        if self.design.spec.node.fec == "ports" and context.settings.get("decoder_flags"):
            is_flagged |= plain.of_each_frame("not_valid").astype(bool)
        for each in dematched:
            is_flagged |= each.get("not_valid").reshape(len(profiles), -1).any(axis=1)

        blocks, not_valid = [], []
        for index, profile in enumerate(profiles):
            layout = self.sizes.layouts[profile]
            matched = [
                from_words(each.codes.reshape(by_frame)[index], matcher.k)
                for each, matcher in zip(dematched, layout.profile.matchers, strict=False)
            ]
            (scrambled,) = layout.join([*matched, plain.codes[index, None, : self.sizes.plain_bits(profile)]])
            not_valid.append(not self._is_valid(scrambled, profile, is_flagged[index], context))
            bits = self.sizes.node.descrambled(scrambled, numbers[index])
            blocks.append(to_words(bits, word_count(len(bits)))[: self.sizes.block_words(profile)])

        data = Frames.of_list(blocks, profile=profiles, not_valid=not_valid)
        fields = {"profile": data.get("profile"), "not_valid": data.get("not_valid") & data.last}
        return {"m_axis_data": Frames(data.codes, fields, data.last)}

    def _is_valid(self, scrambled: np.ndarray, profile: int, is_flagged: bool, context: Context) -> bool:
        """isac_node_trailer."""
        node = self.sizes.node
        if not node.check_words:
            return not is_flagged
        is_intact = not is_flagged and node.is_intact(scrambled, profile)
        *checksum, _, seed = node.trailer(scrambled)
        step = context.state(self, BlockSequence).step((seed, *checksum) if is_intact else None)
        context.events["sequence breaks"] += any(step)
        return is_intact and not step.repeats
