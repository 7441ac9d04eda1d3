"""Each number that the paper claims, beside the measured one.

A stated limit must hold as stated. A stated value must be met to one unit of its last digit; a range, to 5%. Where
the paper gives only words, the figure that stands for them is ours.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from refmodel.constellation import psk, qam
from refmodel.explore.paper.study import FREE_FORMS, SNR_DB, Study
from refmodel.golden.bounds import mi_bounds
from refmodel.golden.radar import detection
from refmodel.golden.radar.scene import Scene
from refmodel.golden.rates import gmi, mi
from refmodel.readers.spec import load_spec
from refmodel.shaping.goal import LOOSEST_LIMIT

_RANGE_TOLERANCE = 0.05
_CROSSING_TOLERANCE = 0.05
"""In kurtosis: the step between the limits that are trained."""
_TIE = 1e-3
"""In bit/symbol. A lead that is smaller does not count."""
_ABOUT_DB = 3
_NEARLY = 0.035
"""In bit/symbol: a hundredth of the capacity."""


@dataclass(frozen=True)
class Claim:
    """What the paper says, what was measured, both as text, and whether they agree."""

    what: str
    paper: str
    measured: str
    agrees: bool | None
    """None if it was not tested."""

    def cells(self) -> dict[str, str]:
        """Its row in a table, by the names of the columns."""
        verdict = {True: "agrees", False: "differs", None: "untested"}[self.agrees]
        return {"claim": self.what, "paper": self.paper, "measured": self.measured, "verdict": verdict}


def claims(study: Study) -> list[Claim]:
    """Check every claim. One about the paper's constellations stays untested if the study has smaller ones."""
    of_the_trained = [
        *_distance_from_upper_bound(study),
        *_joint_shaping_against_qam(study),
        _best_gpas_split(study),
        _geometric_against_probabilistic(study),
        _geometric_at_a_high_snr(study),
        _mi_of_those_trained_for_gmi(study),
        *_table_losses(study),
    ]
    if not study.scale.is_the_papers:
        of_the_trained = [
            replace(claim, measured=f"not with {study.scale.bits} bits", agrees=None) for claim in of_the_trained
        ]
    return [
        *_kurtoses(),
        _gap_between_bounds(),
        *of_the_trained,
        _detection_range(kurtosis=1.6, paper_m=90),
        _detection_range(kurtosis=1.05, paper_m=160),
    ]


def markdown(checked: Sequence[Claim]) -> str:
    """The claims as a Markdown table."""

    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |\n"

    columns = list(checked[0].cells())
    heading = line(columns) + line("---" for _ in columns)
    return heading + "".join(line(claim.cells().values()) for claim in checked)


def _value(what: str, paper: float, measured: float, digits: int) -> Claim:
    """A value that the paper states to this many decimals."""
    agrees = abs(measured - paper) <= 10**-digits
    return Claim(what, f"{paper:.{digits}f}", f"{measured:.{digits + 1}f}", bool(agrees))


def _below(what: str, paper: float, measured: float) -> Claim:
    """An upper limit that the paper states."""
    return Claim(what, f"below {paper:g}", f"{measured:.4f}", bool(measured < paper))


def _kurtoses() -> Iterator[Claim]:
    yield _value("Kurtosis of PSK", 1, psk(6).kurtosis, digits=3)
    yield _value("Kurtosis of 16-QAM", 1.32, qam(4).kurtosis, digits=3)
    yield _value("Kurtosis of 64-QAM", 1.381, qam(6).kurtosis, digits=3)
    yield _value("Kurtosis of 256-QAM", 1.395, qam(8).kurtosis, digits=3)
    power, weights = np.polynomial.laguerre.laggauss(8)  # |x|^2 of a complex Gaussian is exponential
    yield _value("Kurtosis of a complex Gaussian", 2, float(weights @ power**2), digits=3)


def _gap_between_bounds() -> Claim:
    bounds = [mi_bounds(limit, SNR_DB) for limit in np.linspace(1.35, 2, 14)]
    widest = max(each.upper - each.lower for each in bounds)
    return _below("Gap between the bounds from kurtosis 1.35 on", 0.1, widest)


def _distance_from_upper_bound(study: Study) -> Iterator[Claim]:
    limits = np.array(study.scale.limits)
    best_mi = np.max([study.rates(family, "mi") for family in FREE_FORMS], axis=0)
    shortfall = np.array([mi_bounds(limit, SNR_DB).upper for limit in limits]) - best_mi
    yield _below("MI short of the upper bound at kurtosis 1", 0.04, shortfall[0])
    yield _below("MI short of the upper bound from kurtosis 1.05 on", 0.01, shortfall[limits >= 1.05].max())


def _joint_shaping_against_qam(study: Study) -> Iterator[Claim]:
    square = qam(study.scale.bits)
    qam_gmi = gmi(square, SNR_DB)
    joint_gmi_at = PchipInterpolator(study.scale.limits, study.rates("joint"))

    gain = float(joint_gmi_at(square.kurtosis)) - qam_gmi
    yield _value("GMI of joint shaping above 64-QAM at its kurtosis", 0.16, gain, digits=2)
    least_kurtosis = min(joint_gmi_at.solve(qam_gmi, extrapolate=False), default=np.nan)
    saving = square.kurtosis - least_kurtosis
    yield _value("Kurtosis of joint shaping below 64-QAM at its GMI", 0.19, saving, digits=2)


def _best_gpas_split(study: Study) -> Claim:
    scale = study.scale
    gmis = np.array([study.rates("gpas", "gmi", bits) for bits in scale.splits])  # (splits, limits)
    favoured = study.rates("gpas")
    defeats = []
    for index, limit in enumerate(scale.limits):
        winner = scale.splits[gmis[:, index].argmax()]
        lead = gmis[:, index].max() - favoured[index]
        if lead > _TIE:
            defeats.append(f"{winner}+{scale.bits - winner} by {lead:.3f} at {limit:g}")
    measured = "beaten by " + ", ".join(defeats) if defeats else "as claimed"
    return Claim("The best GPAS split at every kurtosis", "2+4", measured, agrees=not defeats)


def _geometric_against_probabilistic(study: Study) -> Claim:
    lead_at = PchipInterpolator(study.scale.limits, study.rates("geometric") - study.rates("probabilistic"))
    crossing = min(lead_at.solve(0, extrapolate=False), default=2.0)
    agrees = abs(crossing - 1.3) <= _CROSSING_TOLERANCE
    return Claim("Geometric is ahead of probabilistic in GMI", "below 1.3", f"below {crossing:.2f}", bool(agrees))


def _geometric_at_a_high_snr(study: Study) -> Claim:
    """Unequal probabilities leave a label less entropy, so the other two level off sooner."""
    snrs_db = np.arange(SNR_DB, 40, 0.25)
    geometric, *others = (gmi(study.best(family, LOOSEST_LIMIT), snrs_db) for family in FREE_FORMS)
    is_behind = geometric < np.max(others, axis=0) + _TIE
    last_db = max(snrs_db[is_behind], default=SNR_DB)
    measured = "never" if is_behind[-1] else f"above {last_db:.1f} dB"
    what = "Geometric overtakes probabilistic and joint at kurtosis 2"
    return Claim(what, "above about 20 dB", measured, agrees=bool(abs(last_db - 20) <= _ABOUT_DB))


def _mi_of_those_trained_for_gmi(study: Study) -> Claim:
    """For each family, the most by which it falls short at any limit."""
    shortfalls = {
        family: max(study.rates(family, "mi") - [mi(study.best(family, limit), SNR_DB) for limit in study.scale.limits])
        for family in FREE_FORMS
    }
    measured = ", ".join(f"{family} {shortfall:.3f}" for family, shortfall in shortfalls.items())
    agrees = bool(max(shortfalls.values()) < _NEARLY)
    return Claim("MI lost by training for GMI, at most", "nearly none", measured, agrees)


def _table_losses(study: Study) -> Iterator[Claim]:
    curves = study.table_gmis.values()
    worst_at_design_snr = max(curve.loss[curve.snrs_db == SNR_DB].item() for curve in curves)
    worst = max(curve.loss.max() for curve in curves)
    yield _below("GMI lost to the 1D tables at 10 dB", 0.016, worst_at_design_snr)
    yield _below("GMI lost to the 1D tables from 0 to 20 dB", 0.016, worst)


def _detection_range(kurtosis: float, paper_m: float) -> Claim:
    """Where the probability of detection falls to 0.9 on the paper's scene, by its formula for an infinite window."""
    spec = load_spec(preset="paper")
    no_taper = np.ones(spec.grid.used)

    def margin(range_m: float) -> float:
        sinr = detection.sinr(Scene.of(spec.ofdm, spec.scene, range_m), kurtosis, no_taper)
        return detection.endless_pd(spec.cfar.pfa, sinr) - 0.9

    found_m = brentq(margin, 20, 1000, xtol=0.05)
    agrees = abs(found_m / paper_m - 1) <= _RANGE_TOLERANCE
    return Claim(f"Range with P_D 0.9 at kurtosis {kurtosis}", f"{paper_m} m", f"{found_m:.1f} m", bool(agrees))
