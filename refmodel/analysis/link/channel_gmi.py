"""The GMI of a design's demapper on the design's own channel, which may fade. All rates are in bit/symbol."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from refmodel.analysis.fixed_gmi import GmiEstimate, fixed_gmi, quantized_input_gmi
from refmodel.analysis.link.lattice_gmi import LlrSource, lattice_gmis
from refmodel.design import Design
from refmodel.fixed.snr_code import snr_db_of
from refmodel.golden.link.fading import snr_law

_STEP_DB = 0.35
"""Between the SNRs of a mean over fading. The SNRs then fall evenly on five places within an SNR code."""
_TO_THE_EDGE = 0.499
"""Of an SNR code, from its middle."""
_LARGE_EDGE_STRIDE = 4


class DemapperStages(NamedTuple):
    """The GMI that is left after each step within the demapper."""

    behind_input: GmiEstimate
    """With the best LLRs that the input's codes allow."""
    behind_tables: GmiEstimate
    """With the demapper's LLRs before they are rounded."""
    fixed: GmiEstimate


def llr_source(design: Design, profile: int, snr_error_db: float = 0.0) -> LlrSource:
    """The design's demapper, which is told each SNR with this error. Without an SNR input it takes its nearest bank."""
    demapper = design.demapper

    def llrs(iq: np.ndarray, snr_db: float) -> np.ndarray:
        told_db = snr_db + snr_error_db
        snr = demapper.snr_codes(told_db) if demapper.snr_bins else None
        codes = demapper(iq, design.bank(profile, told_db), snr=snr)
        return design.llr_sign * demapper.output_format.values(codes)

    return llrs


def mean_fixed_gmis(
    design: Design, profile: int, means_db: Sequence[float], sources: Sequence[LlrSource | None]
) -> np.ndarray:
    """(means, sources): `lattice_gmis` on the design's channel, at each mean SNR."""
    law = snr_law(design.spec.channel, means_db, _STEP_DB)
    sent = design.constellations[profile]
    return law.mean(lattice_gmis(design.demapper.input_format, sent, law.snrs_db.tolist(), sources))


def design_gmi(design: Design, profile: int, snr_db: float) -> GmiEstimate:
    """With the LLRs as they leave the demapper. On a fading channel `snr_db` is the mean."""
    if design.spec.channel.fades:
        return GmiEstimate(mean_fixed_gmis(design, profile, [snr_db], [llr_source(design, profile)]).item())
    bank = design.bank(profile, snr_db)
    return fixed_gmi(design.demapper, design.constellations[profile], snr_db, bank, design.llr_sign)


def demapper_stages(design: Design, profile: int, snr_db: float) -> DemapperStages:
    """`design_gmi`, and the two steps that lead to it."""
    unrounded = replace(design, demapper=replace(design.demapper, output_format=design.demapper.raw_format))
    if design.spec.channel.fades:
        sources = [None, llr_source(unrounded, profile), llr_source(design, profile)]
        (gmis,) = mean_fixed_gmis(design, profile, [snr_db], sources).tolist()
        return DemapperStages(*map(GmiEstimate, gmis))
    return DemapperStages(
        behind_input=quantized_input_gmi(design.demapper.input_format, design.constellations[profile], snr_db),
        behind_tables=design_gmi(unrounded, profile, snr_db),
        fixed=design_gmi(design, profile, snr_db),
    )


def judged_snrs_db(design: Design, profile: int = 0) -> list[float]:
    """Where a profile's loss counts: at its own SNR and, unless the channel fades, at each bank's or over its range."""
    own_db = design.snr_db(profile)
    if design.spec.channel.fades:
        return [own_db]
    return sorted({own_db, *(hardest_snrs_db(design, profile) or design.spec.bank_snrs_db(profile))})


def hardest_snrs_db(design: Design, profile: int = 0) -> list[float]:
    """Where an SNR input loses most: at the ends of its range, and of each SNR bin's share. Empty without one."""
    snr_bins = design.demapper.snr_bins
    range_db = design.spec.demapper.snr_range_db
    if snr_bins is None or range_db is None:
        return []
    last_codes = np.flatnonzero(np.diff(snr_bins.bin_of_code.codes))
    upper_ends_db = snr_db_of(last_codes + _TO_THE_EDGE).tolist()
    lower_ends_db = snr_db_of(last_codes + 1 - _TO_THE_EDGE).tolist()
    if design.constellations[profile].is_large:  # each of its sums takes seconds, and neighbouring edges lose alike
        return [*range_db, *upper_ends_db[::_LARGE_EDGE_STRIDE]]
    return [*range_db, *upper_ends_db, *lower_ends_db]
