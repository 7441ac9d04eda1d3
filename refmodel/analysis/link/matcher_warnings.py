"""Where a matcher serves its constellation badly. It all follows from formulas."""

from collections.abc import Sequence

import numpy as np

from refmodel.analysis import prices
from refmodel.blocks.link.matcher.composition import whole_shares
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.blocks.link.matcher.table.quantize import better_tables
from refmodel.design import Design
from refmodel.golden.ccdm import sequence_count
from refmodel.golden.link.letters import letter_probabilities, with_compositions
from refmodel.golden.rates import mean_gmi

_NOTABLE_RATE_LOSS = 0.05
"""In bit/symbol."""
_NOTABLE_KURTOSIS_RISE = 0.02
_NOTABLE_PROBABILITY_CHANGE = 0.02


def matcher_warnings(design: Design) -> list[str]:
    """Clauses on a large loss of rate, a kurtosis above the constellation's own, and a file's changed probabilities."""
    profiles = [number for number, profile in enumerate(design.profiles) if profile.matchers]
    if not profiles:
        return []
    warnings = []

    losses = {profile: _rate_loss(design, profile) for profile in profiles}
    worst = max(losses, key=losses.__getitem__)
    if losses[worst] > _NOTABLE_RATE_LOSS:
        loses = f"loses {losses[worst]:.2g} bit/symbol of rate"
        warnings.append(f"{_subject(design, worst)} {loses}: {matcher_cure(design, worst)}")
    if design.spec.matcher.kind != TableMatcher.kind:
        return warnings

    rises = {each: design.constellations[each].kurtosis - design.profiles[each].trained.kurtosis for each in profiles}
    worst = max(rises, key=rises.__getitem__)
    if rises[worst] > _NOTABLE_KURTOSIS_RISE:
        warnings.append(
            f"{_subject(design, worst)} sends a kurtosis of {design.constellations[worst].kurtosis:.3f}, "
            f"where the constellation has {design.profiles[worst].trained.kurtosis:.3f}: "
            f"limit constellation.kurtosis (it costs some rate), or set matcher.kind to ccdm ({prices.CCDM})"
        )

    change = _largest_probability_change(design) if design.spec.constellation.file else 0
    if change > _NOTABLE_PROBABILITY_CHANGE:
        warnings.append(
            f"the table matcher sends letters with probabilities up to {change:.2g} away from the file's, "
            f"and the demapper's priors follow it: matcher.kind ccdm keeps closer to them ({prices.CCDM})"
        )
    return warnings


def matcher_cure(design: Design, profile: int) -> str:
    """A clause on the keys that may win back what the matcher of this profile loses."""
    if design.spec.matcher.kind != TableMatcher.kind:
        return f"raise ccdm.length from {design.spec.ccdm.length} ({prices.LONGER_CODE_WORD})"
    transmitter = design.profiles[profile]
    with_better_tables = better_tables(design.spec, transmitter.trained, transmitter.matchers[0].n)
    cures = [f"{cure} (it costs ROM or latency)" for cure in with_better_tables]
    if _rate_loss_of_a_ccdm(design, profile) < _rate_loss(design, profile):
        cures.append(f"set matcher.kind to ccdm ({prices.CCDM})")
    return ", or ".join(cures) or "its tables are at their largest, and a CCDM of this length would lose more"


def _subject(design: Design, profile: int) -> str:
    matcher = "the table matcher" if design.spec.matcher.kind == TableMatcher.kind else "the CCDM"
    return f"{matcher} of profile {profile}" if len(design.profiles) > 1 else matcher


def _rate_loss(design: Design, profile: int) -> float:
    matchers = design.profiles[profile].matchers
    compositions = [matcher.mean_composition for matcher in matchers]
    return _loss_with(design, profile, compositions, sum(matcher.k / matcher.n for matcher in matchers))


def _rate_loss_of_a_ccdm(design: Design, profile: int) -> float:
    """Of an ideal one, whose counts are the trained probabilities, rounded."""
    length = design.spec.ccdm.length
    compositions = [
        whole_shares(each, length).tolist() for each in letter_probabilities(design.profiles[profile].trained)
    ]
    data_bits = sum(sequence_count(counts).bit_length() - 1 for counts in compositions)
    return _loss_with(design, profile, compositions, data_bits / length)


def _loss_with(design: Design, profile: int, compositions: Sequence[Sequence[float]], matched_rate: float) -> float:
    """The GMI that these compositions cost, and the entropy that so many matched bits a symbol leave unfilled."""
    transmitter = design.profiles[profile]
    trained = transmitter.trained
    sent = with_compositions(trained, compositions).normalized()
    unfilled_entropy = sent.entropy - (matched_rate + trained.bits - transmitter.shaped_bits)
    channel = design.spec.channel
    snr_db = design.snr_db(profile)
    return mean_gmi(trained, channel, snr_db) - mean_gmi(sent, channel, snr_db) + unfilled_entropy


def _largest_probability_change(design: Design) -> float:
    """Of any letter, in the first profile."""
    pairs = zip(
        letter_probabilities(design.profiles[0].trained), letter_probabilities(design.constellation), strict=True
    )
    return max(float(np.abs(wanted - sent).max()) for wanted, sent in pairs)
