"""What the decoder and the user must have got of the subcarriers that carry data."""

from typing import NamedTuple

import numpy as np

from hdl_tb.node.board import Board, Exchange
from refmodel.cores.node.core import NodeCore
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames
from refmodel.stream.words import to_words, word_count


class Delivery(NamedTuple):
    """One block that left the node."""

    number: int
    """Of its code word."""
    words: np.ndarray
    is_valid: bool


def check_deliveries(board: Board, heard: Frames) -> list[Delivery]:
    """The decoder must have got some of the model's words, whole and in order, and the user what it made of each."""
    blocks = board.harness.sinks["m_axis_data"].beats().frames()
    exchanges = board.decoder.exchanges
    assert len(blocks) == len(exchanges), f"{len(exchanges)} words were decoded, and {len(blocks)} blocks left"

    deliveries = []
    context = Context()
    candidates = iter(range(len(heard.codes)))
    for count, (exchange, block) in enumerate(zip(exchanges, blocks, strict=True)):
        number = next((each for each in candidates if _is_of(exchange, heard, each)), None)
        assert number is not None, f"word {count} on m_axis_decoder is none of the code words that follow the last"
        expected = _delivered(board.node, exchange, number, context)
        assert np.array_equal(block.data[:, 0], expected.codes), f"block {count} on m_axis_data is not what was decoded"
        _check_tuser(board.node, count, block, expected)
        deliveries.append(Delivery(number, expected.codes, is_valid=not expected.get("not_valid").any()))
    return deliveries


def _is_of(exchange: Exchange, heard: Frames, number: int) -> bool:
    has_its_profile = exchange.taken.user[0] == heard.of_each_frame("profile")[number]
    return has_its_profile and np.array_equal(exchange.taken.data, heard.codes[number, : len(exchange.taken)])


def _delivered(node: NodeCore, exchange: Exchange, number: int, context: Context) -> Frames:
    """What the model makes of the decoder's answer."""
    words = to_words(exchange.bits, word_count(len(exchange.bits)))
    answer = Frames.of_list([words], profile=[exchange.taken.user[0]], number=[number])
    return node.process({"s_axis_decoder": answer}, context)["m_axis_data"]


def _check_tuser(node: NodeCore, count: int, block: Beats, expected: Frames) -> None:
    users = node.ports["m_axis_data"].pack_user(**expected.fields)
    assert np.array_equal(block.user, users), f"block {count} on m_axis_data has a wrong tuser"
