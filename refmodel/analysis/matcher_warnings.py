"""Where a table matcher serves its constellation badly. It all follows from formulas."""

from refmodel.design import Design
from refmodel.fixed.table_matcher import TableMatcher
from refmodel.quantize.table_matcher import better_tables

_NOTABLE_RATE_LOSS = 0.05
"""In bit/symbol."""
_NOTABLE_KURTOSIS_RISE = 0.02


def matcher_warnings(design: Design) -> list[str]:
    """A clause for a large loss of rate, and one for a kurtosis well above the constellation's own."""
    if not isinstance(design.matcher, TableMatcher):
        return []
    cure = better_tables(design.spec, design.profiles[0].trained, design.matcher.n)
    pairs = list(zip(design.profiles, design.constellations, strict=True))
    warnings = []

    loss = max(sent.entropy - profile.rate for profile, sent in pairs)
    if loss > _NOTABLE_RATE_LOSS:
        warnings.append(f"the table matcher loses {loss:.2g} bit/symbol of rate: {cure}")

    own, as_sent = max(((profile.trained.kurtosis, sent.kurtosis) for profile, sent in pairs), key=_rise)
    if as_sent - own > _NOTABLE_KURTOSIS_RISE:
        warnings.append(
            f"the table matcher sends a kurtosis of {as_sent:.3f}, where the constellation has {own:.3f}: "
            f"limit constellation.kurtosis, {cure}"
        )
    return warnings


def _rise(before_and_after: tuple[float, float]) -> float:
    before, after = before_and_after
    return after - before
