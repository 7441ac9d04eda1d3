"""From the ADC to the user's words."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hdl_tb.compiled.harness import lane_codes
from hdl_tb.node.channel import MOST_SLIP
from hdl_tb.node.compiled.check_answers import answered, unharmed
from hdl_tb.node.compiled.check_transmitter import Block, Transmitted
from hdl_tb.node.compiled.log import Log, check_drops, check_frames, key_of, places_in
from refmodel.cores.node.core import NodeCore
from refmodel.fixed.monitor import Monitor
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames, Streams

_CLOCKS_TO_SEE_TIMING = 3
"""From a new value in the register to the pulse of adc_planned that shows it."""


class Received(NamedTuple):
    """What the later checks need."""

    nets: Streams
    """The model's, as far as the subcarriers and the labels that were sent on them."""
    counts: dict[str, int]
    """The events that are due, by name."""
    causes: dict[str, bool]
    """Likewise, for those of which only the presence is known."""
    valid_blocks: int


def check_receiver(node: NodeCore, log: Log, sent: Transmitted) -> Received:
    """Every window's timing, every LLR, and every word of data with its flag."""
    adc = log.rows["adc"]
    samples = lane_codes(adc.values[0], node.design.front_end.input_format, 2)
    sets, wrong_sets = _estimates_of_each_window(node, log)
    inputs = {
        "adc": Frames(samples[adc.clocks >= sent.first_clock]),
        "labels": sent.labels,
        "s_axis_estimates": Frames(sets),
    }
    settings = {"timing": _check_timings(node, log), "far_end": int(log.settings["far_end"].at(log.started))}
    nets = node.nets(inputs, Context(settings=settings), wanted=["heard"])

    counts = {"estimates_length": wrong_sets, "blocks_dropped": _check_llrs(node, log, nets)}
    deliveries, of_the_data = _check_data(node, log, sent.blocks)
    monitor = Monitor()
    if "windows" in nets:
        node.design.front_end(nets["windows"].codes, monitor)
    is_at_a_rail = abs(samples[adc.clocks > log.started]) >= node.design.front_end.input_format.max
    causes = {"overdriven": bool(monitor.saturated or is_at_a_rail.any()), "slipped": _has_slipped(log)}
    return Received(nets, counts | of_the_data, causes, sum(map(_is_valid, deliveries)))


def _check_timings(node: NodeCore, log: Log) -> list[int]:
    """Returns the register's value for each window."""
    plans = log.rows["plans"]
    wanted = log.settings["timing"].at(plans.clocks - _CLOCKS_TO_SEE_TIMING).tolist()
    timing = 0
    for window, (value, shown) in enumerate(zip(wanted, plans.number(0), strict=True)):
        timing = max(value, timing - node.spec.ofdm.prefix)
        assert shown == timing, f"timing_now is {shown} for window {window}, and should be {timing}"
    return list(wanted)


def _estimates_of_each_window(node: NodeCore, log: Log) -> tuple[np.ndarray, int]:
    """Each plan takes up the next set, if that was whole a clock before. Also returns how many had a wrong length."""
    length = node.spec.grid.used
    seen = log.streams["s_axis_estimates"]
    sets, whole_at = [node.sizes.flat_estimates], []
    start = wrong_sets = 0
    for end in [*np.flatnonzero(seen.beats.last) + 1, len(seen.beats) + length]:
        kept = seen.beats.data[start : min(end, start + length)]
        if len(kept) == length or end <= len(seen.beats):
            sets.append(np.pad(kept, ((0, length - len(kept)), (0, 0))))
            whole_at.append(seen.clocks[start + len(kept) - 1] + length - len(kept))  # a zero takes a clock too
            wrong_sets += end - start != length
        start = end

    chosen = []
    taken_up = 0
    for clock in log.rows["plans"].clocks - 1:
        taken_up += taken_up < len(whole_at) and whole_at[taken_up] < clock
        chosen.append(sets[taken_up])
    return np.array(chosen), wrong_sets


def _check_llrs(node: NodeCore, log: Log, nets: Streams) -> int:
    """Returns how many code words were dropped. The registers are as they stood for each subcarrier."""
    given = log.streams["to_decoder"]
    if "heard" not in nets:
        assert not len(given.beats), "the decoder gets LLRs, although no symbol had data"
        return 0
    shape = nets["heard"].codes.shape[:-1]
    subcarriers = math.prod(shape)
    clocks = log.rows["heard"].clocks
    is_right = len(clocks) == subcarriers if log.has_settled else len(clocks) <= subcarriers
    assert is_right, f"the receiver took {len(clocks)} subcarriers for data, and the model {subcarriers}"
    clocks = np.pad(clocks, (0, subcarriers - len(clocks)), constant_values=clocks.max(initial=log.started))

    symbols = node.sizes.symbols
    fields = dict(nets["estimates"].fields)
    fields["noise"] = log.settings["noise"].at(clocks).reshape(shape) << node.noise_shift
    if log.settings["far_end"].at(log.started):
        of_each_word = log.settings["far_profile"].at(clocks[::symbols] - 1)
        fields["bank"] = np.repeat(of_each_word, symbols)[: len(clocks)].reshape(shape)
    port = node.fec_nets.to_decoder
    inputs = {"heard": nets["heard"], "estimates": replace(nets["estimates"], fields=fields)}
    words = node.nets(inputs, Context(), wanted=[port]).get(port)
    expected = [] if words is None else Beats.of_frames(words.codes, words.get("profile")).frames()
    expected = [frame[: node.sizes.encoded.lengths[frame.user[0]]] for frame in expected]

    ends = log.rows["llr_ends"].clocks
    keys = [list(map(key_of, frames)) for frames in (expected, given.beats.frames())]
    dropped = check_drops("code word", ends, log.events["blocks_dropped"], keys[0], keys[1], log.has_settled)
    room = (node.sizes.llr_depth - 2) // symbols  # code words that fit into the queue
    for number in dropped:
        started = ends[number - 1] if number else 0
        waiting = number - np.searchsorted(dropped, number) - np.searchsorted(given.ends, started)
        assert waiting >= room, f"code word {number} was dropped, while only {waiting} were waiting"
    return len(dropped)


def _is_valid(block: Beats) -> bool:
    return not block.user[-1] & 1


def _check_data(node: NodeCore, log: Log, blocks: list[Block]) -> tuple[list[Beats], dict[str, int]]:
    """Returns the blocks that left, and the events that are due."""
    by_information = {block.information.tobytes(): block for block in blocks}
    from_decoder = answered(node, log, "decoder", lambda answer: answer.words.tobytes() in by_information)
    context = Context(settings={"decoder_flags": 1})
    expected = []
    if from_decoder.frames:
        data = node.process({node.fec_nets.from_decoder: from_decoder.frames}, context)["m_axis_data"]
        assert data.last is not None
        expected = Beats(data.codes[:, None], node.ports["m_axis_data"].pack_user(**data.fields), data.last).frames()
    deliveries = log.streams["m_axis_data"].beats.frames()
    check_frames("m_axis_data", deliveries, expected, log.has_settled)

    if node.sizes.node.check_words:
        _check_trust(node, log, blocks, deliveries)
    return deliveries, {
        "blocks_received": len(deliveries),
        "blocks_bad": sum(not _is_valid(each) for each in deliveries),
        "decoder_faults": int(from_decoder.has_wrong_length.sum()),
        "decoder_failures": from_decoder.failures,
        "sequence_breaks": context.events["sequence breaks"],
    }


def _check_trust(node: NodeCore, log: Log, blocks: list[Block], deliveries: list[Beats]) -> None:
    """Without the model: no wrong block is valid, none comes twice, and a fault costs no more than its few blocks."""

    def key(profile: int, words: np.ndarray) -> bytes:
        return bytes([profile]) + words.tobytes()

    valid = [key(int(each.user[0]) >> 1, each.data[:, 0]) for each in deliveries if _is_valid(each)]
    found = places_in(valid, [key(block.profile, block.words) for block in blocks])
    assert len(found) == len(valid), f"valid block {len(found)} is none of those that were sent after the last"

    if log.has_settled and "decoder" in log.answers:
        numbers = {block.information.tobytes(): number for number, block in enumerate(blocks)}
        answers = unharmed(log.answers["decoder"], node.sizes.decoded)
        right = dict.fromkeys(numbers.get(answer.words.tobytes()) for answer in answers)
        due = [key(blocks[number].profile, blocks[number].words) for number in right if number is not None]
        assert len(places_in(due, valid)) == len(due), "a block that was decoded right, and had no fault, is not valid"


def _has_slipped(log: Log) -> bool:
    """Whether one converter was ever too far ahead. They miss no strobe near the start."""
    dac, adc = (log.rows[name].clocks[log.rows[name].clocks > log.started] for name in ("dac", "adc"))
    ahead = [
        np.arange(1, len(own) + 1) - np.searchsorted(other, own, side="right")
        for own, other in ((dac, adc), (adc, dac))
    ]
    return max(each.max(initial=0) for each in ahead) > MOST_SLIP
