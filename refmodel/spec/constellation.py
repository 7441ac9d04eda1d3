"""The section `constellation`."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, model_validator

from refmodel.constellation import MAX_BITS, MAX_SMALL_BITS, MIN_BITS
from refmodel.errors import require
from refmodel.spec.section import Float, Int, Kurtosis, Section, SnrDb, Word, key, tidy_word

LABEL_RULES = ("auto", "rows", "gray")
"""The values of `constellation.labels` that are not the name of a column."""
PROBABILITY_RULES = ("auto", "uniform")
"""Likewise for `constellation.probabilities`."""
AUTO_KEYS = ("bits", "amplitude_bits", "train_radii")
"""With `link.data_rate` the tool chooses these, unless they are given. `auto` is the same as leaving one out."""
MAX_RING_BITS = 7
"""Of GPAS. A table has about 6 knots for each ring, and 1024 at most."""
MAX_NOISE_GAIN_DB = 20


def _tidy_file_rule(text: str) -> str:
    """Let the fixed words be typed in any case. A name keeps its case, since a file may have both `L` and `l`."""
    word = tidy_word(text)
    return word if word in LABEL_RULES + PROBABILITY_RULES else text


def is_auto(name: str, value: Any) -> bool:
    """Whether this value leaves a key to the tool."""
    return name in AUTO_KEYS and tidy_word(value) == "auto"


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
        "auto",
        "of a file: auto, rows, gray, or the name of a column or variable; of qam or pas: auto or nr",
        min_length=1,
        max_length=100,
    )
    probabilities: Annotated[str, AfterValidator(_tidy_file_rule)] = key(
        "auto", "of a file: auto, uniform, or the name of a column or variable", min_length=1, max_length=100
    )
    bits: Int = key(
        6,
        f"bits in a label, {MIN_BITS} to {MAX_BITS}; auto: 6, or the best for link.data_rate",
        ge=MIN_BITS,
        le=MAX_BITS,
    )
    amplitude_bits: Int = key(
        2, "gpas: how many of them choose the ring; auto: 2, or the best likewise", ge=0, le=MAX_RING_BITS
    )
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
    train_radii: bool = key(False, "gpas: train the ring radii too; auto: only for link.data_rate")
    shaped: bool = key(True, "gpas: false leaves the rings equally likely")

    @property
    def is_trained(self) -> bool:
        """False for a constellation that is given: a file, plain QAM or PSK, or GPAS with equally likely rings."""
        return not self.file and self.family not in ("qam", "psk") and self.shaped

    @property
    def has_nr_labels(self) -> bool:
        """In a file, `nr` would be the name of a column."""
        return not self.file and self.labels.strip().lower() == "nr"

    @property
    def trains_radii_for_a_rate(self) -> bool:
        """With `link.data_rate` they are trained unless the spec says no."""
        return self.train_radii or not self.gives("train_radii")

    def gives(self, name: str) -> bool:
        """Whether one of AUTO_KEYS is given, and not left to the tool."""
        return name in self.model_fields_set

    @model_validator(mode="before")
    @classmethod
    def _leave_out_auto(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        return {name: value for name, value in keys.items() if not is_auto(name, value)}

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
            is_for_a_grid = name == "labels" and self.has_nr_labels
            require(
                self.file or rule == "auto" or is_for_a_grid, f"{name} is {rule!r}, which needs a constellation.file"
            )
        require(
            not self.has_nr_labels or self.family in ("qam", "pas"), f"labels: nr is for qam and pas, not {self.family}"
        )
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
