"""Which lists of targets the user must have got."""

import numpy as np

from refmodel.blocks.radar.target_list.model import PLACE_FRAC
from refmodel.cores.node.core import NodeCore
from refmodel.stream.beats import IS_TARGET, Beats
from refmodel.stream.frames import Streams


def lists_of(node: NodeCore, nets: Streams, factor: int = 0, edge_factor: int = 0) -> list[Beats]:
    """With their flags, for these nets of the model and these values of the registers."""
    radar = node.radar
    inputs = {"s_axis": nets["windows"], "s_axis_labels": nets["sent"]}
    traffic = {port: frames.beats(radar.ports[port]) for port, frames in inputs.items()}
    return radar.respond(traffic, {"factor": factor, "edge_factor": edge_factor, "scale": factor})["m_axis"].frames()


def check_lists(given: list[Beats], allowed: list[list[Beats]]) -> list[int]:
    """The number of each list that was given. They must be in order, and each one that its number allows."""
    numbers = []
    candidates = iter(range(len(allowed)))
    for count, each in enumerate(given):
        number = next((number for number in candidates if any(_is_same(each, one) for one in allowed[number])), None)
        assert number is not None, f"list {count} on m_axis_targets is none of those that follow the last"
        numbers.append(number)
    return numbers


def _is_same(one: Beats, other: Beats) -> bool:
    return np.array_equal(one.data, other.data) and np.array_equal(one.user, other.user)


def has_target_at(targets: Beats, range_bin: int) -> bool:
    """Within one bin."""
    ranges = targets.data[targets.user & IS_TARGET != 0, 0] / 2**PLACE_FRAC
    return bool(np.any(np.abs(ranges - range_bin) <= 1))
