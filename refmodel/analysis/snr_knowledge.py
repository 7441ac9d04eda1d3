"""What it costs that the receiver knows its SNR only so well, or not at all. All rates are in bit/symbol."""

import math

import numpy as np

from refmodel.analysis.air_link import AirLink
from refmodel.analysis.channel_gmi import llr_source, mean_fixed_gmis
from refmodel.analysis.gmi_curve import MISMATCHES_DB, GmiCurve
from refmodel.analysis.measurement import Measurement
from refmodel.analysis.remedy import suitable_range_db
from refmodel.analysis.seeds import SeedPurpose, generator
from refmodel.design import Design
from refmodel.framing import random_labels
from refmodel.golden.rates import symbol_costs

_ERRORS_DB = (1, 2, 3)
_FEWEST_FRAMES = 64
_SYMBOLS_AT_ONCE = 1 << 16


class SnrErrorPrice(Measurement):
    """The GMI that is lost, beyond the design's own loss, when every SNR estimate is wrong by so much."""

    error_db: float
    too_low: float
    too_high: float


class ReceiverLoss(Measurement):
    """From the float chain's exact LLRs to those of the bit-true one, by simulation on the same fades and noise."""

    loss: float
    error: float
    """Its standard error."""
    symbols: int


def snr_error_prices(design: Design) -> list[SnrErrorPrice]:
    """For the first profile, on the design's channel. Empty for a demapper without an SNR input."""
    if design.demapper.ladder is None:
        return []
    errors_db = [0, *_ERRORS_DB, *(-error_db for error_db in _ERRORS_DB)]
    sources = [llr_source(design, 0, error_db) for error_db in errors_db]
    (gmis,) = mean_fixed_gmis(design, 0, [design.spec.constellation.snr_db], sources)
    lost = dict(zip(errors_db, gmis[0] - gmis, strict=True))
    return [SnrErrorPrice(error_db=each, too_low=lost[-each], too_high=lost[each]) for each in _ERRORS_DB]


def receiver_loss(design: Design, snr_db: float, symbols: int = 1 << 18) -> ReceiverLoss:
    """Of the first profile, through every block from the mapper to the demapper, with perfect channel estimates."""
    subcarriers = design.spec.ofdm.subcarriers
    frames_at_once = math.ceil(_SYMBOLS_AT_ONCE / subcarriers)
    batches = math.ceil(max(symbols / subcarriers, _FEWEST_FRAMES) / frames_at_once)

    lost = []  # for each OFDM symbol, since its subcarriers may fade together
    for batch in range(batches):
        rng = generator(design, SeedPurpose.RECEIVER_LOSS, batch)
        labels = random_labels(design.profiles[0], rng, (frames_at_once, subcarriers))
        air = AirLink.drawn(design, rng, frames_at_once, snr_db)
        in_float = symbol_costs(design.constellation, labels, air.float_llrs(0, labels))
        fixed = symbol_costs(design.constellation, labels, air.fixed_llrs(0, labels))
        lost += (fixed - in_float).mean(axis=1).tolist()
    error = np.std(lost, ddof=1) / math.sqrt(len(lost))
    return ReceiverLoss(loss=float(np.mean(lost)), error=error, symbols=len(lost) * subcarriers)


def narrowness(design: Design, curve: GmiCurve) -> str | None:
    """A sentence on how soon a design without an SNR input fails beside its SNRs. `curve` is its first profile's."""
    if design.demapper.ladder:
        return None
    lowest_db = min(design.spec.bank_snrs_db)
    highest_db = max(design.spec.bank_snrs_db)
    losses = np.subtract(curve.in_float, curve.fixed)

    clauses = []
    for away_db in MISMATCHES_DB:
        either_side = np.interp([lowest_db - away_db, highest_db + away_db], curve.snr_db, losses)
        clauses.append(f"{either_side.max():.2g} bit/symbol {away_db} dB away")
    held = f"at {lowest_db:g} dB" if lowest_db == highest_db else f"from {lowest_db:g} to {highest_db:g} dB"
    low_db, high_db = suitable_range_db(design)
    instead = ", in place of profiles.snr_db" if design.spec.profiles.snr_db else ""
    return (
        f"These tables hold only {held}: they lose up to {', and '.join(clauses)}. Where the SNR moves or the channel "
        f"fades, set demapper.snr_range_db to [{low_db:g}, {high_db:g}]{instead}, as the preset fading does."
    )
