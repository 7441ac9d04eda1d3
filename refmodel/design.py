"""A Design: the integer tables and formats of every block. Its dataclass fields are what design.json stores."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from refmodel.blocks.link.channel_inverter.model import ChannelInverter
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.equalizer.model import Equalizer, loopback_estimate
from refmodel.blocks.link.mapper.model import Mapper
from refmodel.blocks.link.matcher.model import DistributionMatcher
from refmodel.blocks.ofdm.fft.model import Fft
from refmodel.blocks.ofdm.front_end.model import FrontEnd
from refmodel.blocks.ofdm.modulator.model import Modulator
from refmodel.blocks.radar.cfar.model import Cfar
from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.blocks.radar.map_cfar.model import MapCfar
from refmodel.blocks.radar.matched_filter.model import MatchedFilter
from refmodel.blocks.radar.reference.model import Reference
from refmodel.blocks.radar.target_list.model import TargetList
from refmodel.constellation import Constellation
from refmodel.cores.node.stored import Node
from refmodel.cores.radar_call import Radar
from refmodel.cores.range_doppler_call import RangeDoppler
from refmodel.errors import require
from refmodel.fixed.table import Table
from refmodel.golden.link.letters import with_compositions
from refmodel.golden.radar.range_doppler import spread
from refmodel.spec import Spec


@dataclass(frozen=True)
class Profile:
    """One operating point of the transmitter: a constellation, and the distribution matchers that shape it."""

    kurtosis_limit: float | None
    """The limit that it was made for, or None if there was none."""
    trained: Constellation
    """The constellation as trained or read from a file, before its points and probabilities were rounded."""
    matchers: tuple[DistributionMatcher, ...]
    """Empty for a uniform constellation. PAS has one for each axis with amplitudes, and other families have one."""

    def transmitted(self, points: np.ndarray) -> Constellation:
        """The constellation on these complex points (2^M,), with the probabilities that the matchers really give."""
        compositions = [matcher.mean_composition for matcher in self.matchers]
        return with_compositions(replace(self.trained, points=points), compositions)

    @property
    def shaped_bits(self) -> int:
        """How many of the label's bits the matchers choose."""
        return sum(matcher.output_format.width for matcher in self.matchers)

    def blocks(self, symbols: int) -> int:
        """The blocks that each matcher gives for a code word of so many symbols; 1 if there is no matcher."""
        return symbols // self.matchers[0].n if self.matchers else 1

    def matched_parts(self, symbols: int) -> list[int]:
        """The data bits of each block that so many symbols take. The matchers take turns, a block at a time."""
        return [matcher.k for matcher in self.matchers] * self.blocks(symbols)

    def data_bits(self, symbols: int, information_bits: int) -> int:
        """What a code word of so many symbols and information bits carries: what the matchers take, and plain data."""
        plain_bits = information_bits - symbols * self.shaped_bits
        return sum(self.matched_parts(symbols)) + plain_bits

    @property
    def rate(self) -> float:
        """The bits that a symbol carries before FEC: what the matchers take in, and the label bits that they leave."""
        matched_bits = sum(matcher.k / matcher.n for matcher in self.matchers)
        return matched_bits + self.trained.bits - self.shaped_bits


@dataclass(frozen=True)
class Design:
    """A transmitter, a receiver and a radar in fixed point, with the spec that they were made from.

    Each block is a bit-true model that is called on arrays of integer codes. The ROM files, the cores and the report
    are all made from a Design.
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
    channel_inverter: ChannelInverter | None = None
    """Present where the demapper takes each symbol's SNR."""
    weights: Table | None = None
    """The ROM of the radar's filter. None for the matched one, whose weights are the mapper's points."""
    doppler: Doppler | None = None
    map_cfar: MapCfar | None = None
    """Both are present where the radar makes a range-Doppler map."""
    node: Node | None = None
    """Present where the spec asks for the whole node."""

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
    def radar(self) -> Radar:
        """The whole sensing receiver, from ADC samples to detections."""
        return Radar(self.front_end, self.matched_filter, self.cfar)

    @property
    def reference(self) -> Reference:
        """Labels -> what the radar takes as the symbols that were sent: the weights of its filter."""
        return Reference(self.mapper.bits, self.weights or self.mapper.points)

    @property
    def target_list(self) -> TargetList:
        """The list in which the radar ends: behind the map's CFAR if there is one, and otherwise behind `cfar`."""
        spec = self.spec
        return TargetList(
            symbols=spec.doppler.symbols,
            size=spec.ofdm.fft_size,
            first_bin=spec.geometry.searched_bins.start,
            range_bins=len(spec.geometry.searched_bins),
            spread=spread(spec),
            skips_rest=spec.doppler.has_map and spec.doppler.remove_static,
            max_targets=spec.radar.max_targets,
            input_format=(self.map_cfar or self.cfar).input_format,
        )

    @property
    def range_doppler(self) -> RangeDoppler:
        """The sensing receiver from ADC samples to a list of targets."""
        blocks = (self.front_end, self.matched_filter, self.cfar, self.doppler, self.map_cfar, self.target_list)
        return RangeDoppler(*blocks, bin_m=self.spec.ofdm.bin_m, bin_mps=self.spec.geometry.bin_mps)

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

    def bank(self, profile: int = 0, snr_db: float | None = None) -> int:
        """The demapper's bank for this profile that was made for the SNR nearest to `snr_db`.

        A bank is one set of the demapper's tables. Each profile has one for each of the spec's SNRs, in a row.
        Without `snr_db`, the SNR is the one that the constellation was made for. A demapper with an SNR input has
        one bank for each profile.
        """
        wanted_db = self.spec.constellation.snr_db if snr_db is None else snr_db
        return int(self.nearest_banks(profile, np.array(wanted_db)))

    def nearest_banks(self, profile: int, snrs_db: np.ndarray) -> np.ndarray:
        """`bank` for each of an array of SNRs."""
        self.check_profile(profile)
        bank_snrs_db = np.array(self.spec.bank_snrs_db)
        nearest = np.argmin(np.abs(bank_snrs_db - snrs_db[..., None]), axis=-1)
        return profile * len(bank_snrs_db) + nearest

    def operating_point(self, bank: int) -> tuple[Constellation, float]:
        """The constellation and the SNR in dB that a bank of the demapper was made for."""
        profile, snr_index = divmod(bank, len(self.spec.bank_snrs_db))
        return self.constellations[profile], self.spec.bank_snrs_db[snr_index]

    def matcher_roms(self, axis: int) -> tuple[Table, ...]:
        """The ROMs of one matcher and its dematcher, for all profiles.

        `axis` is the matcher's place in `matchers`: 1 for the Q axis of PAS, and otherwise 0.
        """
        of_profiles = [profile.matchers[axis] for profile in self.profiles]
        return type(of_profiles[0]).roms(of_profiles, suffix="_q" if axis else "")

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every ROM of the design. One that several blocks share is listed once."""
        tables = [table for axis in range(len(self.matchers)) for table in self.matcher_roms(axis)]
        tables += [self.mapper.points, *self.demapper.tables, *self.fft.tables]
        if self.matched_filter.window is not None:
            tables.append(self.matched_filter.window)
        if self.channel_inverter is not None:
            tables += self.channel_inverter.tables
        if self.weights is not None:
            tables.append(self.weights)
        if self.doppler is not None:
            tables += self.doppler.tables
        if self.node is not None and self.node.idle is not None:
            tables.append(self.node.idle)
        by_name = {table.name: table for table in tables}
        return tuple(by_name.values())
