"""The paper's figures of the trained constellations, and of the rates that they reach."""

from itertools import combinations, product

import numpy as np
from scipy.special import i0e

from refmodel.analysis.link.channel_gmi import design_gmi
from refmodel.constellation import Constellation, psk, qam
from refmodel.design import Design
from refmodel.explore.paper.chart import Chart, Drawing
from refmodel.explore.paper.study import FAMILIES, FREE_FORMS, SNR_DB, Study
from refmodel.golden.bounds import mi_bounds, received_density
from refmodel.golden.channel import noise_variance
from refmodel.golden.rates import gmi
from refmodel.quantize.design import quantize
from refmodel.readers.spec import load_spec
from refmodel.report.canvas import CsvRow, draw_constellation, panels

_SHOWN_RATES = (2.4, 3.5)
"""In bit/symbol: the span of a rate's axis at SNR_DB."""


def gpas_splits(study: Study) -> Drawing:
    """GMI against the kurtosis limit, with a curve for each split of the label."""
    chart = Chart("kurtosis limit", "GMI (bit/symbol)")
    scale = study.scale
    for amplitude_bits in scale.splits:
        phase_bits = scale.bits - amplitude_bits
        chart.add(f"{amplitude_bits}+{phase_bits}", scale.limits, study.rates("gpas", "gmi", amplitude_bits), ".-")
    return chart.finish()


def gallery(study: Study) -> Drawing:
    """The constellations: a column for each family, and a row for each of a few limits."""
    limits = [limit for limit in (1, 1.2, 1.6) if limit in study.scale.limits]
    figure, axes = panels(len(FAMILIES), len(limits), width=2.1, height=2.2)

    rows: list[CsvRow] = []
    for panel, (limit, family) in zip(axes, product(limits, FAMILIES), strict=True):
        trained = study.best(family, limit)
        draw_constellation(panel, trained, scale=0.25)
        panel.set_title(f"{family}, {limit:g}", fontsize=10)
        for label, point in enumerate(trained.points.tolist()):
            where = {"family": family, "limit": limit, "label": label, "i": point.real, "q": point.imag}
            rows.append({**where, "probability": float(trained.probabilities[label])})
    return Drawing(figure, rows)


def gmi_snr(study: Study) -> Drawing:
    """GMI against SNR: a colour for each free form, and a style of line for each of a few limits."""
    chart = Chart("SNR (dB)", "GMI (bit/symbol)")
    snrs_db = np.arange(26.0).tolist()
    bits = study.scale.bits

    def gmis(constellation: Constellation) -> list[float]:
        return [gmi(constellation, snr_db) for snr_db in snrs_db]

    chart.add("capacity", snrs_db, [np.log2(1 + 10 ** (snr_db / 10)) for snr_db in snrs_db], "k")
    chart.add(f"{1 << bits}-QAM", snrs_db, gmis(qam(bits)), "k--")
    chart.add(f"{1 << bits}-PSK", snrs_db, gmis(psk(bits)), "k:")
    for index, family in enumerate(FREE_FORMS):
        for limit, line in ((1, ":"), (1.2, "--"), (2, "-")):
            chart.add(f"{family}, {limit}", snrs_db, gmis(study.best(family, limit)), f"C{index}{line}")
    return chart.finish()


def rates_kurtosis(study: Study) -> Drawing:
    """The free forms against the kurtosis limit: trained for MI on one panel, and for GMI on the other."""
    chart = Chart("kurtosis limit", "bit/symbol", columns=2)
    fine_limits = 1 + np.linspace(0, 1, 41) ** 2  # closest near 1, where the bounds are steep
    bounds = [mi_bounds(limit, SNR_DB) for limit in fine_limits]
    for panel, metric in enumerate(("mi", "gmi")):
        chart.add("upper bound", fine_limits, [each.upper for each in bounds], "k-", panel)
        chart.add("lower bound", fine_limits, [each.lower for each in bounds], "k--", panel)
        for family in FREE_FORMS:
            chart.add(f"{family}, {metric.upper()}", study.scale.limits, study.rates(family, metric), ".-", panel)
        chart.axes[panel].set_ylim(_SHOWN_RATES)
    _mark_qam_and_psk(chart, study.scale.bits, panel=1)
    return chart.finish()


def received_densities(study: Study) -> Drawing:
    """The density of the received symbol against its magnitude, as trained and of the most entropy, at a few limits."""
    chart = Chart("|y|", "density")
    radius = np.linspace(0, 2.4, 97)
    for index, limit in enumerate((1, 1.2, 2)):
        trained = _density_over_angle(study.best("joint", limit, "mi"), radius)
        most_entropy = received_density(limit, SNR_DB).density(radius)
        chart.add(f"{limit}, trained", radius, trained, f"C{index}-")
        chart.add(f"{limit}, maximum entropy", radius, most_entropy, f"C{index}--")
    return chart.finish()


def _density_over_angle(sent: Constellation, radius: np.ndarray) -> np.ndarray:
    """The received density per unit area, averaged around a circle of each radius: a Rice density for each point."""
    variance = noise_variance(SNR_DB)
    received = radius[:, None]
    magnitudes = np.abs(sent.points)
    # i0e(x) is the Bessel function I0(x) times exp(-x), which keeps both factors in range.
    rice = np.exp(-((received - magnitudes) ** 2) / variance) * i0e(2 * received * magnitudes / variance)
    return rice @ sent.probabilities / (np.pi * variance)


def pas_tradeoff(study: Study) -> Drawing:
    """GMI against the kurtosis limit, of joint shaping, of PAS and GPAS, and of one design that has both."""
    chart = Chart("kurtosis limit", "GMI (bit/symbol)")
    limits = np.array(study.scale.limits)
    for family in ("joint", "pas", "gpas"):
        chart.add(family, limits, study.rates(family), ".-")
    design = _switching_design(study)
    fixed = np.array([design_gmi(design, profile, SNR_DB).value for profile in range(len(limits))])
    chart.add("one design that switches, bit-true", limits, fixed, "kx")
    chart.add("time sharing between its modes", limits, _time_sharing(limits, fixed), "k--")
    _mark_qam_and_psk(chart, study.scale.bits, panel=0)
    chart.axes[0].set_ylim(_SHOWN_RATES)
    return chart.finish()


def _switching_design(study: Study) -> Design:
    """It has a mode for each limit, with the better of the two families."""
    scale = study.scale
    families = np.where(study.rates("pas") > study.rates("gpas"), "pas", "gpas").tolist()
    modes = [{"family": family, "kurtosis": limit} for family, limit in zip(families, scale.limits, strict=True)]
    label = {"bits": scale.bits, "amplitude_bits": scale.amplitude_bits, "snr_db": SNR_DB}
    spec = load_spec(settings={"constellation": label, "profiles.modes": modes})
    return quantize(spec, list(map(study.best, families, scale.limits)), scale.limits)


def _time_sharing(limits: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """The best rate at each limit. Kurtosis and rate both mix linearly, so sharing time reaches every chord."""
    best = np.zeros(len(limits))
    for low, high in combinations(range(len(limits)), 2):
        ends = [low, high]
        chord = np.interp(limits, limits[ends], rates[ends], left=0)
        best = np.maximum(best, chord)
    return best


def _mark_qam_and_psk(chart: Chart, bits: int, panel: int) -> None:
    for name, constellation, marker in (("QAM", qam(bits), "ks"), ("PSK", psk(bits), "ko")):
        chart.add(f"{1 << bits}-{name}", [constellation.kurtosis], [gmi(constellation, SNR_DB)], marker, panel)
