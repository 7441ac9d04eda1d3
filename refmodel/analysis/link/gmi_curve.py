"""GMI against the channel's SNR, where the demapper keeps the tables that it was built with."""

from itertools import pairwise
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from refmodel.analysis.fixed_gmi import fixed_gmis
from refmodel.analysis.link.channel_gmi import hardest_snrs_db, llr_source, mean_fixed_gmis
from refmodel.analysis.measurement import Measurement, require_equal_lengths
from refmodel.design import Design
from refmodel.golden.rates import gmi, mean_gmis
from refmodel.spec.section import SNR_LIMITS_DB

MISMATCHES_DB = (1, 3)
"""A curve has points so far beyond the outermost banks."""
_OFFSETS_DB = np.array([-10, -8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 10])
"""From the design's SNR."""


class GmiCurve(Measurement):
    """In bit/symbol, at each SNR of the channel."""

    snr_db: Annotated[list[float], Field(min_length=1)]
    in_float: Annotated[list[float], Field(alias="float")]
    """With exact LLRs."""
    fixed: list[float]
    """With the LLRs of the design's nearest bank, or with its SNR input."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_equal_lengths(self.snr_db, self.in_float, self.fixed)
        return self


def curve_snrs_db(design: Design, profile: int = 0) -> list[float]:
    """The SNRs of `against_snr`: around the profile's, and wherever its tables make a difference."""
    return np.unique(
        np.clip([*_around_db(design, profile), *_telling_snrs_db(design, profile)], *SNR_LIMITS_DB)
    ).tolist()


def against_snr(design: Design, profile: int = 0) -> GmiCurve:
    """The curve of one profile without fading."""
    sent = design.constellations[profile]
    snrs_db = curve_snrs_db(design, profile)

    served_by_bank: dict[int, list[float]] = {}
    for snr_db in snrs_db:
        served_by_bank.setdefault(design.bank(profile, snr_db), []).append(snr_db)

    fixed: dict[float, float] = {}
    for bank, served_db in served_by_bank.items():
        estimates = fixed_gmis(design.demapper, sent, served_db, bank, design.llr_sign)
        for snr_db, estimate in zip(served_db, estimates, strict=True):
            fixed[snr_db] = estimate.value

    return GmiCurve(
        snr_db=snrs_db,
        in_float=[gmi(sent, snr_db) for snr_db in snrs_db],
        fixed=[fixed[snr_db] for snr_db in snrs_db],
    )


def against_mean_snr(design: Design) -> GmiCurve | None:
    """The first profile's curve on the design's fading channel. None if it does not fade."""
    if not design.spec.channel.fades:
        return None
    means_db = np.unique(_around_db(design, 0).clip(*SNR_LIMITS_DB)).tolist()
    fixed = mean_fixed_gmis(design, 0, means_db, [llr_source(design, 0)])[:, 0]
    in_float = mean_gmis(design.constellation, design.spec.channel, means_db)
    return GmiCurve(snr_db=means_db, in_float=in_float, fixed=fixed.clip(0).tolist())


def _around_db(design: Design, profile: int) -> np.ndarray:
    return design.snr_db(profile) + _OFFSETS_DB


def _telling_snrs_db(design: Design, profile: int) -> list[float]:
    """Each bank's SNR, and some between and beyond them. For an SNR input, those where it loses most."""
    if design.demapper.snr_bins:
        return hardest_snrs_db(design, profile)
    banks_db = sorted(design.spec.bank_snrs_db(profile))
    between = [(low_db + high_db) / 2 for low_db, high_db in pairwise(banks_db)]
    below = [banks_db[0] - away_db for away_db in MISMATCHES_DB]
    above = [banks_db[-1] + away_db for away_db in MISMATCHES_DB]
    return [*below, *banks_db, *between, *above]
