"""What the DAC must have got. The node's model is told only which OFDM symbols were idle."""

from dataclasses import dataclass

import numpy as np

from hdl_tb.node.converters import Converters
from refmodel.cores.block_set import BlockSet
from refmodel.cores.node.core import NodeCore
from refmodel.framing import PasFrame
from refmodel.stream.beats import SATURATED
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.words import from_words, to_words, word_count


def encoded(frames: list[PasFrame], information: Frames) -> Frames:
    """What the encoder makes of the model's m_axis_encoder, as the model takes it on s_axis_encoder."""
    words, profiles = [], []
    longest = word_count(max(frame.code.n for frame in frames))
    for each in information.cut_at_tlast():
        profiles.append(int(each.of_each_frame("profile")))
        code = frames[profiles[-1]].code
        words.append(to_words(code.encode(from_words(each.codes, code.k)[None])[0], longest))
    return Frames(np.array(words), {"profile": np.c_[profiles]})


def symbol_starts(design: BlockSet, count: int) -> np.ndarray:
    """(count + 1,): the first sample of each OFDM symbol, and the one after the last."""
    ofdm = design.spec.ofdm
    long_prefix = design.modulator.long_prefix
    lengths = np.full(count, ofdm.prefix + ofdm.fft_size) + (long_prefix.extras(count) if long_prefix else 0)
    return np.concatenate([[0], np.cumsum(lengths)])


def as_codes(samples: list[complex]) -> np.ndarray:
    """(samples, 2)."""
    return np.array(samples).view(float).reshape(-1, 2).astype(np.int64)


@dataclass(frozen=True)
class SentSymbols:
    """The whole OFDM symbols that the DAC took. Each array has a row for each."""

    labels: Frames
    """The model's net of that name."""
    is_clipped: np.ndarray

    @property
    def is_idle(self) -> np.ndarray:
        return self.labels.of_each_frame("is_idle")

    @property
    def profiles(self) -> np.ndarray:
        return self.labels.of_each_frame("profile")


def check_dac(node: NodeCore, converters: Converters, code_words: Frames) -> SentSymbols:
    """Each symbol must follow the last without a gap, and hold the next labels of these code words or be idle."""
    samples = as_codes(converters.sent)
    starts = symbol_starts(node.design, len(converters.firsts))
    assert converters.firsts == starts[:-1].tolist(), "dac_first does not mark the symbols of an unbroken stream"
    starts = starts[starts <= len(samples)]
    samples = samples[: starts[-1]]

    slots = _idle_slots(node, samples, starts)
    nets = node.nets({"s_axis_encoder": code_words, "slots": slots}, Context(), wanted=["dac"])
    wrong = np.flatnonzero(~_is_same_symbol(samples, nets["dac"].codes, starts))
    assert not wrong.size, f"symbol {wrong[0]} at the DAC holds neither the next labels of data, nor idle ones"

    return SentSymbols(nets["labels"], clipped_symbols(node, nets))


def clipped_symbols(node: NodeCore, nets: Streams) -> np.ndarray:
    """For each OFDM symbol of the model's nets, whether a word of the modulator saturated."""
    modulator = node.blocks["modulator"]
    flagged = modulator.respond({"s_axis": nets["points"].beats(modulator.ports["s_axis"])})["m_axis"]
    return flagged.user[flagged.last] & SATURATED != 0


def _idle_slots(node: NodeCore, samples: np.ndarray, starts: np.ndarray) -> Frames:
    """A symbol was idle if it is what a node without any data would have sent in its place, in some profile."""
    all_idle = np.ones(len(starts) - 1, np.int64)
    is_idle_in = []
    for profile in range(len(node.design.profiles)):
        without_data = node.process({"slots": Frames(all_idle, {"profile": np.array(profile)})}, Context())
        is_idle_in.append(_is_same_symbol(samples, without_data["dac"].codes, starts))
    return Frames(np.any(is_idle_in, axis=0), {"profile": np.argmax(is_idle_in, axis=0)})


def _is_same_symbol(samples: np.ndarray, others: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """For each symbol of two streams."""
    return np.logical_and.reduceat((samples == others).all(axis=1), starts[:-1])
