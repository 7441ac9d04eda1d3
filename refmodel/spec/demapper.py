"""The section `demapper`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from refmodel.errors import require
from refmodel.spec.section import Int, Section, SnrDb, Word, key, signed_format

DEMAPPER_METHODS = ("folded", "polar", "separable", "grid")


def _two_ends(value: Any) -> Any:
    """Say what a range looks like, where pydantic would speak of a tuple's items."""
    is_pair = isinstance(value, list | tuple) and len(value) == 2
    require(value is None or is_pair, "give the lowest and the highest SNR in dB, like [-6, 24], or null")
    return value


class DemapperSpec(Section):
    """The demapper, which turns each received symbol into a log-likelihood ratio (LLR) for each bit."""

    method: Annotated[Literal["auto", *DEMAPPER_METHODS], Word] = key(  # type: ignore[valid-type]
        "auto", "folded or polar (gpas, psk), separable (pas, qam), grid (any); auto: the best for the family"
    )
    input: Annotated[str, Word, signed_format(4, 24)] = key(
        "s10/7", "format of I and Q; auto or s10/auto places the point"
    )
    llr: Annotated[str, Word, signed_format(3, 24)] = key("s8/3", "format of an LLR, in nats; auto or s8/auto likewise")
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
