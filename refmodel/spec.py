"""The validated spec: all that a user chooses about a design, as one frozen `Spec` of sections.

Every key has a default, and a description that `refmodel init` prints. `readers/spec.py` reads a spec from YAML, and
hands over every value as text, so the types here decide what is a number and what a word.
"""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from refmodel.constellation import MAX_BITS, MAX_SMALL_BITS, MIN_BITS
from refmodel.errors import require
from refmodel.fixed.demapper import METHODS
from refmodel.fixed.format import Format

SPEED_OF_LIGHT = 299_792_458.0
"""In m/s."""
MAX_FFT_SIZE = 16384
MAX_PREFIX_PERIOD = 448
"""NR's at its widest spacing of 960 kHz."""
FFT_PRIMES = (2, 3, 5, 7, 11)
"""The prime factors that the FFT's size may have."""
LABEL_RULES = ("auto", "rows", "gray")
"""The values of `constellation.labels` that are not the name of a column."""
CHANNELS = ("awgn", "rayleigh", "tdl-a30", "tdl-b100", "tdl-c300")
SNR_LIMITS_DB = (-10, 40)
"""Of every SNR in a spec."""
MAX_RING_BITS = 7
"""Of GPAS. A table has about 6 knots for each ring, and 1024 at most."""

_NR_SPACINGS_KHZ = (15, 30, 60, 120, 240, 480, 960)
_AMBIGUOUS_COMMA = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")  # 1,200
_WITH_EXPONENT = re.compile(r"[+-]?[\d.]+e[+-]?\d+", re.IGNORECASE)


def _tidy_number(value: Any) -> Any:
    """Prepare a number as people type it, with a decimal comma or a typographic minus, for pydantic to read."""
    require(not isinstance(value, bool), "give a number")
    if not isinstance(value, str):
        return value
    text = value.strip()
    require(
        not _AMBIGUOUS_COMMA.fullmatch(text),
        "the comma may be a decimal comma or a thousands separator: write a decimal point, or no separator",
    )
    text = text.replace("\N{MINUS SIGN}", "-").replace(",", ".")
    if _WITH_EXPONENT.fullmatch(text):
        return float(text)  # an integer key takes the float 1e3, but not the text
    return text


def _tidy_word(value: Any) -> Any:
    """Let a word be typed in any case."""
    return value.strip().lower() if isinstance(value, str) else value


def _tidy_label_rule(text: str) -> str:
    """Let the three words be typed in any case. A name keeps its case, since a file may have both `L` and `l`."""
    word = _tidy_word(text)
    return word if word in LABEL_RULES else text


def _signed_format(min_width: int, max_width: int) -> AfterValidator:
    """The check of a key that takes a signed format like `s10/7`, or `s10/auto`, or `auto`. Widths are in bits."""

    def check(text: str) -> str:
        if text == "auto":
            return text
        fmt = Format.parse(text.replace("/auto", "/0"))
        max_frac = fmt.width + 4
        require(fmt.signed, f"this format must be signed, like s{fmt.width}/{fmt.frac}")
        require(min_width <= fmt.width <= max_width, f"this format takes {min_width} to {max_width} bits")
        require(0 <= fmt.frac <= max_frac, f"give 0 to {max_frac} fractional bits")
        return f"s{fmt.width}/auto" if text.endswith("/auto") else str(fmt)

    return AfterValidator(check)


def _two_ends(value: Any) -> Any:
    """Say what a range looks like, where pydantic would speak of a tuple's items."""
    is_pair = isinstance(value, list | tuple) and len(value) == 2
    require(value is None or is_pair, "give the lowest and the highest SNR in dB, like [-6, 24], or null")
    return value


Int = Annotated[int, BeforeValidator(_tidy_number)]
Float = Annotated[float, BeforeValidator(_tidy_number)]
Word = BeforeValidator(_tidy_word)
Kurtosis = Annotated[Float, Field(ge=1, le=2)]
SnrDb = Annotated[Float, Field(ge=SNR_LIMITS_DB[0], le=SNR_LIMITS_DB[1])]


def key(default: Any, description: str, **limits: Any) -> Any:
    """Declare a key of the spec. `limits` are those of pydantic's Field, such as `ge` and `le`."""
    return Field(default, description=description, **limits)


class Section(BaseModel):
    """A group of keys. It is frozen, and refuses an unknown key and a number that is not finite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    def _default(self, name: str, value: Any) -> None:
        """Give a key a default that depends on other keys, unless the user has set it."""
        if name not in self.model_fields_set:
            self._put(name, value)

    def _put(self, name: str, value: Any) -> None:
        """Change a key during validation. It does not count as set by the user, so it can follow a later change."""
        self.__dict__[name] = value


class ConstellationSpec(Section):
    """Which constellation to train or read, and the operating point that it is made for."""

    family: Annotated[Literal["gpas", "pas", "geometric", "probabilistic", "joint", "qam", "psk", "auto"], Word] = key(
        "gpas", "gpas, pas, geometric, probabilistic, joint, qam, psk, or auto: the better of pas and gpas"
    )
    file: str | None = key(None, "your own constellation instead of a trained one; relative to the spec")
    labels: Annotated[str, AfterValidator(_tidy_label_rule)] = key(
        "auto", "of a file: auto, rows, gray, or the name of a column or variable", min_length=1, max_length=100
    )
    bits: Int = key(6, f"bits in a label, {MIN_BITS} to {MAX_BITS}", ge=MIN_BITS, le=MAX_BITS)
    amplitude_bits: Int = key(2, "gpas: how many of them choose the ring", ge=0, le=MAX_RING_BITS)
    kurtosis: Kurtosis | None = key(1.2, "upper limit, 1 to 2; null for none")
    detection_probability: Float | None = key(
        None, "derive the limit from this P_D for the scene's target instead", gt=0, lt=1
    )
    snr_db: SnrDb = key(10.0, "the SNR that constellation and demapper are made for, -10 to 40")
    metric: Annotated[Literal["gmi", "mi"], Word] = key("gmi", "gmi or mi")
    trainer: Annotated[Literal["quadrature", "autoencoder"], Word] = key("quadrature", "quadrature or autoencoder")
    train_radii: bool = key(False, "gpas: train the ring radii too")
    shaped: bool = key(True, "gpas: false leaves the rings equally likely")

    @property
    def is_trained(self) -> bool:
        """False for a constellation that is given: a file, plain QAM or PSK, or GPAS with equally likely rings."""
        return not self.file and self.family not in ("qam", "psk") and self.shaped

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._default("amplitude_bits", _usual_ring_bits(self.bits))
        self._default("kurtosis", 1.2 if self.is_trained else None)
        if self.family in ("gpas", "auto") and not self.file:
            require(
                self.amplitude_bits < self.bits,
                f"amplitude_bits is {self.amplitude_bits}, which leaves no phase bit among {self.bits} bits",
            )
        require(self.shaped or self.family == "gpas", "shaped: false is for gpas; uniform pas is the family qam")
        require(self.file or self.labels == "auto", f"labels is {self.labels!r}, which needs a constellation.file")
        check_trainable(self.family, self.bits, self.trainer)
        return self


def _usual_ring_bits(bits: int) -> int:
    """Four rings, if that leaves two phase bits. A large label gets about four times as many phases as rings."""
    beyond_the_quadrant = max(bits - 2, 0)
    if bits > MAX_SMALL_BITS:
        return beyond_the_quadrant // 2
    return min(beyond_the_quadrant, 2)


def check_trainable(family: str, bits: int, trainer: str) -> None:
    """Refuse a label that is too large for this family or trainer."""
    if bits <= MAX_SMALL_BITS or family in ("qam", "psk"):
        return
    require(
        family in ("gpas", "pas", "auto"),
        f"the family {family} is trained for up to {MAX_SMALL_BITS} bits, not {bits}: "
        f"for up to {MAX_BITS}, choose pas, gpas, auto, qam or psk, or give a constellation.file",
    )
    require(
        trainer == "quadrature",
        f"the trainer {trainer} takes up to {MAX_SMALL_BITS} bits, not {bits}: for up to {MAX_BITS}, choose quadrature",
    )


class ChannelSpec(Section):
    """The channel from the transmitter to the receiver of the data."""

    model: Annotated[Literal[*CHANNELS], Word] = key(  # type: ignore[valid-type]
        "awgn", "awgn, rayleigh, tdl-a30, tdl-b100 or tdl-c300; with fading, constellation.snr_db is the mean"
    )

    @property
    def fades(self) -> bool:
        """Whether each subcarrier has a gain of its own."""
        return self.model != "awgn"


class ProfilesSpec(Section):
    """Several operating points in one design, each in its own bank of the ROMs."""

    kurtosis: tuple[Kurtosis, ...] = key((), "up to 8 limits to switch between, in place of the one", max_length=8)
    snr_db: tuple[SnrDb, ...] = key((), "up to 16 SNR banks for the demapper, in place of the one", max_length=16)


class CcdmSpec(Section):
    """The constant-composition distribution matcher, which turns data bits into shaped amplitudes."""

    length: Int = key(792, "amplitudes in a block, up to 16384", ge=1, le=16384)
    precision: Int | None = key(None, "bits of the interval; null: 2 ceil(log2 length) + 5, at most 31", ge=5, le=31)


class MapperSpec(Section):
    """The mapper, which turns each label into its point."""

    output: Annotated[str, Word, _signed_format(4, 24)] = key("s16/12", "format of I and Q")


class DemapperSpec(Section):
    """The demapper, which turns each received symbol into a log-likelihood ratio (LLR) for each bit."""

    method: Annotated[Literal["auto", *METHODS], Word] = key(  # type: ignore[valid-type]
        "auto", "folded or polar (gpas, psk), separable (pas, qam), grid (any); auto: the best for the family"
    )
    input: Annotated[str, Word, _signed_format(4, 24)] = key(
        "s10/7", "format of I and Q; auto or s10/auto places the point"
    )
    llr: Annotated[str, Word, _signed_format(3, 24)] = key(
        "s8/3", "format of an LLR, in nats; auto or s8/auto likewise"
    )
    llr_sign: Annotated[Literal["p0_over_p1", "p1_over_p0"], Word] = key(
        "p0_over_p1", "p0_over_p1: a positive LLR favours 0; or p1_over_p0"
    )
    knots: Int | None = key(None, "the most knots in a table (grid: a half axis); null: by method", ge=3, le=1024)
    knot_bits: Int | None = key(None, "width of a knot; null: the LLR's and 3 more", ge=5, le=27)
    snr_range_db: Annotated[tuple[SnrDb, SnrDb] | None, BeforeValidator(_two_ends)] = key(
        None, "[lowest, highest], within -10 to 40: the demapper takes each symbol's SNR"
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.snr_range_db is not None:
            lowest_db, highest_db = self.snr_range_db
            require(
                lowest_db < highest_db,
                f"snr_range_db is [{lowest_db:g}, {highest_db:g}]: give the lowest SNR first, and then a higher one",
            )
        return self


class OfdmSpec(Section):
    """The OFDM carrier, which the link and the radar share."""

    subcarriers: Int = key(792, "used subcarriers, centred on DC", ge=12, le=MAX_FFT_SIZE)
    fft_size: Int = key(1024, "64 to 16384, with no prime factor above 11; cores need a power of two", ge=64)
    prefix: Int = key(256, "samples of cyclic prefix; a quarter of the FFT unless given", ge=0)
    long_prefix: Int | None = key(None, "a longer prefix for one symbol in so many, as in NR; null for none", ge=1)
    long_prefix_period: Int | None = key(
        None, f"in how many, 2 to {MAX_PREFIX_PERIOD}; null: NR's half millisecond", ge=2, le=MAX_PREFIX_PERIOD
    )
    spacing_khz: Float = key(120.0, "subcarrier spacing", ge=0.1, le=10000)
    sample_bits: Int = key(16, "width of DAC and ADC samples, 6 to 24", ge=6, le=24)

    @property
    def sample_rate_hz(self) -> float:
        """The rate of the DAC and the ADC."""
        return self.fft_size * self.spacing_khz * 1e3

    @property
    def symbols_a_period(self) -> int:
        """From one long prefix to the next. NR has 7 symbols in half a millisecond at 15 kHz."""
        return self.long_prefix_period or round(7 * self.spacing_khz / 15)

    @property
    def bin_m(self) -> float:
        """The range that one sample of delay stands for."""
        return SPEED_OF_LIGHT / (2 * self.sample_rate_hz)

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(self.fft_size <= MAX_FFT_SIZE, f"fft_size is {self.fft_size}: the limit is {MAX_FFT_SIZE}")
        self._default("prefix", self.fft_size // 4)
        self._default("subcarriers", self.fft_size * 792 // 1024)  # the share that the default carrier uses
        factor = _without_fft_primes(self.fft_size)
        require(factor == 1, f"fft_size {self.fft_size} has the factor {factor}: only 2, 3, 5, 7 and 11 are allowed")
        require(self.subcarriers <= self.fft_size, f"{self.subcarriers} subcarriers exceed fft_size {self.fft_size}")
        require(self.prefix <= self.fft_size, f"a prefix of {self.prefix} exceeds fft_size {self.fft_size}")
        self._check_long_prefix()
        return self

    def _check_long_prefix(self) -> None:
        if self.long_prefix is None:
            require(self.long_prefix_period is None, "long_prefix_period needs a long_prefix")
            return
        require(
            self.prefix < self.long_prefix <= self.fft_size,
            f"long_prefix is {self.long_prefix}: give the whole length, which is more than the prefix of {self.prefix} "
            f"and at most fft_size {self.fft_size}",
        )
        require(
            self.long_prefix_period or self.spacing_khz in _NR_SPACINGS_KHZ,
            f"long_prefix needs a long_prefix_period, since NR has no spacing of {self.spacing_khz:g} kHz",
        )


def _without_fft_primes(size: int) -> int:
    """What is left of a size once all FFT_PRIMES are divided out."""
    for prime in FFT_PRIMES:
        while size % prime == 0:
            size //= prime
    return size


class FftSpec(Section):
    """The word lengths of the FFTs in the modulator, the front end and the matched filter."""

    width: Int = key(24, "the widest word between stages, 8 to 28", ge=8, le=28)
    twiddle_bits: Int = key(18, "8 to 24", ge=8, le=24)
    shifts: tuple[Annotated[Int, Field(ge=0, le=8)], ...] | None = key(
        None, "bits dropped in each stage; null: as late as possible without overflow", max_length=14
    )


class RadarSpec(Section):
    """The matched filter, which turns an echo into the power in each range bin."""

    window: Annotated[Literal["none", "hann", "chebyshev"], Word] = key("none", "none, hann or chebyshev")
    sidelobe_db: Float = key(60.0, "chebyshev: sidelobes lie this far down", ge=45, le=120)
    power_bits: Int = key(42, "width of a range bin's power, 16 to 48", ge=16, le=48)


class CfarSpec(Section):
    """The constant-false-alarm-rate detector, which compares each range bin with the cells around it."""

    pfa: Float = key(1e-3, "false-alarm probability of a cell", ge=1e-12, le=0.5)
    window: Int = key(100, "reference cells, half on each side", ge=2, le=1024, multiple_of=2)
    guard: Int = key(2, "guard cells on each side", ge=0, le=1024)
    variant: Annotated[Literal["ca", "go", "so"], Word] = key("ca", "cell averaging, greatest-of or smallest-of")
    edges: Annotated[Literal["cyclic", "one_sided"], Word] = key("cyclic", "cyclic or one_sided")

    @property
    def span(self) -> int:
        """How many cells one decision covers: the reference cells, the guard cells and the cell under test."""
        return self.window + 2 * self.guard + 1


class TargetSpec(Section):
    """A reflector in the scene: the one that the radar should detect."""

    range_m: Float = key(60.0, "distance", ge=0.01, le=1e6)
    rcs_m2: Float = key(0.1, "mean radar cross-section", ge=1e-9, le=1e9)
    swerling: Int = key(1, "0: steady; 1: a new draw for each OFDM symbol", ge=0, le=1)


class ClutterSpec(TargetSpec):
    """Any other reflector. Unlike the target, it is steady by default."""

    swerling: Int = key(0, "as for the target", ge=0, le=1)


class SceneSpec(Section):
    """The radar's link budget and its reflectors, from which echoes are simulated."""

    carrier_ghz: Float = key(28.0, "carrier frequency", ge=0.01, le=1000)
    tx_power_dbm: Float = key(40.0, "transmit power", ge=-100, le=100)
    tx_gain_dbi: Float = key(25.0, "antenna gain", ge=-50, le=100)
    rx_gain_dbi: Float = key(25.0, "antenna gain", ge=-50, le=100)
    noise_figure_db: Float = key(7.0, "of the sensing receiver", ge=0, le=100)
    self_interference_dbm: Float | None = key(None, "leakage at the receiver, at zero delay", ge=-200, le=100)
    adc_level_dbfs: Float = key(-15.0, "rms of I + jQ at the ADC, against the full scale of one", ge=-100, le=20)
    delays: Annotated[Literal["whole", "fractional"], Word] = key("whole", "whole samples, or fractional")
    target: TargetSpec = key(TargetSpec(), "what should be detected")
    clutter: tuple[ClutterSpec, ...] = key(
        (ClutterSpec(range_m=170, rcs_m2=500),), "up to 32 other reflectors, with the target's keys", max_length=32
    )


class LinkSpec(Section):
    """The coded link that `refmodel link` simulates."""

    code_rate: Float | None = key(None, "of the FEC; null: the rate that suits the design's SNR", gt=0, lt=1)


class Spec(Section):
    """A whole spec. `Spec()` is the default design, and `load_spec` reads any other."""

    name: str = key("fr2-100mhz", "heads the report and every generated file", min_length=1, max_length=200)
    prefix: str = key("isac", "starts the name of every generated module", pattern=r"^[A-Za-z](_?[A-Za-z0-9]){0,31}$")
    constellation: ConstellationSpec = key(ConstellationSpec(), "what is trained")
    channel: ChannelSpec = key(ChannelSpec(), "what it is trained for, and measured on")
    profiles: ProfilesSpec = key(ProfilesSpec(), "operating points in banked ROMs")
    ccdm: CcdmSpec = key(CcdmSpec(), "the distribution matcher")
    mapper: MapperSpec = key(MapperSpec(), "labels to points")
    demapper: DemapperSpec = key(DemapperSpec(), "received symbols to LLRs")
    ofdm: OfdmSpec = key(OfdmSpec(), "the carrier")
    fft: FftSpec = key(FftSpec(), "word lengths of all three FFTs")
    radar: RadarSpec = key(RadarSpec(), "the matched filter")
    cfar: CfarSpec = key(CfarSpec(), "the detector")
    scene: SceneSpec = key(SceneSpec(), "what the radar sees")
    link: LinkSpec = key(LinkSpec(), "for `refmodel link`")
    seed: Int = key(0, "of everything random", ge=0, lt=2**32)

    @property
    def bank_snrs_db(self) -> tuple[float, ...]:
        """The SNR that each of a profile's banks is made for. With an SNR input, one bank serves every SNR."""
        return self.profiles.snr_db or (self.constellation.snr_db,)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._fit_cfar_window()
        self._check_ranges()
        self._check_profiles()
        return self

    def _fit_cfar_window(self) -> None:
        """The detector must fit in the range bins. The default window shrinks for a small FFT; a given one does not."""
        size = self.ofdm.fft_size
        if self.cfar.span > size and "window" not in self.cfar.model_fields_set:
            cells_a_side = size // 8
            self._put("cfar", self.cfar.model_copy(update={"window": 2 * cells_a_side}))
        span = self.cfar.span
        require(span <= size, f"cfar.window and cfar.guard span {span} cells, more than ofdm.fft_size {size}")

    def _check_ranges(self) -> None:
        unambiguous_m = (self.ofdm.fft_size - 1) * self.ofdm.bin_m
        for reflector in (self.scene.target, *self.scene.clutter):
            require(
                reflector.range_m <= unambiguous_m,
                f"scene: {reflector.range_m:g} m is beyond the unambiguous range of {unambiguous_m:.0f} m",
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
