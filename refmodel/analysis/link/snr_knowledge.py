"""What it costs that the receiver knows its SNR only so well, or not at all. All rates are in bit/symbol."""

import numpy as np

from refmodel.analysis import prices
from refmodel.analysis.link.channel_gmi import llr_source, mean_fixed_gmis
from refmodel.analysis.link.gmi_curve import MISMATCHES_DB, GmiCurve
from refmodel.analysis.link.recommendation import suitable_range_db
from refmodel.analysis.measurement import Measurement
from refmodel.design import Design

_ERRORS_DB = (1, 2, 3)


class SnrErrorPrice(Measurement):
    """The GMI that is lost, beyond the design's own loss, when every SNR estimate is wrong by so much."""

    error_db: float
    too_low: float
    too_high: float


def snr_error_prices(design: Design) -> list[SnrErrorPrice]:
    """For the first profile, on the design's channel. Empty for a demapper without an SNR input."""
    if design.demapper.snr_bins is None:
        return []
    errors_db = [0, *_ERRORS_DB, *(-error_db for error_db in _ERRORS_DB)]
    sources = [llr_source(design, 0, error_db) for error_db in errors_db]
    (gmis,) = mean_fixed_gmis(design, 0, [design.spec.constellation.snr_db], sources)
    lost = dict(zip(errors_db, gmis[0] - gmis, strict=True))
    return [SnrErrorPrice(error_db=each, too_low=lost[-each], too_high=lost[each]) for each in _ERRORS_DB]


def narrowness(design: Design, curve: GmiCurve, own_loss: float) -> str | None:
    """How soon a design without an SNR input fails beside its SNRs, in words.

    `curve` is its first profile's, and `own_loss` that profile's loss on the design's channel.
    """
    if design.demapper.snr_bins:
        return None
    banks_db = sorted(set(design.spec.bank_snrs_db()))
    snrs_db = np.array(curve.snr_db)
    losses = np.subtract(curve.in_float, curve.fixed)

    clauses = []
    for away_db in MISMATCHES_DB:
        either_side = np.interp([banks_db[0] - away_db, banks_db[-1] + away_db], snrs_db, losses)
        clauses.append(f"{either_side.max():.2g} bit/symbol {away_db} dB away")
    beyond = ", and ".join(clauses)

    tables = "The tables of profile 0" if design.spec.profiles.modes else "The demapper's tables"
    if len(banks_db) == 1:
        sentences = [f"{tables} hold only at {banks_db[0]:g} dB: they lose up to {beyond}."]
    else:
        between = losses[(snrs_db >= banks_db[0]) & (snrs_db <= banks_db[-1])].max()
        sentences = [
            f"{tables} hold only at {len(banks_db)} SNRs from {banks_db[0]:g} to {banks_db[-1]:g} dB.",
            f"Between those they lose up to {between:.2g} bit/symbol, and beyond them up to {beyond}.",
        ]
    if design.spec.channel.fades:
        sentences.append(f"On this design's channel, {design.spec.channel.model}, they lose {own_loss:.2g} bit/symbol.")

    ranges_db = [suitable_range_db(design, profile) for profile in range(len(design.spec.profiles.modes) or 1)]
    low_db, high_db = np.min(ranges_db), np.max(ranges_db)
    instead = ", in place of profiles.snr_db" if design.spec.profiles.snr_db else ""
    sentences.append(
        f"Where the SNR moves or the channel fades, set demapper.snr_range_db to [{low_db:g}, {high_db:g}]{instead} "
        f"({prices.SNR_INPUT})."
    )
    return " ".join(sentences)
