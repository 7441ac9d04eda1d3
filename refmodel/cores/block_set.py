"""The blocks of a design. The dataclass fields here are what design.json stores."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from refmodel.blocks.link.channel_inverter.model import ChannelInverter
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.equalizer.model import Equalizer, loopback_estimate
from refmodel.blocks.link.ldpc_decoder.model import LdpcDecoder
from refmodel.blocks.link.ldpc_encoder.model import LdpcEncoder
from refmodel.blocks.link.mapper.model import Mapper
from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.blocks.link.matcher.profile import Profile, core_matchers, matcher_axes, matcher_roms
from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.ofdm.modulator.model import Modulator
from refmodel.blocks.optional import OPTIONAL_BLOCKS
from refmodel.blocks.radar.cfar.model import Cfar
from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.blocks.radar.map_cfar.model import MapCfar
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.blocks.radar.reference.model import Reference
from refmodel.blocks.radar.target_list.model import TargetList
from refmodel.blocks.radar.target_list.quantize import make_target_list
from refmodel.constellation import Constellation
from refmodel.cores.mode_table import ModeTable
from refmodel.cores.node.stored import Node
from refmodel.errors import require
from refmodel.fixed.table import Table
from refmodel.spec import Spec
from refmodel.stream.block import Block

OPTIONAL_MODELS: dict[str, type] = {
    **{name: block.model for name, block in OPTIONAL_BLOCKS.items()},
    "weights": Table,
    "node": Node,
    "modes": ModeTable,
}
"""The type of each model that only some designs have, by its name."""

AnyBlock = TypeVar("AnyBlock", bound=Block[Any])


@dataclass(frozen=True)
class BlockSet:
    """The bit-true models of a design's blocks, and the spec that they were made from.

    The subsystems are wired from these. A Design is a BlockSet that also offers the models of those subsystems.
    """

    spec: Spec
    profiles: tuple[Profile, ...]
    """The operating points that the cores can switch between. There is at least one."""
    mapper: Mapper
    demapper: Demapper
    modulator: Modulator
    front_end: FrontEnd
    equalizer: Equalizer
    matched_filter: MatchedFilter
    cfar: Cfar
    optional: Mapping[str, Any] = field(default_factory=dict, hash=False)
    """Those of OPTIONAL_MODELS that this design has."""

    # Models by name

    def model(self, name: str) -> Any:
        """The attribute of this name, or the model of an optional block. None if the design lacks that block."""
        return self.optional.get(name) if name in OPTIONAL_MODELS else getattr(self, name)

    def section(self, name: str) -> Any:
        """The section of the spec that an optional block brings with it. None if the spec lacks it."""
        return getattr(self.spec, name, None)

    def with_optional(self, **models: Any) -> Self:
        """The same design with these models, which may take the place of some. None takes one away."""
        merged = dict(self.optional) | models
        return replace(self, optional={name: model for name, model in merged.items() if model is not None})

    def descriptor(self, kind: type[AnyBlock], **options: Any) -> AnyBlock:
        """That of one of its blocks, which is given the spec and the models that it needs."""
        return kind(self.spec, *map(self.model, kind.needs), **options)

    @property
    def channel_inverter(self) -> ChannelInverter | None:
        """Present where the demapper takes each symbol's SNR."""
        return self.optional.get("channel_inverter")

    @property
    def ldpc_encoder(self) -> LdpcEncoder | None:
        """Present where a 5G LDPC code fits the design's code word."""
        return self.optional.get("ldpc_encoder")

    @property
    def ldpc_decoder(self) -> LdpcDecoder | None:
        """Likewise."""
        return self.optional.get("ldpc_decoder")

    @property
    def weights(self) -> Table | None:
        """The ROM of the radar's filter. None for the matched one, whose weights are the mapper's points."""
        return self.optional.get("weights")

    @property
    def doppler(self) -> Doppler | None:
        """Present where the radar makes a range-Doppler map."""
        return self.optional.get("doppler")

    @property
    def map_cfar(self) -> MapCfar | None:
        """The detector of that map."""
        return self.optional.get("map_cfar")

    @property
    def node(self) -> Node | None:
        """Present where the spec asks for the whole node."""
        return self.optional.get("node")

    @property
    def modes(self) -> ModeTable | None:
        """Present where the spec has modes, and the design has the LDPC code."""
        return self.optional.get("modes")

    # What follows from the models

    @property
    def shaped_profiles(self) -> tuple[Profile, ...] | None:
        """The profiles, if some of them have matchers."""
        return self.profiles if self.core_matchers else None

    @cached_property
    def core_matchers(self) -> tuple[list[DistributionMatcher], ...]:
        """For each matcher core, what it runs in each profile."""
        return tuple(core_matchers(self.profiles, axis) for axis in matcher_axes(self.profiles))

    @property
    def matcher_blocks(self) -> int:
        """The blocks that each matcher core gives for a code word; 1 if there is none."""
        return max(profile.blocks(self.spec.ccdm.length) for profile in self.profiles)

    @cached_property
    def constellations(self) -> tuple[Constellation, ...]:
        """Each profile as transmitted: the matchers' mean composition, on the ROM's points."""
        pairs = zip(self.profiles, self.mapper.values, strict=False)
        return tuple(profile.transmitted(points) for profile, points in pairs)

    @property
    def constellation(self) -> Constellation:
        """The first profile's constellation, as transmitted."""
        return self.constellations[0]

    @property
    def matchers(self) -> tuple[DistributionMatcher, ...]:
        """The first profile's distribution matchers, of either kind."""
        return self.profiles[0].matchers

    @property
    def matcher(self) -> DistributionMatcher | None:
        """The first of `matchers`, or None for a uniform constellation."""
        return self.matchers[0] if self.matchers else None

    @property
    def fft(self) -> Fft:
        """The FFT of the front end, as a block of its own."""
        return self.front_end.fft

    @property
    def reference(self) -> Reference:
        """Labels -> what the radar takes as the symbols that were sent: the weights of its filter."""
        return Reference(self.mapper.bits, self.weights or self.mapper.points)

    @property
    def target_list(self) -> TargetList:
        """The list in which the radar ends: behind the map's CFAR if there is one, and otherwise behind `cfar`."""
        return make_target_list(self.spec, (self.map_cfar or self.cfar).input_format)

    @property
    def loopback_estimate(self) -> float:
        """The value that the front end gives for a symbol of 1, on a channel of gain 1 from the modulator's samples."""
        return loopback_estimate(self.modulator, self.front_end)

    @property
    def llr_sign(self) -> int:
        """1 or -1: what the demapper's LLRs must be multiplied by to give ln P(0)/P(1)."""
        return self.spec.llr_sign

    def check_profile(self, profile: int) -> None:
        """Raise an InputError unless the design has a profile of this number."""
        require(0 <= profile < len(self.profiles), f"profile must be 0 to {len(self.profiles) - 1}, not {profile}")

    def snr_db(self, profile: int = 0) -> float:
        """The SNR that a profile was made for."""
        self.check_profile(profile)
        return self.spec.snr_db(profile)

    def bank(self, profile: int = 0, snr_db: float | None = None) -> int:
        """The demapper's bank for this profile that was made for the SNR nearest to `snr_db`.

        A bank is one set of the demapper's tables. Each profile has one for each of the spec's SNRs, in a row.
        Without `snr_db`, the SNR is the one that the profile was made for. A demapper with an SNR input has
        one bank for each profile.
        """
        wanted_db = self.snr_db(profile) if snr_db is None else snr_db
        return int(self.nearest_banks(profile, np.array(wanted_db)))

    def nearest_banks(self, profile: int, snrs_db: np.ndarray) -> np.ndarray:
        """`bank` for each of an array of SNRs."""
        self.check_profile(profile)
        bank_snrs_db = np.array(self.spec.bank_snrs_db(profile))
        nearest = np.argmin(np.abs(bank_snrs_db - snrs_db[..., None]), axis=-1)
        return profile * len(bank_snrs_db) + nearest

    def operating_point(self, bank: int) -> tuple[Constellation, float]:
        """The constellation and the SNR in dB that a bank of the demapper was made for."""
        profile, snr_index = divmod(bank, len(self.spec.bank_snrs_db()))
        return self.constellations[profile], self.spec.bank_snrs_db(profile)[snr_index]

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every ROM of the design. One that several blocks share is listed once."""
        tables = [table for axis in matcher_axes(self.profiles) for table in matcher_roms(self.profiles, axis)]
        tables += [self.mapper.points, *self.demapper.tables, *self.fft.tables]
        tables += filter(None, [self.matched_filter.window, self.weights])
        tables += [table for model in self.optional.values() for table in getattr(model, "tables", ())]
        by_name = {table.name: table for table in tables}
        return tuple(by_name.values())
