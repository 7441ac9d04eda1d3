"""The SNR bins of a demapper with an SNR input: where they lie, and the weight for each SNR between them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import minimize_scalar
from scipy.special import expit

from refmodel.blocks.link.demapper.fitting.base import DemapperOutline
from refmodel.blocks.link.demapper.snr_bins.model import MOST_WEIGHT_FRAC, SnrBins
from refmodel.constellation import Constellation
from refmodel.fixed.format import Format, index_bits
from refmodel.fixed.snr_code import SNR_FORMAT, snr_codes, snr_db_of
from refmodel.fixed.table import Table
from refmodel.golden.channel import awgn
from refmodel.golden.llr import exact_llrs, prior_llrs

MOST_BINS = 15
"""So many keep the default folded demapper within 24 kbit."""
_WANTED_LOSS = 0.001
"""In bit/symbol: what scaling may lose halfway between two bins, if there are bins enough."""
_WIDEST_SPAN_DB = 5
"""Of one bin, likewise."""
_SHARE_BELOW_AN_EDGE = 0.46
"""Of the way between two bins. LLRs lose more when they are scaled up than when they are scaled down."""
_PROBE_STEP_DB = 2
_DRAWS = 4096
_EXPONENTS = (0.6, 1.2)
"""A weight is the ratio of two SNRs to a power within these bounds."""
_BEYOND_DB = (2, 4, 8, 16)
"""So far outside the range, too, a weight is fitted."""


class _Scaling(NamedTuple):
    """The best way to use the exact LLRs of one SNR at another."""

    weight_db: float
    loss: float
    """In bit/symbol."""


class SnrBinPlan(NamedTuple):
    """The bins, before there are tables for them."""

    bin_codes: np.ndarray
    """(bins,), ascending."""
    edges_db: np.ndarray
    """(bins + 1,): bin r serves from edge r to the next. The outer two also serve all beyond the range."""

    @property
    def bins_db(self) -> list[float]:
        """The SNR of each bin."""
        return snr_db_of(self.bin_codes).tolist()


def plan_snr_bins(constellations: Sequence[Constellation], range_db: tuple[float, float]) -> SnrBinPlan:
    """Bins that lie closest where scaling loses most, so that it loses about the same halfway between any two."""
    lowest_db, highest_db = range_db
    probes_db = np.linspace(lowest_db, highest_db, math.ceil((highest_db - lowest_db) / _PROBE_STEP_DB) + 1)
    losses_at_1_db = [_scaling(constellations, snr_db - 0.5, snr_db + 0.5).loss for snr_db in probes_db]

    # The loss grows with the square of the distance from a bin, and a bin serves that distance on both sides.
    bins_a_db = np.sqrt(np.array(losses_at_1_db) / _WANTED_LOSS) / 2
    bins_so_far = cumulative_trapezoid(np.maximum(bins_a_db, 1 / _WIDEST_SPAN_DB), probes_db, initial=0)
    count = min(math.ceil(bins_so_far[-1]), MOST_BINS)

    middles = (np.arange(count) + 0.5) / count * bins_so_far[-1]
    bin_codes = np.unique(snr_codes(np.interp(middles, bins_so_far, probes_db)))
    bins_db = snr_db_of(bin_codes)
    inner_edges_db = bins_db[:-1] + _SHARE_BELOW_AN_EDGE * np.diff(bins_db)
    return SnrBinPlan(bin_codes, edges_db=np.array([lowest_db, *inner_edges_db, highest_db]))


def make_snr_bins(plan: SnrBinPlan, constellations: Sequence[Constellation], outline: DemapperOutline) -> SnrBins:
    """The ROMs of the SNR input. `constellations` has one for each bank, with the standard labels."""
    count = len(plan.bin_codes)
    every_db = snr_db_of(np.arange(SNR_FORMAT.max + 1))
    bin_of_code = np.searchsorted(plan.edges_db[1:-1], every_db)

    full_scale = outline.input_format.max * outline.input_format.lsb
    weights = np.zeros(len(every_db))
    for snr_bin in range(count):
        served = bin_of_code == snr_bin
        weights[served] = _weights(plan, constellations, snr_bin, every_db[served], full_scale)
    weights[0] = 0  # no signal, so the priors alone

    priors = map(prior_llrs, constellations)
    weight_frac = min(outline.gain_format.frac, MOST_WEIGHT_FRAC)
    weight_format = Format(False, weight_frac + 1, weight_frac)
    return SnrBins(
        bin_codes=tuple(plan.bin_codes.tolist()),
        bin_of_code=Table("demapper_snr_rung", Format(False, index_bits(count), 0), bin_of_code),
        weight=Table("demapper_snr_weight", weight_format, weight_format.quantize(weights)),
        priors=outline.table("priors", [np.pad(each, (0, len(outline.order) - len(each)))[None] for each in priors]),
    )


def _weights(
    plan: SnrBinPlan, constellations: Sequence[Constellation], snr_bin: int, snrs_db: np.ndarray, full_scale: float
) -> np.ndarray:
    """One bin's weight at these SNRs. It is fitted at a few, and follows a straight line in dB between those."""
    bin_db = plan.bins_db[snr_bin]
    fitted_db = {bin_db, *plan.edges_db[snr_bin : snr_bin + 2]}
    if snr_bin == 0:
        fitted_db |= {plan.edges_db[0] - beyond_db for beyond_db in _BEYOND_DB}
    if snr_bin == len(plan.bin_codes) - 1:
        fitted_db |= {plan.edges_db[-1] + beyond_db for beyond_db in _BEYOND_DB}

    # Further out, the weight goes on in proportion to the SNR.
    anchors_db = np.array(sorted(fitted_db))
    best_db = np.array([_scaling(constellations, bin_db, snr_db, full_scale).weight_db for snr_db in anchors_db])
    above_ratio_db = best_db - (anchors_db - bin_db)
    weights_db = snrs_db - bin_db + np.interp(snrs_db, anchors_db, above_ratio_db)
    return 10 ** (weights_db / 10)


def _scaling(
    constellations: Sequence[Constellation], bin_db: float, snr_db: float, full_scale: float = math.inf
) -> _Scaling:
    """The weight that loses least over all banks, where the bin sees I and Q clipped to `full_scale`.

    It is found on random symbols, which are the same every time.
    """
    rng = np.random.default_rng(0)
    received = [awgn(each.points[each.sample(rng, _DRAWS)], snr_db, rng) for each in constellations]
    pairs = list(zip(constellations, received, strict=True))
    exact = np.hstack([exact_llrs(each, symbols, snr_db) for each, symbols in pairs])  # (draws, the bits of all banks)
    in_bin = np.hstack([exact_llrs(each, _clipped(symbols, full_scale), bin_db) for each, symbols in pairs])
    priors = np.hstack([prior_llrs(each) for each in constellations])
    chance_of_one = expit(-exact)

    def cross_entropy(llrs: np.ndarray) -> float:
        """In bit/symbol."""
        nats = np.logaddexp(0, -llrs) + chance_of_one * llrs
        return float(nats.sum(axis=-1).mean() / len(constellations) / np.log(2))

    def with_exponent(exponent: float) -> float:
        weight = 10 ** (exponent * (snr_db - bin_db) / 10)
        return cross_entropy(priors + weight * (in_bin - priors))

    best = minimize_scalar(with_exponent, bounds=_EXPONENTS, options={"xatol": 0.01})
    return _Scaling(weight_db=best.x * (snr_db - bin_db), loss=max(best.fun - cross_entropy(exact), 0.0))


def _clipped(symbols: np.ndarray, full_scale: float) -> np.ndarray:
    return symbols.real.clip(-full_scale, full_scale) + 1j * symbols.imag.clip(-full_scale, full_scale)
