"""What the decoder and the user must have got of the subcarriers that carry data."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hdl_tb.node.board import Board, Exchange
from hdl_tb.node.codes import Overheard
from refmodel.design import Design
from refmodel.framing import PasFrame
from refmodel.stream.beats import Beats
from refmodel.stream.words import WORD, to_words


class HeardWords(NamedTuple):
    """The whole code words among some symbols."""

    llrs: np.ndarray
    """Codes, (words, n, M)."""
    profiles: np.ndarray
    """(words,)."""


class Delivery(NamedTuple):
    """One block that left the node."""

    number: int
    """Of its code word."""
    words: np.ndarray
    is_valid: bool


def heard_words(
    design: Design, windows: np.ndarray, estimates: np.ndarray, noise: np.ndarray, profiles: np.ndarray
) -> HeardWords:
    """By the model, from symbols of data: their windows, (symbols, K, 2) estimates, noise levels and profiles."""
    assert design.channel_inverter is not None
    taps, snr = design.channel_inverter(estimates, noise[:, None])
    llrs = design.demapper(design.equalizer(design.front_end(windows), taps), profiles, snr=snr)
    length = design.spec.ccdm.length
    used = profiles.size // length * length
    in_words = llrs.reshape(profiles.size, -1)[:used].reshape(-1, length, design.mapper.bits)
    return HeardWords(in_words, profiles.ravel()[:used:length])


def check_deliveries(board: Board, heard: HeardWords) -> list[Delivery]:
    """The decoder must have got some of these words, whole and in order, and the user what it made of each."""
    design = board.node.design
    blocks = board.harness.sinks["m_axis_data"].beats().frames()
    exchanges = board.decoder.exchanges
    assert len(blocks) == len(exchanges), f"{len(exchanges)} words were decoded, and {len(blocks)} blocks left"

    deliveries = []
    candidates = iter(range(len(heard.profiles)))
    for count, (exchange, block) in enumerate(zip(exchanges, blocks, strict=True)):
        profile = exchange.taken.user[0]
        frame = board.frames[profile]
        of_its_profile = (each for each in candidates if heard.profiles[each] == profile)
        number = next((each for each in of_its_profile if _is_of(exchange, frame, heard.llrs[each])), None)
        assert number is not None, f"word {count} on m_axis_decoder is none of the code words that follow the last"
        delivery = _delivery(design, frame, exchange, number)
        _check_block(count, block, delivery, profile)
        deliveries.append(delivery)
    return deliveries


def _overhearing(frame: PasFrame, exchange: Exchange) -> tuple[PasFrame, Overheard]:
    code = Overheard(frame.code.k, frame.code.n, frame.code.punctured, exchange.bits)
    return replace(frame, code=code), code


def _is_of(exchange: Exchange, frame: PasFrame, llrs: np.ndarray) -> bool:
    """Whether the decoder got these LLRs in the order in which `PasFrame` gives them, and then zeros."""
    frame, code = _overhearing(frame, exchange)
    frame.correct(llrs[None])
    assert code.llrs is not None
    return np.array_equal(exchange.taken.data.ravel(), np.pad(code.llrs, (0, -code.n % WORD.width)))


def _delivery(design: Design, frame: PasFrame, exchange: Exchange, number: int) -> Delivery:
    """What `PasFrame` makes of the decoder's answer."""
    assert design.node is not None
    frame, _ = _overhearing(frame, exchange)
    decoded = frame.decode(np.zeros((1, frame.symbols, design.mapper.bits)))
    count = design.node.block_words(frame.data_bits)
    bits = design.node.descrambled(decoded.data[0], number)[: count * WORD.width]
    return Delivery(number, to_words(bits, count), bool(decoded.valid[0]))


def _check_block(count: int, block: Beats, delivery: Delivery, profile: int) -> None:
    assert np.array_equal(block.data[:, 0], delivery.words), f"block {count} on m_axis_data is not what was decoded"
    users = np.full(len(block), profile << 1) | (block.last & (not delivery.is_valid))
    assert np.array_equal(block.user, users), f"block {count} on m_axis_data has a wrong tuser"
