"""The validated spec: all that a user chooses about a design, as one frozen `Spec` of sections.

Each section has a file here, and what is checked across sections is in this one.

Every key has a default, and a description that `refmodel init` prints. `readers/spec.py` reads a spec from YAML, and
hands over every value as text, so the types here decide what is a number and what a word.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from pydantic import ValidationError, model_validator

from refmodel.errors import InputError, require
from refmodel.spec.cfar import CfarSpec, is_the_papers
from refmodel.spec.channel import ChannelSpec
from refmodel.spec.constellation import (
    ConstellationSpec,
)
from refmodel.spec.demapper import DemapperSpec
from refmodel.spec.doppler import DopplerSpec
from refmodel.spec.fft import FftSpec
from refmodel.spec.fpga import FpgaSpec
from refmodel.spec.geometry import RadarGeometry
from refmodel.spec.ldpc import LdpcSpec
from refmodel.spec.link import LinkSpec
from refmodel.spec.mapper import MapperSpec
from refmodel.spec.matcher import CcdmSpec, MatcherSpec
from refmodel.spec.node import NodeSpec
from refmodel.spec.ofdm import (
    OfdmSpec,
)
from refmodel.spec.profiles import ProfilesSpec
from refmodel.spec.radar import RadarSpec
from refmodel.spec.resource_grid import ResourceGrid
from refmodel.spec.scene import SceneSpec
from refmodel.spec.section import (
    Int,
    Section,
    key,
)


class Spec(Section):
    """A whole spec. `Spec()` is the default design, and `load_spec` reads any other."""

    name: str = key("fr2-100mhz", "heads the report and every generated file", min_length=1, max_length=200)
    prefix: str = key("isac", "starts the name of every generated module", pattern=r"^[A-Za-z](_?[A-Za-z0-9]){0,31}$")
    constellation: ConstellationSpec = key(ConstellationSpec(), "what is trained")
    channel: ChannelSpec = key(ChannelSpec(), "what it is trained for, and measured on")
    profiles: ProfilesSpec = key(ProfilesSpec(), "operating points in banked ROMs")
    matcher: MatcherSpec = key(MatcherSpec(), "data bits to shaped amplitudes")
    ccdm: CcdmSpec = key(CcdmSpec(), "the constant-composition distribution matcher")
    mapper: MapperSpec = key(MapperSpec(), "labels to points")
    demapper: DemapperSpec = key(DemapperSpec(), "received symbols to LLRs")
    ofdm: OfdmSpec = key(OfdmSpec(), "the carrier")
    fft: FftSpec = key(FftSpec(), "word lengths of all three FFTs")
    radar: RadarSpec = key(RadarSpec(), "its filter, and its list of targets")
    doppler: DopplerSpec = key(DopplerSpec(), "the range-Doppler map")
    cfar: CfarSpec = key(CfarSpec(), "the detector")
    scene: SceneSpec = key(SceneSpec(), "what the radar sees")
    link: LinkSpec = key(LinkSpec(), "for `refmodel link`, and for the node")
    ldpc: LdpcSpec = key(LdpcSpec(), "the decoder of the 5G code")
    node: NodeSpec = key(NodeSpec(), "everything in one wrapper")
    fpga: FpgaSpec = key(FpgaSpec(), "the device")
    seed: Int = key(0, "of everything random", ge=0, lt=2**32)

    @property
    def grid(self) -> ResourceGrid:
        """Which subcarrier carries what."""
        return self.ofdm.grid

    @property
    def geometry(self) -> RadarGeometry:
        """The cells that the radar searches, and the ranges and velocities that they stand for."""
        return RadarGeometry(self.ofdm, self.doppler, self.cfar, self.scene)

    @property
    def llr_sign(self) -> int:
        """1 or -1: what the demapper's LLRs must be multiplied by to give ln P(0)/P(1)."""
        return 1 if self.demapper.llr_sign == "p0_over_p1" else -1

    @property
    def profile_count(self) -> int:
        """The operating points that the design switches between."""
        return len(self.profiles.modes or self.profiles.kurtosis) or 1

    def of_profile(self, profile: int) -> Self:
        """The spec of a design that has this profile alone."""
        if not self.profiles.modes and not self.profiles.kurtosis:
            return self
        mode = self.profiles.of_each[profile]
        sections = {
            "constellation": mode.constellation(self.constellation),
            "link": mode.link(self.link),
            "profiles": ProfilesSpec(snr_db=self.profiles.snr_db),
        }
        return self.model_copy(update=sections)

    @property
    def of_each_profile(self) -> list[Self]:
        """`of_profile` for all of them."""
        return [self.of_profile(profile) for profile in range(self.profile_count)]

    def snr_db(self, profile: int = 0) -> float:
        """The SNR that a profile is made for."""
        modes = self.profiles.modes
        has_its_own = modes and "snr_db" in modes[profile].model_fields_set
        return modes[profile].snr_db if has_its_own else self.constellation.snr_db

    def bank_snrs_db(self, profile: int = 0) -> tuple[float, ...]:
        """The SNR that each of a profile's banks is made for. With an SNR input, one bank serves every SNR."""
        return self.profiles.snr_db or (self.snr_db(profile),)

    @property
    def code_word_samples(self) -> float:
        """The samples that the converters move in the time of a code word."""
        ofdm = self.ofdm
        return self.ccdm.length * ofdm.symbol_s * ofdm.sample_rate_hz / ofdm.grid.data

    @property
    def asks_for_ldpc_cores(self) -> bool:
        """Whether the design must have them. They are then simulated and synthesized without being named."""
        return self.node.fec == "ldpc" or self.ldpc.lanes is not None

    @property
    def has_the_papers_radar(self) -> bool:
        """Whether that is the paper's receiver on one symbol, as by default."""
        return is_the_papers(self.radar, self.cfar) and not self.doppler.has_map

    @property
    def map_symbol_s(self) -> float:
        """From one symbol of a map to the next."""
        return self.geometry.map_symbol_s

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._fit_cfar_window()
        self._check_rank()
        self.geometry.check()
        self._check_matcher()
        self._check_profiles()
        for profile in range(self.profile_count):
            self._checked_profile(profile)._check_limits()
        self._check_node()
        return self

    def _fit_cfar_window(self) -> None:
        """The detector must fit in the range bins. The default window shrinks for a small FFT; a given one does not."""
        size = self.ofdm.fft_size
        self._put("cfar", self.cfar.model_copy())
        self.cfar._default("window", self.geometry.usual_cfar_window(self.radar))
        if self.cfar.span > size:
            cells_a_side = size // 8
            self.cfar._default("window", 2 * cells_a_side)
        span = self.cfar.span
        require(span <= size, f"cfar.window and cfar.guard span {span} cells, more than ofdm.fft_size {size}")

    def _check_rank(self) -> None:
        cfar = self.cfar
        if cfar.rank is not None:
            require(cfar.variant == "os", f"cfar.rank is for cfar.variant os, not {cfar.variant}")
            require(cfar.rank <= cfar.window, f"cfar.rank is {cfar.rank}, more than the cfar.window of {cfar.window}")

    def _checked_profile(self, profile: int) -> Self:
        try:
            return self.of_profile(profile)
        except ValidationError as error:
            reason = error.errors()[0]["msg"].removeprefix("Value error, ")
            raise InputError(f"profiles.modes.{profile}: {reason}") from None

    def _check_limits(self) -> None:
        wanted = self.constellation
        derives_noise_gain = wanted.detection_probability is not None and self.radar.filter != "matched"
        require(
            wanted.noise_gain_db is None or not derives_noise_gain,
            f"with the {self.radar.filter} filter, constellation.detection_probability sets the noise gain: "
            "give that or constellation.noise_gain_db, not both",
        )

    def _check_matcher(self) -> None:
        block = self.matcher.length
        if block is None:
            return
        require(self.matcher.kind == "table", "matcher.length is for matcher.kind table: a CCDM's is ccdm.length")
        symbols = self.ccdm.length
        require(
            symbols % block == 0,
            f"a code word of ccdm.length {symbols} is no whole number of blocks of matcher.length {block}: "
            "set matcher.length to null, or make ccdm.length a multiple of it",
        )

    def _check_node(self) -> None:
        require(
            not self.node.enabled or self.demapper.snr_range_db,
            "node.enabled needs the fading receiver: give demapper.snr_range_db, like [-6, 24]",
        )
        require(
            self.node.punctured_bits is None or self.ldpc.lanes is None,
            "ldpc.lanes is for the 5G LDPC code, and node.punctured_bits for a code of your own: give only one of them",
        )

    def _check_profiles(self) -> None:
        require(
            self.demapper.snr_range_db is None or not self.profiles.snr_db,
            "demapper.snr_range_db takes the place of the banks of profiles.snr_db: set profiles.snr_db to []",
        )
        if not self.profiles.kurtosis:
            return
        require(self.constellation.is_trained, "profiles.kurtosis needs a family that is trained")
        require(
            self.constellation.detection_probability is None,
            "give profiles.kurtosis or constellation.detection_probability, not both",
        )


@contextmanager
def naming_the_profile(spec: Spec, profile: int) -> Iterator[None]:
    """In a design with modes, an InputError from within says which of them it is about."""
    try:
        yield
    except InputError as error:
        if not spec.profiles.modes:
            raise
        raise InputError(f"profiles.modes.{profile}: {error}") from None
