"""Which lists of targets the user must have got."""

from dataclasses import replace

import numpy as np

from hdl_tb.node.check_air import SentSymbols
from refmodel.blocks.radar.target_list.model import PLACE_FRAC
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.design import Design
from refmodel.stream.beats import IS_TARGET, Beats
from refmodel.stream.long_frames import sample_beats


def with_factors(design: Design, factor: int, edge_factor: int) -> Design:
    """The design whose own factors are those that the registers hold."""
    if design.map_cfar:
        return replace(design, map_cfar=replace(design.map_cfar, scale=factor))
    count = len(design.profiles)
    return replace(design, cfar=replace(design.cfar, factors=(factor,) * count, edge_factors=(edge_factor,) * count))


def lists_of(design: Design, windows: np.ndarray, sent: SentSymbols) -> list[Beats]:
    """By the model, for these windows and the labels that were sent in them."""
    radar = RangeDopplerCore(design)
    count = len(windows)
    inputs = {
        "s_axis": sample_beats(radar.ports["s_axis"], windows),
        "s_axis_labels": Beats.of_frames(sent.labels[:count], sent.profiles[:count]),
    }
    return radar.respond(inputs)["m_axis"].frames()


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
