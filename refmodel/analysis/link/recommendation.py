"""Which keys of the spec win back a loss of GMI."""

import numpy as np

from refmodel.analysis import prices
from refmodel.analysis.link.budget import budget
from refmodel.analysis.link.matcher_warnings import matcher_cure
from refmodel.blocks.link.demapper.quantize import MOST_KNOTS, methods_serving
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.design import Design
from refmodel.fixed.format import Format
from refmodel.spec.section import SNR_LIMITS_DB

_FADING_RANGE_DB = np.array([-16, 14])
"""From the mean SNR."""
_MORE_BITS = 2
_MOST_BITS = 24
"""Of each format that is named below."""
_AMPLE_LLR_NATS = 4
"""A knot spans twice the range of an LLR, so LLRs that end sooner than this also cut the tables short."""


def gmi_recommendation(design: Design, profile: int, snr_db: float) -> str:
    """A clause that names the step from float to fixed which loses the most, and what to change for it."""
    steps = [each for each in budget(design, profile, snr_db).steps if each.step != "ccdm_rate_loss"]
    worst = max(steps, key=lambda each: each.loss)
    demapper = design.demapper
    causes = {
        "composition": _for_the_composition(design, profile),
        "point_rounding": f"rounding the points: try mapper.output={_wider(design.mapper.output_format)}",
        "input_quantisation": f"the demapper's input: try demapper.input={_wider(demapper.input_format)}",
        "table_approximation": f"the demapper's tables: {_for_tables(design, profile, snr_db)}",
        "llr_rounding": f"rounding the LLRs: try demapper.llr={_wider(demapper.output_format)}",
    }
    return f"the largest part, {worst.loss:.2g} bit, is lost to {causes[worst.step]}"


def suitable_range_db(design: Design, profile: int) -> tuple[float, float]:
    """A `demapper.snr_range_db` for a channel that fades about the profile's SNR."""
    lowest_db, highest_db = np.clip(np.rint(design.snr_db(profile) + _FADING_RANGE_DB), *SNR_LIMITS_DB)
    return float(lowest_db), float(highest_db)


def _for_the_composition(design: Design, profile: int) -> str:
    has_tables = design.spec.matcher.kind == TableMatcher.kind
    cause = "the table matcher's distribution" if has_tables else "the CCDM's whole counts"
    return f"{cause}: {matcher_cure(design, profile)}"


def _wider(fmt: Format) -> str:
    width = min(fmt.width + _MORE_BITS, _MOST_BITS)
    return f"s{width}/auto (it costs about {width / fmt.width - 1:.0%} more of what holds those words)"


def _for_tables(design: Design, profile: int, snr_db: float) -> str:
    demapper, _ = design.demapper.serving(design.bank(profile))
    range_db = design.spec.demapper.snr_range_db
    lowest_db, highest_db = suitable_range_db(design, profile)
    if design.spec.channel.fades:
        if range_db is None or range_db[0] > lowest_db or range_db[1] < highest_db:
            return f"a fading channel needs demapper.snr_range_db=[{lowest_db:g},{highest_db:g}] ({prices.SNR_INPUT})"
    elif range_db is not None:
        if not range_db[0] <= snr_db <= range_db[1]:
            return f"widen demapper.snr_range_db to hold {snr_db:g} (a wider range takes more tables)"
    elif snr_db not in design.spec.bank_snrs_db(profile):
        return f"add {snr_db:g} to profiles.snr_db (it costs one more set of tables)"
    best_method = methods_serving(design.constellations[profile])[0]
    if demapper.method != best_method:
        return f"try demapper.method={best_method} (the report gives each method's ROM)"
    if demapper.output_format.max * demapper.output_format.lsb < _AMPLE_LLR_NATS:
        return f"try demapper.llr={_wider(demapper.output_format)}"
    most_knots = MOST_KNOTS[demapper.method]
    if demapper.knots < most_knots:
        return f"try demapper.knots={min(2 * demapper.knots, most_knots)} (it costs up to twice the ROM)"
    return f"they have the most knots that the {demapper.method} demapper takes, which is too few for these points"
