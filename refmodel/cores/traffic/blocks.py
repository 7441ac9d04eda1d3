"""The typical traffic of those blocks that need others to make it. A block that is not named here makes its own."""

from collections.abc import Callable
from functools import partial

import numpy as np

from refmodel.blocks.link.bank_fields import choice_on
from refmodel.blocks.link.channel_inverter.core import ChannelInverterCore
from refmodel.blocks.link.demapper.core import DemapperCore
from refmodel.blocks.ofdm.modulator.core import ModulatorCore
from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.blocks.radar.map_cfar.core import MapCfarCore
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.blocks.radar.target_list.core import TargetListCore
from refmodel.cores.block_set import BlockSet
from refmodel.cores.radar import RadarCore
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.cores.traffic.echoes import MAPS
from refmodel.cores.traffic.symbols import noisy_symbols, sent_labels
from refmodel.stream.beats import Beats
from refmodel.stream.context import Context
from refmodel.stream.core import Case, Core
from refmodel.stream.frames import Frames
from refmodel.stream.stimulus.typical import FRAMES, FREE_FRAME_BEATS, ofdm_frames, quiet_enough

_DEMAPPER_SHAPE = (10, 400)
"""Frames and their length. That many symbols measure a loss of GMI to a few thousandths of a bit."""
_ESTIMATE_GAINS_DB = (-40, 12)
_SHARE_OF_ZERO_ESTIMATES = 0.02


def _points(design: BlockSet, modulator: Core, rng: np.random.Generator) -> Case:
    fmt = design.modulator.input_format
    points = design.mapper(*sent_labels(design, rng, ofdm_frames(design.spec.ofdm)))
    return Case({"s_axis": Beats.of_frames(quiet_enough(design.modulator, fmt, fmt.complex_values(points)))})


def _symbols(design: BlockSet, demapper: Core, rng: np.random.Generator) -> Case:
    port = demapper.ports["s_axis"]
    truth = noisy_symbols(design, rng, _DEMAPPER_SHAPE)
    choice = choice_on(port, truth.banks, truth.snr_db)
    return Case({"s_axis": Beats.of_frames(port.format.quantize(truth.received), choice)}, truth)


def _estimates(design: BlockSet, inverter: Core, rng: np.random.Generator) -> Case:
    """Of any phase, spread evenly in dB around that of a loopback, and a few of zero."""
    shape = (FRAMES, FREE_FRAME_BEATS)
    gains = 10 ** (rng.uniform(*_ESTIMATE_GAINS_DB, shape) / 20)
    gains[rng.random(shape) < _SHARE_OF_ZERO_ESTIMATES] = 0
    phases = np.exp(2j * np.pi * rng.random(shape))
    estimates = inverter.ports["s_axis"].format.quantize(design.loopback_estimate * gains * phases)
    return Case({"s_axis": Beats.of_frames(estimates, rng.integers(0, design.demapper.banks, shape))})


def _within_the_radar(design: BlockSet, block: Core, rng: np.random.Generator, **nets: str) -> Case:
    """What these nets of the radar carry, for each of the block's inputs."""
    radar = RadarCore(design)
    carried = radar.nets(radar.echoes(rng, FRAMES), Context(), wanted=nets.values())
    return Case({port: carried[net].beats(block.ports[port]) for port, net in nets.items()})


def _within_a_map(design: BlockSet, block: Core, rng: np.random.Generator, net: str) -> Case:
    """Likewise, for the radar that makes a map."""
    radar = RangeDopplerCore(design, stride=1)
    maps = []
    for _ in range(MAPS):
        samples, labels, profiles = radar.echoes(rng)
        inputs = {"s_axis": Frames(samples), "s_axis_labels": Frames(labels, {"profile": profiles})}
        maps.append(radar.nets(inputs, Context(), wanted=[net])[net].beats(block.ports["s_axis"]))
    return Case({"s_axis": Beats.joined(maps)})


def _cells(design: BlockSet, target_list: Core, rng: np.random.Generator) -> Case:
    if design.doppler is None:
        return _within_the_radar(design, target_list, rng, s_axis="m_axis")
    return _within_a_map(design, target_list, rng, net="cells")


TRAFFIC: dict[type[Core], Callable[[BlockSet, Core, np.random.Generator], Case]] = {
    ModulatorCore: _points,
    DemapperCore: _symbols,
    ChannelInverterCore: _estimates,
    MatchedFilterCore: partial(_within_the_radar, s_axis="echo", s_axis_symbols="s_axis_symbols"),
    CfarCore: partial(_within_the_radar, s_axis="power"),
    DopplerCore: partial(_within_a_map, net="profiles"),
    MapCfarCore: partial(_within_a_map, net="power"),
    TargetListCore: _cells,
}
