"""The list of cores, and ways to find one. A new core is its own file and one line in KINDS."""

import difflib
from collections.abc import Sequence

from refmodel.blocks.link.channel_inverter.core import ChannelInverterCore
from refmodel.blocks.link.demapper.core import DemapperCore
from refmodel.blocks.link.equalizer.core import EqualizerCore
from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.link.matcher.core import MatcherCore
from refmodel.blocks.link.matcher.dematcher_core import DematcherCore
from refmodel.blocks.ofdm.fft.core import FftCore, InverseFftCore
from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.blocks.ofdm.modulator.core import ModulatorCore
from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.blocks.radar.map_cfar.core import MapCfarCore
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.blocks.radar.reference.core import ReferenceCore
from refmodel.blocks.radar.target_list.core import TargetListCore
from refmodel.cores.fading_receiver import FadingReceiverCore
from refmodel.cores.link import LinkCore
from refmodel.cores.node.core import NodeCore
from refmodel.cores.radar import RadarCore
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.cores.receiver import ReceiverCore
from refmodel.cores.transmitter import TransmitterCore
from refmodel.design import Design
from refmodel.errors import InputError, require
from refmodel.stream.core import Core

KINDS: tuple[type[Core], ...] = (
    MatcherCore,
    DematcherCore,
    MapperCore,
    DemapperCore,
    FftCore,
    InverseFftCore,
    ModulatorCore,
    FrontEndCore,
    EqualizerCore,
    ChannelInverterCore,
    ReferenceCore,
    MatchedFilterCore,
    CfarCore,
    DopplerCore,
    MapCfarCore,
    TargetListCore,
    RadarCore,
    RangeDopplerCore,
    TransmitterCore,
    ReceiverCore,
    FadingReceiverCore,
    LinkCore,
    NodeCore,
)
WRAPPED = tuple(kind for kind in KINDS if kind.has_wrapper)
"""What `cosim` and `synth` offer."""
RUNNABLE = tuple(kind for kind in KINDS if kind.takes_files)
"""What `run` offers."""


def kind_named(text: str, offered: Sequence[type[Core]]) -> type[Core]:
    """The kind that a user means by this name, in any letter case and with `-` for `_`."""
    name = text.strip().lower().replace("-", "_")
    names = [kind.name for kind in offered]
    if name in names:
        return offered[names.index(name)]
    near = difflib.get_close_matches(name, names, n=1)
    hint = f"did you mean '{near[0]}'? " if near else ""
    raise InputError(f"unknown block '{text}': {hint}The blocks are {', '.join(names)}")


def kind_to_run(text: str) -> type[Core]:
    """`kind_named` for `run`, whose manual also calls the matcher `ccdm`."""
    return MatcherCore if text.strip().lower() == "ccdm" else kind_named(text, RUNNABLE)


def core(design: Design, name: str) -> Core:
    """The record of one core of a design."""
    return kind_named(name, KINDS)(design)


def cores(design: Design) -> list[Core]:
    """Every core for which this design has a wrapper."""
    every = [kind(design) for kind in WRAPPED]
    return [each for each in every if not each.why_no_rtl]


def select(design: Design, names: Sequence[str]) -> list[Core]:
    """The cores that a user names, each once. With no name, all that run by default."""
    if not names:
        return [each for each in cores(design) if each.by_default]
    kinds = [kind_named(name, WRAPPED) for name in names]
    chosen = [kind(design) for kind in dict.fromkeys(kinds)]
    for each in chosen:
        require(not each.why_no_rtl, f"there is no core for {each.name}: {each.why_no_rtl}")
    return chosen


def absences(design: Design) -> list[str]:
    """One sentence for each reason that the design lacks some wrappers."""
    lacking: dict[str, list[str]] = {}
    for kind in WRAPPED:
        each = kind(design)
        reason = each.why_no_rtl
        was_not_asked_for = each.is_optional and each.why_no_model
        if reason and not was_not_asked_for:
            lacking.setdefault(reason, []).append(kind.name)
    return [f"No core for {', '.join(names)}: {reason}." for reason, names in lacking.items()]
