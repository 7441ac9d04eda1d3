"""From the user's words to the DAC."""

from typing import NamedTuple

import numpy as np

from hdl_tb.compiled.harness import lane_codes
from hdl_tb.node.check_air import clipped_symbols, symbol_starts
from hdl_tb.node.compiled.check_answers import answered, unharmed
from hdl_tb.node.compiled.log import Log, check_frames, places_in
from refmodel.cores.node.core import NodeCore
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams

_LABELS_AHEAD = 5
"""The scheduler chooses a symbol's kind at most so many labels before its first leaves."""
_CLOCKS_TO_BE_COUNTED = 4
_SAMPLES_TO_MUTE = 3


class Block(NamedTuple):
    """One of the user's."""

    profile: int
    words: np.ndarray
    """With the zeros that fill it."""
    information: np.ndarray
    """The words that the encoder got for it."""


class Transmitted(NamedTuple):
    """What the later checks need."""

    blocks: list[Block]
    labels: Frames
    """The model's net of that name."""
    first_clock: int
    """In which the DAC took its first sample."""
    counts: dict[str, int]
    """The events that are due, by name."""


def check_transmitter(node: NodeCore, log: Log) -> Transmitted:
    """Every information word and every sample, and each choice of a profile or of an idle symbol."""
    blocks = _check_blocks(node, log)
    from_encoder = answered(node, log, "encoder", is_right=lambda answer: True)
    slots = _check_slots(node, log)
    inputs: Streams = {"slots": slots}
    if from_encoder.frames:
        inputs[node.fec_nets.from_encoder] = from_encoder.frames
    nets = node.nets(inputs, Context(), wanted=["dac"])
    is_idle = nets["labels"].of_each_frame("is_idle")
    assert np.array_equal(is_idle, slots.codes != 0), "a symbol of data left before all its labels had come"
    code_words = nets.get("code_words")
    if log.has_settled:
        _check_all_went_on(node, log, code_words, int(np.count_nonzero(~is_idle)))

    first_clock, symbols = _check_dac(node, log, nets["dac"].codes)
    is_out_of_step = code_words.of_each_frame("out_of_step") if code_words else False
    counts = {
        "symbols_sent": symbols,
        "symbols_idle": int(is_idle[:symbols].sum()),
        "symbols_clipped": int(clipped_symbols(node, nets)[:symbols].sum()),
        "ran_out": int((is_idle[1:symbols] & ~is_idle[: symbols - 1]).sum()),
        "blocks_sent": len(blocks),
        "encoder_tlast": int(from_encoder.has_wrong_length.sum()),
        "encoder_faults": int((from_encoder.has_wrong_length | is_out_of_step).sum()),
    }
    return Transmitted(blocks, nets["labels"], first_clock, counts)


def _check_blocks(node: NodeCore, log: Log) -> list[Block]:
    """A block has a profile that the register held between the last block's end and its own first word."""
    words = log.streams["s_axis_data"]
    frames = log.streams["to_encoder"].beats.frames()
    profiles = [int(frame.user[0]) for frame in frames]
    if not frames:
        return []
    offered = Frames(words.beats.data[:, 0], last=words.beats.last)
    port = node.fec_nets.to_encoder
    net = "information" if node.has_ldpc else port
    information = node.nets({"s_axis_data": offered}, Context(settings={"profile": profiles}), wanted=[net])[net]
    expected = [Beats.of_frames(each.codes[None], each.get("profile")) for each in information.cut_at_tlast()]
    check_frames(port, frames, expected, must_be_all=False)

    blocks = []
    start = 0
    for number, (profile, frame) in enumerate(zip(profiles, frames, strict=True)):
        held = log.settings["profile"].between(words.clocks[start - 1] if start else log.started, words.clocks[start])
        assert profile in held, f"block {number} has profile {profile}, while the register held {held}"
        room = node.sizes.block_words(profile)
        count = min([room, *(np.flatnonzero(words.beats.last[start : start + room]) + 1)])
        blocks.append(
            Block(profile, np.pad(words.beats.data[start : start + count, 0], (0, room - count)), frame.data[:, 0])
        )
        start += count
    assert not log.has_settled or start == len(words.beats), (
        f"{len(words.beats) - start} words never reached the encoder"
    )
    return blocks


def _check_slots(node: NodeCore, log: Log) -> Frames:
    """A symbol carries data if a whole one was waiting both when it was chosen and when the one before was."""
    length = node.spec.grid.data
    labels = log.streams["labels"]
    is_idle = log.rows["symbols"].number(0)
    profiles = labels.beats.user[: length * len(is_idle) : length]
    assert np.array_equal(np.flatnonzero(labels.beats.last), length * np.arange(1, len(is_idle) + 1) - 1), (
        "a symbol has a wrong length"
    )

    firsts = length * np.arange(len(is_idle))
    latest = labels.clocks[firsts]
    earliest = (
        np.where(firsts, labels.clocks[np.maximum(firsts - _LABELS_AHEAD, 0)], log.started) - _CLOCKS_TO_BE_COUNTED
    )
    spent = length * (np.cumsum(1 - is_idle) - (1 - is_idle))
    surely, maybe = (
        np.searchsorted(log.rows["data_labels"].clocks, clocks) - spent >= length for clocks in (earliest, latest)
    )
    for symbol in range(len(is_idle)):
        both = slice(max(symbol - 1, 0), symbol + 1)
        if is_idle[symbol]:
            assert not (symbol and surely[both].all()), f"symbol {symbol} is idle, although its data was waiting"
            held = log.settings["profile"].between(max(earliest[symbol], 0), latest[symbol])
            assert profiles[symbol] in held, (
                f"idle symbol {symbol} has profile {profiles[symbol]}, while the register held {held}"
            )
        else:
            assert maybe[both].all(), f"symbol {symbol} carries data that had no lead"
    return Frames(is_idle, {"profile": profiles})


def _check_dac(node: NodeCore, log: Log, expected: np.ndarray) -> tuple[int, int]:
    """Returns the clock of the first sample, and the number of whole symbols."""
    dac = log.rows["dac"]
    codes = lane_codes(dac.values[0], node.design.modulator.output_format, 2)
    firsts = np.flatnonzero(dac.number(1))
    assert firsts.size, "the DAC never gets a symbol"
    assert not codes[: firsts[0]].any(), "the DAC gets samples ahead of the first symbol"
    codes, clocks = codes[firsts[0] :], dac.clocks[firsts[0] :]
    starts = symbol_starts(node.design, len(firsts))
    assert np.array_equal(firsts - firsts[0], starts[:-1]), "dac_first does not mark the symbols of an unbroken stream"
    assert len(codes) <= min(starts[-1], len(expected)), "the DAC gets samples beyond the last symbol that was sent"

    mute = log.settings["mute"]
    earlier = dac.clocks[np.maximum(firsts[0] + np.arange(len(codes)) - _SAMPLES_TO_MUTE, 0)]
    is_changing = np.searchsorted(mute.clocks, earlier) != np.searchsorted(mute.clocks, clocks, side="right")
    is_mute = mute.at(clocks) != 0
    is_zero, is_sent = ~codes.any(axis=1), (codes == expected[: len(codes)]).all(axis=1)
    wrong = np.flatnonzero(~np.where(is_changing, is_zero | is_sent, np.where(is_mute, is_zero, is_sent)))
    assert not wrong.size, f"symbol {np.searchsorted(starts, wrong[0], side='right') - 1} at the DAC is not the model's"
    return int(clocks[0]), int(np.searchsorted(starts, len(codes), side="right")) - 1


def _check_all_went_on(node: NodeCore, log: Log, code_words: Frames | None, data_symbols: int) -> None:
    """For a node that has run dry. Each code word that no fault has touched went on, whole and with its own profile."""
    went_on = []
    if code_words:
        profiles = code_words.of_each_frame("profile").tolist()
        went_on = [
            words[: node.sizes.encoded.lengths[profile]].tobytes() + bytes([profile])
            for words, profile in zip(code_words.codes, profiles, strict=True)
        ]
    unsent = len(went_on) * node.sizes.symbols - data_symbols * node.spec.grid.data
    assert unsent < node.spec.grid.data, f"{unsent} labels were never sent"
    if node.sizes.node.check_words:
        answers = unharmed(log.answers.get("encoder", []), node.sizes.encoded)
        due = [answer.words.tobytes() + bytes([answer.profile]) for answer in answers]
        assert len(places_in(due, went_on)) == len(due), "a code word that had no fault was not sent"
