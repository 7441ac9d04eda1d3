"""Trained constellations -> a Design."""

from collections.abc import Sequence
from dataclasses import replace

from refmodel.blocks.link.channel_inverter.quantize import make_channel_inverter
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.quantize import make_demapper
from refmodel.blocks.link.equalizer.model import loopback_estimate
from refmodel.blocks.link.equalizer.quantize import make_equalizer
from refmodel.blocks.link.mapper.model import Mapper
from refmodel.blocks.ofdm.front_end.quantize import make_front_end
from refmodel.blocks.ofdm.levels import SignalLevels
from refmodel.blocks.ofdm.modulator.quantize import make_modulator
from refmodel.blocks.radar.cfar.quantize import make_cfar
from refmodel.blocks.radar.doppler.quantize import make_doppler
from refmodel.blocks.radar.map_cfar.quantize import make_map_cfar
from refmodel.blocks.radar.matched_filter.quantize import make_matched_filter
from refmodel.blocks.radar.reference.quantize import make_weights
from refmodel.constellation import Constellation
from refmodel.design import Design, Profile
from refmodel.quantize.node import make_node
from refmodel.quantize.transmitter import make_transmitter
from refmodel.spec import Spec


def quantize(spec: Spec, trained: Sequence[Constellation], limits: Sequence[float | None]) -> Design:
    """Make every block's integer tables. `trained` and the kurtosis `limits` hold one entry for each profile."""
    profiles, mapper = make_transmitter(spec, trained, limits)
    demapper = make_demapper(spec.demapper, _as_sent(profiles, mapper), spec.bank_snrs_db)
    return with_ofdm(spec, profiles, mapper, demapper)


def with_ofdm(spec: Spec, profiles: tuple[Profile, ...], mapper: Mapper, demapper: Demapper) -> Design:
    """Complete a design with the blocks around its FFTs, and any node."""
    sent = _as_sent(profiles, mapper)
    levels = SignalLevels(spec, sent)
    modulator = make_modulator(spec, mapper.output_format, levels)
    front_end = make_front_end(spec, levels)
    equalizer = make_equalizer(modulator, front_end, demapper)
    weights = make_weights(spec, sent, mapper.output_format)
    matched_filter = make_matched_filter(spec, front_end, (weights or mapper.points).format, levels)
    doppler = make_doppler(spec, front_end, matched_filter.ifft.output_format, levels)
    design = Design(
        spec=spec,
        profiles=profiles,
        mapper=mapper,
        demapper=demapper,
        modulator=modulator,
        front_end=front_end,
        equalizer=equalizer,
        matched_filter=matched_filter,
        cfar=make_cfar(spec, matched_filter.output_format, sent),
        channel_inverter=make_channel_inverter(spec, equalizer, loopback_estimate(modulator, front_end)),
        weights=weights,
        doppler=doppler,
        map_cfar=make_map_cfar(spec, doppler),
    )
    return replace(design, node=make_node(design))


def _as_sent(profiles: Sequence[Profile], mapper: Mapper) -> list[Constellation]:
    return [profile.transmitted(points) for profile, points in zip(profiles, mapper.values, strict=True)]
