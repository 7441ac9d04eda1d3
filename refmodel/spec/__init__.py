"""The validated spec: all that a user chooses about a design, as one frozen `Spec` of sections.

Every key has a default, and a description that `refmodel init` prints. `readers/spec.py` reads a spec from YAML, and
hands over every value as text, so the types here decide what is a number and what a word.
"""

import math
import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from refmodel.blocks.link.demapper.methods import METHODS
from refmodel.blocks.link.matcher.kinds import MATCHER_KINDS
from refmodel.constellation import MAX_BITS, MAX_SMALL_BITS, MIN_BITS
from refmodel.errors import require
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
PROBABILITY_RULES = ("auto", "uniform")
"""Likewise for `constellation.probabilities`."""
CHANNELS = ("awgn", "rayleigh", "tdl-a30", "tdl-b100", "tdl-c300")
SNR_LIMITS_DB = (-10, 40)
"""Of every SNR in a spec."""
MAX_RING_BITS = 7
"""Of GPAS. A table has about 6 knots for each ring, and 1024 at most."""
FILTERS = ("matched", "reciprocal", "wiener")
MAX_NOISE_GAIN_DB = 20
MAX_MAP_CELLS = 1 << 18
"""Of a range-Doppler map: its symbols times its range bins."""
MAX_MAP_WINDOW = 128
"""Of each arm of its CFAR's cross."""
MAX_TABLE_BLOCK = 200
"""The letters in a block of the table matcher."""
MAX_TABLE_KBIT = 400
"""Of its ROMs."""
MOST_MASKED_M = 30
"""The stretch of range that a strong echo may mask, behind the default window of a CFAR that sums its cells."""

_FEWEST_MAP_SYMBOLS = 4
_USED_SHARE = 792 / 1024
"""Of the FFT's bins, on the default carrier."""
_PAPERS_WINDOW = 100
_ORDERED_WINDOW = 32
"""An ordered statistic then overlooks 8 cells, which is an echo's main lobe behind any `radar.window`."""
_SIDELOBE_BINS = 6
"""So far from a strong echo, its sidelobes still mask like the echo itself."""
_CELLS_A_NAT = 1.15
"""With this times ln(1 / P_FA) independent cells, the threshold is 2 dB above that of an endless window."""
_MAP_WINDOW = 24
_MAP_DOPPLER_WINDOW = 16
_MAP_DOPPLER_GUARD = 2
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


def _tidy_file_rule(text: str) -> str:
    """Let the fixed words be typed in any case. A name keeps its case, since a file may have both `L` and `l`."""
    word = _tidy_word(text)
    return word if word in LABEL_RULES + PROBABILITY_RULES else text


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
Window = Annotated[Literal["none", "hann", "chebyshev"], Word]
FpgaFamily = Literal["ecp5", "xc7"]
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
    points: Annotated[str, AfterValidator(_tidy_file_rule)] = key(
        "auto", "of a file: auto, the name of a column or variable, or two as I,Q", min_length=1, max_length=100
    )
    labels: Annotated[str, AfterValidator(_tidy_file_rule)] = key(
        "auto", "of a file: auto, rows, gray, or the name of a column or variable", min_length=1, max_length=100
    )
    probabilities: Annotated[str, AfterValidator(_tidy_file_rule)] = key(
        "auto", "of a file: auto, uniform, or the name of a column or variable", min_length=1, max_length=100
    )
    bits: Int = key(6, f"bits in a label, {MIN_BITS} to {MAX_BITS}", ge=MIN_BITS, le=MAX_BITS)
    amplitude_bits: Int = key(2, "gpas: how many of them choose the ring", ge=0, le=MAX_RING_BITS)
    kurtosis: Kurtosis | None = key(1.2, "upper limit, 1 to 2; null for none")
    noise_gain_db: Float | None = key(
        None, "upper limit on what a reciprocal filter costs, 0 to 20; null for none", ge=0, le=MAX_NOISE_GAIN_DB
    )
    detection_probability: Float | None = key(
        None, "derive the filter's limit from this P_D for the scene's target instead", gt=0, lt=1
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
        for name, rule in (("points", self.points), ("labels", self.labels), ("probabilities", self.probabilities)):
            require(self.file or rule == "auto", f"{name} is {rule!r}, which needs a constellation.file")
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


class MatcherSpec(Section):
    """The distribution matcher, which turns data bits into shaped amplitudes."""

    kind: Annotated[Literal[*MATCHER_KINDS], Word] = key(  # type: ignore[valid-type]
        "ccdm", "ccdm, which loses least in long blocks; or table: far quicker, with no multiplier"
    )
    length: Int | None = key(
        None,
        f"table: amplitudes in a block, up to {MAX_TABLE_BLOCK}; it divides ccdm.length; null: a long and quick one",
        ge=1,
        le=MAX_TABLE_BLOCK,
    )
    rom_kbit: Int | None = key(
        None,
        f"table: the most ROM in a matcher, 10 to {MAX_TABLE_KBIT}; null: 80, or 128 for more than 4 letters",
        ge=10,
        le=MAX_TABLE_KBIT,
    )


class CcdmSpec(Section):
    """The constant-composition distribution matcher (CCDM). With any matcher, a code word is as long as its block."""

    length: Int = key(792, "symbols in a code word, and so in a CCDM's block, up to 16384", ge=1, le=16384)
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
    def symbol_s(self) -> float:
        """From the start of one OFDM symbol to that of the next. With a long prefix, it is the mean."""
        extra_samples = (self.long_prefix - self.prefix) / self.symbols_a_period if self.long_prefix else 0
        return (self.prefix + self.fft_size + extra_samples) / self.sample_rate_hz

    @property
    def bin_m(self) -> float:
        """The range that one sample of delay stands for."""
        return SPEED_OF_LIGHT / (2 * self.sample_rate_hz)

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(self.fft_size <= MAX_FFT_SIZE, f"fft_size is {self.fft_size}: the limit is {MAX_FFT_SIZE}")
        self._default("prefix", self.fft_size // 4)
        self._default("subcarriers", int(_USED_SHARE * self.fft_size))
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
        None, "bits dropped in each stage; null: derived from the signal's levels", max_length=14
    )


class RadarSpec(Section):
    """The filter that turns an echo into the power in each range bin, and the list that the radar ends in."""

    filter: Annotated[Literal[*FILTERS], Word] = key(  # type: ignore[valid-type]
        "matched", "matched, reciprocal or wiener"
    )
    window: Window = key("none", "none, hann or chebyshev")
    sidelobe_db: Float = key(60.0, "chebyshev: sidelobes lie this far down", ge=45, le=120)
    power_bits: Int = key(42, "width of a range bin's power, 16 to 48", ge=16, le=48)
    max_targets: Int = key(32, "records in a list of targets, 1 to 1024", ge=1, le=1024)


class DopplerSpec(Section):
    """The range-Doppler map, which tells velocities apart by the turn of each echo from symbol to symbol."""

    symbols: Int = key(1, "OFDM symbols in a map: 1 for none, or 4 to 256; cores need a power of two", ge=1, le=256)
    stride: Int = key(1, "a map uses one symbol in so many, 1 to 1024", ge=1, le=1024)
    first_bin: Int = key(0, "the nearest range bin that is searched", ge=0, lt=MAX_FFT_SIZE)
    range_bins: Int | None = key(
        None, "how many; null: all, or in a map the prefix or a quarter of the FFT", ge=1, le=MAX_FFT_SIZE
    )
    window: Window = key("hann", "over the symbols: none, hann or chebyshev")
    sidelobe_db: Float = key(60.0, "chebyshev: sidelobes lie this far down", ge=45, le=120)
    remove_static: bool = key(True, "take out the echoes that do not move")
    width: Int = key(28, "the widest word in its FFT, 8 to 28", ge=8, le=28)

    @property
    def has_map(self) -> bool:
        """False for the radar that works on one OFDM symbol."""
        return self.symbols > 1

    @property
    def symbols_apart(self) -> int:
        """From one symbol that the radar uses to the next. Without a map it uses every one."""
        return self.stride if self.has_map else 1

    @property
    def most_reach(self) -> int:
        """The most cells that the detector may span on each side along the velocities."""
        return self.symbols // 2 - 1

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(
            not 1 < self.symbols < _FEWEST_MAP_SYMBOLS,
            f"symbols is {self.symbols}: give 1 for no map, or {_FEWEST_MAP_SYMBOLS} or more",
        )
        factor = _without_fft_primes(self.symbols)
        require(factor == 1, f"symbols {self.symbols} has the factor {factor}: only 2, 3, 5, 7 and 11 are allowed")
        return self


class CfarSpec(Section):
    """The constant-false-alarm-rate detector, which compares each range bin with the cells around it."""

    pfa: Float = key(1e-3, "false-alarm probability of a cell", ge=1e-12, le=0.5)
    window: Int = key(
        _PAPERS_WINDOW,
        "reference cells, half on each side; by the carrier unless given",
        ge=2,
        le=1024,
        multiple_of=2,
    )
    guard: Int = key(2, "guard cells on each side", ge=0, le=1024)
    variant: Annotated[Literal["ca", "go", "so", "os"], Word] = key(
        "ca", "ca, go, so or os: cell averaging, greatest-of, smallest-of or ordered statistic"
    )
    rank: Int | None = key(None, "os: which reference cell counts, from the weakest; null: 3/4 of them", ge=1, le=1024)
    edges: Annotated[Literal["cyclic", "one_sided"], Word] = key("cyclic", "cyclic or one_sided; a map has none")
    doppler_window: Int | None = key(
        None,
        "a map's reference cells along the velocities; null: 16, or what fits",
        ge=2,
        le=MAX_MAP_WINDOW,
        multiple_of=2,
    )
    doppler_guard: Int | None = key(None, "its guard cells on each side; null: 2, or what fits", ge=0, le=126)

    @property
    def cure_for_a_large_factor(self) -> str:
        """What lowers the factor, but for a higher rate of false alarms."""
        return "widen cfar.window" if self.rank is None else "raise cfar.rank"

    def rank_among(self, cells: int) -> int:
        """The rank of an ordered statistic among so many cells. It is the same share of them as in the window."""
        rank = self.rank or -(-3 * self.window // 4)
        return -(-rank * cells // self.window)  # both are rounded up

    @property
    def span(self) -> int:
        """How many cells one decision covers: the reference cells, the guard cells and the cell under test."""
        return self.window + 2 * self.guard + 1


def is_the_papers(radar: RadarSpec, cfar: CfarSpec) -> bool:
    """Whether these make the paper's receiver: a matched filter, and a CFAR that sums its cells."""
    return radar.filter == "matched" and cfar.variant != "os"


class TargetSpec(Section):
    """A reflector in the scene: the one that the radar should detect."""

    range_m: Float = key(60.0, "distance", ge=0.01, le=1e6)
    rcs_m2: Float = key(0.1, "mean radar cross-section", ge=1e-9, le=1e9)
    swerling: Int = key(1, "0: steady; 1: a new draw for each OFDM symbol, or for each map", ge=0, le=1)
    velocity_mps: Float = key(0.0, "along the line of sight; a positive one recedes", ge=-1e4, le=1e4)


class ClutterSpec(TargetSpec):
    """Any other reflector. Unlike the target, it is steady by default."""

    swerling: Int = key(0, "as for the target", ge=0, le=1)


class SceneSpec(Section):
    """The radar's link budget and its reflectors, from which echoes are simulated."""

    carrier_ghz: Float = key(28.0, "carrier frequency", ge=0.01, le=1000)
    tx_power_dbm: Float = key(40.0, "transmit power", ge=-100, le=100)
    tx_evm_db: Float | None = key(
        None, "the transmitter's distortion, which the radar does not know, like -35; null for none", ge=-120, le=0
    )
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

    @property
    def wavelength_m(self) -> float:
        """Of the carrier."""
        return SPEED_OF_LIGHT / (self.carrier_ghz * 1e9)


class LinkSpec(Section):
    """The coded link that `refmodel link` simulates."""

    code_rate: Float | None = key(None, "of the FEC; null: the rate that suits the design's SNR", gt=0, lt=1)


class NodeSpec(Section):
    """The whole node in one wrapper, between a DAC, an ADC, a FEC core and a processor."""

    enabled: bool = key(False, "build it; it needs demapper.snr_range_db")
    punctured_bits: Int | None = key(
        None, "for a code of your own: its leading information bits that are not sent; null: the 5G LDPC code", ge=0
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        require(self.enabled or self.punctured_bits is None, "punctured_bits needs enabled: true")
        return self


class FpgaSpec(Section):
    """The device that the cores are made for. It never changes a bit of a result."""

    family: Annotated[FpgaFamily, Word] = key("ecp5", "ecp5 or xc7: whose multipliers the products are cut for")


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
    node: NodeSpec = key(NodeSpec(), "everything in one wrapper")
    fpga: FpgaSpec = key(FpgaSpec(), "the device")
    seed: Int = key(0, "of everything random", ge=0, lt=2**32)

    @property
    def bank_snrs_db(self) -> tuple[float, ...]:
        """The SNR that each of a profile's banks is made for. With an SNR input, one bank serves every SNR."""
        return self.profiles.snr_db or (self.constellation.snr_db,)

    @property
    def has_the_papers_radar(self) -> bool:
        """Whether that is the paper's receiver on one symbol, as by default."""
        return is_the_papers(self.radar, self.cfar) and not self.doppler.has_map

    @property
    def searched_bins(self) -> range:
        """The range bins in which targets are listed."""
        ofdm = self.ofdm
        first = self.doppler.first_bin
        usual_count = max(ofdm.prefix, ofdm.fft_size // 4) if self.doppler.has_map else ofdm.fft_size
        count = self.doppler.range_bins or min(usual_count, ofdm.fft_size - first)
        return range(first, first + count)

    @property
    def map_symbol_s(self) -> float:
        """From one symbol of a map to the next."""
        return self.doppler.symbols_apart * self.ofdm.symbol_s

    @property
    def bin_mps(self) -> float:
        """The velocity that one row of a map stands for."""
        return self.scene.wavelength_m / (2 * self.doppler.symbols * self.map_symbol_s)

    @property
    def unambiguous_mps(self) -> float:
        """The greatest speed that a map tells from a lower one."""
        return self.bin_mps * self.doppler.symbols / 2

    @property
    def doppler_guard(self) -> int:
        """A map's guard cells on each side along the velocities."""
        if self.cfar.doppler_guard is not None:
            return self.cfar.doppler_guard
        fewest_reference_cells = (self.cfar.doppler_window or 2) // 2
        return max(min(_MAP_DOPPLER_GUARD, self.doppler.most_reach - fewest_reference_cells), 0)

    @property
    def doppler_window(self) -> int:
        """A map's reference cells along the velocities, half on each side."""
        room = 2 * (self.doppler.most_reach - self.doppler_guard)
        return self.cfar.doppler_window or max(min(_MAP_DOPPLER_WINDOW, room), 2)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._fit_cfar_window()
        self._check_rank()
        self._check_map()
        self._check_limits()
        self._check_ranges()
        self._check_matcher()
        self._check_profiles()
        self._check_node()
        return self

    def _fit_cfar_window(self) -> None:
        """The detector must fit in the range bins. The default window shrinks for a small FFT; a given one does not."""
        size = self.ofdm.fft_size
        self._put("cfar", self.cfar.model_copy())
        self.cfar._default("window", self._usual_cfar_window())
        if self.cfar.span > size:
            cells_a_side = size // 8
            self.cfar._default("window", 2 * cells_a_side)
        span = self.cfar.span
        require(span <= size, f"cfar.window and cfar.guard span {span} cells, more than ofdm.fft_size {size}")

    def _usual_cfar_window(self) -> int:
        """A sum takes as many cells as mask no more than MOST_MASKED_M, but not so few that it costs over 2 dB."""
        cfar = self.cfar
        if self.doppler.has_map:  # each reference cell along the range costs a map's core a memory
            return _MAP_WINDOW
        # Fewer subcarriers in the same FFT widen each echo, and make neighbouring cells more alike.
        widening = max(_USED_SHARE * self.ofdm.fft_size / self.ofdm.subcarriers, 1)
        if cfar.variant == "os":
            a_side = round(widening * _ORDERED_WINDOW / 2)
        elif cfar.guard == 0:  # an echo between two bins is its own reference cell, which only many others outweigh
            a_side = _PAPERS_WINDOW // 2
        else:
            most = math.floor(MOST_MASKED_M / 2 / self.ofdm.bin_m) - cfar.guard - round(widening * _SIDELOBE_BINS)
            fewest = round(widening * math.ceil(_CELLS_A_NAT * math.log(1 / cfar.pfa) / 2))
            a_side = max(most, fewest if self.radar.window == "none" else 2 * fewest)  # a window widens them too
        return min(2 * a_side, _PAPERS_WINDOW)

    def _check_rank(self) -> None:
        cfar = self.cfar
        if cfar.rank is not None:
            require(cfar.variant == "os", f"cfar.rank is for cfar.variant os, not {cfar.variant}")
            require(cfar.rank <= cfar.window, f"cfar.rank is {cfar.rank}, more than the cfar.window of {cfar.window}")

    def _check_map(self) -> None:
        doppler = self.doppler
        bins = self.searched_bins
        require(
            len(bins) > 0 and bins.stop <= self.ofdm.fft_size,
            f"doppler.first_bin and doppler.range_bins reach bin {max(bins.start, bins.stop - 1)}, "
            f"but the last of ofdm.fft_size is {self.ofdm.fft_size - 1}",
        )
        if not doppler.has_map:
            return
        require(
            doppler.symbols * len(bins) <= MAX_MAP_CELLS,
            f"a map of {doppler.symbols} symbols and {len(bins)} range bins has more than {MAX_MAP_CELLS} cells: "
            f"set doppler.range_bins to {MAX_MAP_CELLS // doppler.symbols} or fewer, or lower doppler.symbols",
        )
        require(
            self.cfar.window <= MAX_MAP_WINDOW,
            f"cfar.window is {self.cfar.window}, but a map takes at most {MAX_MAP_WINDOW} cells along the range",
        )
        reach = self.doppler_guard + self.doppler_window // 2
        require(
            reach <= doppler.most_reach,
            f"cfar.doppler_window and cfar.doppler_guard reach {reach} cells to each side, "
            f"but doppler.symbols {doppler.symbols} has room for {doppler.most_reach}",
        )

    def _check_limits(self) -> None:
        wanted = self.constellation
        derives_noise_gain = wanted.detection_probability is not None and self.radar.filter != "matched"
        require(
            wanted.noise_gain_db is None or not derives_noise_gain,
            f"with the {self.radar.filter} filter, constellation.detection_probability sets the noise gain: "
            "give that or constellation.noise_gain_db, not both",
        )

    def _check_ranges(self) -> None:
        unambiguous_m = (self.ofdm.fft_size - 1) * self.ofdm.bin_m
        for reflector in (self.scene.target, *self.scene.clutter):
            require(
                reflector.range_m <= unambiguous_m,
                f"scene: {reflector.range_m:g} m is beyond the unambiguous range of {unambiguous_m:.0f} m",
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
