"""The list of cores, and ways to find one. An optional block is listed in `blocks/optional.py`, and not here."""

import difflib
from collections.abc import Sequence
from functools import partial

from refmodel.blocks.link.demapper.core import DemapperCore
from refmodel.blocks.link.equalizer.core import EqualizerCore
from refmodel.blocks.link.mapper.core import MapperCore
from refmodel.blocks.link.matcher.core import MatcherCore
from refmodel.blocks.link.matcher.dematcher_core import DematcherCore
from refmodel.blocks.ofdm.fft.core import FftCore, InverseFftCore
from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.blocks.ofdm.modulator.core import ModulatorCore
from refmodel.blocks.optional import OPTIONAL_BLOCKS
from refmodel.blocks.radar.cfar.core import CfarCore
from refmodel.blocks.radar.matched_filter.core import MatchedFilterCore
from refmodel.blocks.radar.reference.core import ReferenceCore
from refmodel.blocks.radar.target_list.core import TargetListCore
from refmodel.cores.block_set import OPTIONAL_MODELS, BlockSet
from refmodel.cores.fading_receiver import FadingReceiverCore
from refmodel.cores.link import LinkCore
from refmodel.cores.node.core import NodeCore
from refmodel.cores.radar import RadarCore
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.cores.receiver import ReceiverCore
from refmodel.cores.subsystem import Subsystem
from refmodel.cores.traffic.blocks import TRAFFIC
from refmodel.cores.transmitter import TransmitterCore
from refmodel.errors import InputError, require
from refmodel.stream.block import Block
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
    ReferenceCore,
    MatchedFilterCore,
    CfarCore,
    *(block.descriptor for block in OPTIONAL_BLOCKS.values()),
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


def is_optional(kind: type[Core]) -> bool:
    """Whether a key of the spec must ask for it. A design without it then says nothing of that."""
    return any(name in OPTIONAL_MODELS for name in kind.needs)


def why_absent(design: BlockSet, kind: type[Core]) -> str | None:
    """Why the design has not even a model of it; None if it has."""
    for name in kind.needs:
        if design.model(name) is None:
            return kind.if_absent or f"this design has no {name}: its spec needs the section {name}"
    return None


def core(design: BlockSet, name: str) -> Core:
    """The descriptor of one core of a design."""
    kind = kind_named(name, KINDS)
    if reason := why_absent(design, kind):
        raise InputError(reason)
    if issubclass(kind, Subsystem):
        return kind(design)
    assert issubclass(kind, Block)
    block = design.descriptor(kind)
    if kind in TRAFFIC:
        block.traffic_source = partial(TRAFFIC[kind], design, block)
    return block


def present(design: BlockSet, kinds: Sequence[type[Core]]) -> list[Core]:
    """Those of these kinds for which the design has a model, with or without a wrapper."""
    return [core(design, kind.name) for kind in kinds if not why_absent(design, kind)]


def cores(design: BlockSet) -> list[Core]:
    """Every core for which this design has a wrapper."""
    return [each for each in present(design, WRAPPED) if not each.why_no_rtl]


def select(design: BlockSet, names: Sequence[str]) -> list[Core]:
    """The cores that a user names, each once. With no name, all that run by default."""
    if not names:
        return [each for each in cores(design) if each.by_default]
    kinds = dict.fromkeys(kind_named(name, WRAPPED) for name in names)
    for kind in kinds:
        reason = _why_no_wrapper(design, kind)
        require(not reason, f"there is no core for {kind.name}: {reason}")
    return [core(design, kind.name) for kind in kinds]


def absences(design: BlockSet) -> list[str]:
    """One sentence for each reason that the design lacks some wrappers."""
    lacking: dict[str, list[str]] = {}
    for kind in WRAPPED:
        reason = _why_no_wrapper(design, kind)
        was_not_asked_for = is_optional(kind) and why_absent(design, kind)
        if reason and not was_not_asked_for:
            lacking.setdefault(reason, []).append(kind.name)
    return [f"No core for {', '.join(names)}: {reason}." for reason, names in lacking.items()]


def _why_no_wrapper(design: BlockSet, kind: type[Core]) -> str | None:
    return why_absent(design, kind) or core(design, kind.name).why_no_rtl
