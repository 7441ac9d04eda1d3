"""What to train."""

from dataclasses import dataclass

from refmodel.constellation import MAX_BITS, MIN_BITS
from refmodel.errors import require

FAMILIES = ("gpas", "pas", "geometric", "probabilistic", "joint", "qam", "psk", "auto")
METRICS = ("gmi", "mi")
TRAINERS = ("quadrature", "autoencoder")


@dataclass(frozen=True)
class Goal:
    """Maximise `metric` at `snr_db` within a family, with a kurtosis of at most `kurtosis` (None: any).

    `amplitude_bits` and `train_radii` apply to `gpas`, and to `auto`, which tries it.
    """

    family: str
    bits: int
    amplitude_bits: int
    kurtosis: float | None
    snr_db: float
    metric: str = "gmi"
    trainer: str = "quadrature"
    train_radii: bool = False
    seed: int = 0

    def __post_init__(self) -> None:
        for key, choices in (("family", FAMILIES), ("metric", METRICS), ("trainer", TRAINERS)):
            value = getattr(self, key)
            require(value in choices, f"constellation.{key} is {value!r}: choose from {', '.join(choices)}")
        require(
            self.bits in range(MIN_BITS, MAX_BITS + 1),
            f"constellation.bits is {self.bits}: give {MIN_BITS} to {MAX_BITS}",
        )
        require(
            self.family not in ("gpas", "auto") or self.amplitude_bits in range(self.bits),
            f"constellation.amplitude_bits is {self.amplitude_bits}: give 0 to {self.bits - 1}, to leave a phase bit",
        )
        require(
            self.kurtosis is None or 1 <= self.kurtosis <= 2,
            f"constellation.kurtosis is {self.kurtosis}: give a limit from 1 to 2, or none",
        )
        require(-10 <= self.snr_db <= 40, f"constellation.snr_db is {self.snr_db}: give -10 to 40")
        require(self.seed >= 0, f"seed is {self.seed}: give 0 or more")
