"""Trained constellations -> a Design."""

import inspect
from collections.abc import Sequence
from typing import Any

from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.quantize import demapper_for
from refmodel.blocks.link.equalizer.quantize import make_equalizer
from refmodel.blocks.link.mapper.model import Mapper
from refmodel.blocks.link.matcher.profile import Profile
from refmodel.blocks.ofdm.front_end.quantize import make_front_end
from refmodel.blocks.ofdm.levels import SignalLevels
from refmodel.blocks.ofdm.modulator.quantize import make_modulator
from refmodel.blocks.optional import OPTIONAL_BLOCKS, OptionalBlock
from refmodel.blocks.radar.cfar.quantize import make_cfar
from refmodel.blocks.radar.matched_filter.quantize import make_matched_filter
from refmodel.blocks.radar.reference.quantize import make_weights
from refmodel.constellation import Constellation
from refmodel.design import Design
from refmodel.fec import ldpc_codes
from refmodel.quantize.coding import for_the_code
from refmodel.quantize.node import make_node
from refmodel.quantize.transmitter import make_transmitter
from refmodel.spec import Spec


def quantize(spec: Spec, trained: Sequence[Constellation], limits: Sequence[float | None]) -> Design:
    """Make every block's integer tables. `trained` and the kurtosis `limits` hold one entry for each profile."""
    profiles, mapper = make_transmitter(spec, trained, limits)
    sent = _as_sent(profiles, mapper)
    spec, profiles = for_the_code(spec, profiles, sent)
    return with_ofdm(spec, profiles, mapper, demapper_for(spec, sent))


def with_ofdm(spec: Spec, profiles: tuple[Profile, ...], mapper: Mapper, demapper: Demapper) -> Design:
    """Complete a design with the blocks around its FFTs, and the optional ones."""
    sent = _as_sent(profiles, mapper)
    levels = SignalLevels(spec, sent)
    modulator = make_modulator(spec, mapper.output_format, levels)
    front_end = make_front_end(spec, levels)
    equalizer = make_equalizer(modulator, front_end, demapper)
    weights = make_weights(spec, sent, mapper.output_format)
    matched_filter = make_matched_filter(spec, front_end, (weights or mapper.points).format, levels)
    cfar = make_cfar(spec, matched_filter.output_format, sent)
    design = Design(spec, profiles, mapper, demapper, modulator, front_end, equalizer, matched_filter, cfar)

    design = design.with_optional(weights=weights)
    offered = {"levels": levels, "ldpc_codes": ldpc_codes(design)}
    for name, block in OPTIONAL_BLOCKS.items():
        design = design.with_optional(**{name: _optional_model(block, design, offered)})
    return design.with_optional(node=make_node(design))


def _optional_model(block: OptionalBlock, design: Design, offered: dict[str, Any]) -> Any:
    """Calls the block's `make`, whose parameters name what it needs, so that it knows no more of the design.

    They are `keys`, its own section of the spec; what is `offered`; and any attribute of the design as made so far,
    such as `spec` or `front_end`. A block that has a section is made only if the spec gives it.
    """
    keys = design.section(block.name) if block.section else None
    if block.section and keys is None:
        return None
    own = {"keys": keys} | offered
    wanted = inspect.signature(block.make).parameters
    return block.make(**{name: own[name] if name in own else design.model(name) for name in wanted})


def _as_sent(profiles: Sequence[Profile], mapper: Mapper) -> list[Constellation]:
    return [profile.transmitted(points) for profile, points in zip(profiles, mapper.values, strict=True)]
