"""What to train: the family, the metric, and the limits that the radar sets."""

from dataclasses import dataclass

from refmodel.constellation import MAX_BITS, MIN_BITS
from refmodel.errors import require
from refmodel.golden.radar.filters import NoiseGainLimit
from refmodel.spec.channel import CHANNELS, ChannelSpec
from refmodel.spec.constellation import MAX_NOISE_GAIN_DB, MAX_RING_BITS, check_trainable

FAMILIES = ("gpas", "pas", "geometric", "probabilistic", "joint", "qam", "psk", "auto")
METRICS = ("gmi", "mi")
TRAINERS = ("quadrature", "autoencoder")
LOOSEST_LIMIT = 2.0
"""The kurtosis of a complex Gaussian, which is the best input when there is no limit."""


@dataclass(frozen=True)
class Goal:
    """Maximize `metric` on a channel at `snr_db`, within one family and under a limit on the kurtosis."""

    family: str
    """One of FAMILIES."""
    bits: int
    """M, the bits in a label."""
    amplitude_bits: int
    """How many of them choose the ring. It applies to `gpas`, and to `auto`, which tries that family."""
    kurtosis: float | None
    """The upper limit on E|x|^4 / (E|x|^2)^2, from 1 to 2, or None for no limit."""
    snr_db: float
    metric: str = "gmi"
    """`gmi` for a decoder that takes an LLR for each bit, or `mi` for one that takes whole symbols."""
    trainer: str = "quadrature"
    """One of TRAINERS."""
    train_radii: bool = False
    """Whether the radii of the rings are trained too. It applies where `amplitude_bits` does."""
    seed: int = 0
    """Seeds the starts of the search, or the autoencoder's samples."""
    channel: str = "awgn"
    """One of CHANNELS. On one that fades, `snr_db` is the mean, and the metric is the mean over the fades."""
    noise_gain_db: float | None = None
    """The upper limit on E|x|^2 E|x|^-2, which is what a reciprocal filter costs, or None for no limit."""
    noise_ratio: float = 0.0
    """Above 0, that limit is on what Wiener's filter costs where the noise is this many times the echoes."""
    shaped: bool = True
    """False keeps the rings of `gpas` equally likely, so that only their radii are trained."""
    is_rough: bool = False
    """Whether a quick search on the coarse grid will do, as it does for comparing labels."""

    @property
    def noise_gain_limit(self) -> NoiseGainLimit | None:
        """Those two together."""
        return None if self.noise_gain_db is None else NoiseGainLimit(self.noise_gain_db, self.noise_ratio)

    @property
    def channel_spec(self) -> ChannelSpec:
        """The channel as a spec holds it."""
        return ChannelSpec.model_validate({"model": self.channel})

    def __post_init__(self) -> None:
        require(self.channel in CHANNELS, f"channel.model is {self.channel!r}: choose from {', '.join(CHANNELS)}")
        for key, choices in (("family", FAMILIES), ("metric", METRICS), ("trainer", TRAINERS)):
            value = getattr(self, key)
            require(value in choices, f"constellation.{key} is {value!r}: choose from {', '.join(choices)}")
        require(
            self.bits in range(MIN_BITS, MAX_BITS + 1),
            f"constellation.bits is {self.bits}: give {MIN_BITS} to {MAX_BITS}",
        )
        check_trainable(self.family, self.bits, self.trainer)
        most_ring_bits = min(self.bits - 1, MAX_RING_BITS)  # at least one bit is left for the phase
        require(
            self.family not in ("gpas", "auto") or self.amplitude_bits in range(most_ring_bits + 1),
            f"constellation.amplitude_bits is {self.amplitude_bits}: give 0 to {most_ring_bits} of {self.bits} bits",
        )
        require(
            self.kurtosis is None or 1 <= self.kurtosis <= LOOSEST_LIMIT,
            f"constellation.kurtosis is {self.kurtosis}: give a limit from 1 to 2, or none",
        )
        require(
            self.noise_gain_db is None or 0 <= self.noise_gain_db <= MAX_NOISE_GAIN_DB,
            f"constellation.noise_gain_db is {self.noise_gain_db}: give a limit from 0 to {MAX_NOISE_GAIN_DB}, or none",
        )
        require(self.noise_ratio >= 0, f"noise_ratio is {self.noise_ratio}: give 0 or more")
        require(-10 <= self.snr_db <= 40, f"constellation.snr_db is {self.snr_db}: give -10 to 40")
        require(self.seed >= 0, f"seed is {self.seed}: give 0 or more")
