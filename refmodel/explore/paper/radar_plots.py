"""The paper's figures of the radar."""

import numpy as np

from refmodel.analysis.radar.sensing import target_detections
from refmodel.analysis.radar.trials import Experiment, run_trials
from refmodel.constellation import qam
from refmodel.design import Design
from refmodel.explore.paper.chart import Chart, Drawing
from refmodel.explore.paper.study import FAMILIES, Study
from refmodel.golden.channel import awgn, noise_variance
from refmodel.golden.radar import detection
from refmodel.golden.radar.scene import Scene
from refmodel.quantize.design import quantize
from refmodel.readers.spec import load_spec

_NOISE_SNR_DB = 20
_NOISE_SAMPLES_A_FRAME = 2000
"""The histograms grow with the scale's frames, so that a quick study is quick here too."""


def noise_density(study: Study) -> Drawing:
    """Histograms of the noise in a range cell, for a few counts of subcarriers, beside a Gaussian of its variance."""
    chart = Chart("real part of the noise", "density")
    rng = np.random.default_rng(0)
    sent = qam(4)
    edges = np.linspace(-1.6, 1.6, 81)
    centres = (edges[1:] + edges[:-1]) / 2
    bin_width = edges[1] - edges[0]

    samples = _NOISE_SAMPLES_A_FRAME * study.scale.frames
    for size in (4, 16, 64):
        symbols = sent.points[sent.sample(rng, (samples // size, size))]
        matched = awgn(symbols, _NOISE_SNR_DB, rng) * symbols.conj()
        noise = np.fft.ifft(matched - 1, norm="ortho")  # the mean of 1 is the echo itself
        counts, _ = np.histogram(noise.real, edges)
        chart.add(f"N = {size}", centres, counts / noise.size / bin_width)

    variance = (sent.kurtosis - 1 + noise_variance(_NOISE_SNR_DB)) / 2
    gaussian = np.exp(-(centres**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance)
    chart.add("Gaussian", centres, gaussian, "k--")
    return chart.finish()


def detection_range(study: Study) -> Drawing:
    """The probability of detection against range: a panel for each kurtosis limit, and a colour for each family."""
    limits = study.scale.radar_limits
    chart = Chart("range (m)", "detection probability", columns=len(limits))
    spec = load_spec(preset="paper")
    for panel, limit in enumerate(limits):
        chart.axes[panel].set_title(f"kurtosis up to {limit:g}", fontsize=10)
        for index, family in enumerate(FAMILIES):
            design = quantize(spec, [study.best(family, limit)], [limit])
            if family == "gpas":  # the formulas know only the kurtosis, which all families share
                _add_formulas(chart, design, f"{limit:g}", panel)
            _add_trials(chart, design, study, f"{family}, {limit:g}", f"C{index}", panel)
    return chart.finish()


def _add_formulas(chart: Chart, design: Design, name: str, panel: int) -> None:
    spec = design.spec
    ranges_m = np.linspace(20, 164, 37)
    no_taper = np.ones(spec.grid.used)
    scenes = [Scene.of(spec.ofdm, spec.scene, range_m) for range_m in ranges_m]
    sinrs = [detection.sinr(scene, design.constellation.kurtosis, no_taper) for scene in scenes]

    endless = [detection.endless_pd(spec.cfar.pfa, sinr) for sinr in sinrs]
    finite = [detection.finite_pd(spec.cfar.pfa, sinr, spec.cfar.window) for sinr in sinrs]
    chart.add(f"{name}, infinite window", ranges_m, endless, "k:", panel)
    chart.add(f"{name}, window of {spec.cfar.window}", ranges_m, finite, "k-", panel)


def _add_trials(chart: Chart, design: Design, study: Study, name: str, colour: str, panel: int) -> None:
    """With independent symbols, as the paper assumes."""
    ranges_m = study.scale.ranges_m
    scenes = [Scene.of(design.spec.ofdm, design.spec.scene, range_m) for range_m in ranges_m]
    experiments = [Experiment(scene, study.scale.frames, source=None) for scene in scenes]

    in_float = []
    fixed = []
    for experiment, sums in zip(experiments, run_trials(design, experiments, study.pool), strict=True):
        in_float.append(target_detections(experiment, sums.tallies["float"]))
        fixed.append(target_detections(experiment, sums.tallies["fixed"]))
    chart.add_counted(f"{name}, float", ranges_m, in_float, f"{colour}o", panel)
    chart.add_counted(f"{name}, fixed", ranges_m, fixed, f"{colour}x", panel)
