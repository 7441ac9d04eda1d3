"""The list of the paper's figures."""

from collections.abc import Callable
from typing import NamedTuple

from refmodel.explore.paper import llr_plots, radar_plots, shaping_plots
from refmodel.explore.paper.chart import Drawing
from refmodel.explore.paper.study import Study


class PaperFigure(NamedTuple):
    """A figure's name, which its two files take, its caption on the page, and the function that draws it."""

    name: str
    caption: str
    draw: Callable[[Study], Drawing]

    @property
    def png_name(self) -> str:
        return f"{self.name}.png"

    @property
    def csv_name(self) -> str:
        return f"{self.name}.csv"


FIGURES = (
    PaperFigure(
        "noise_density",
        "The noise at the detector nears a Gaussian as the subcarriers grow in number (16-QAM, 20 dB).",
        radar_plots.noise_density,
    ),
    PaperFigure(
        "gpas_splits",
        "GPAS for each split into amplitude and phase bits.",
        shaping_plots.gpas_splits,
    ),
    PaperFigure(
        "llrs_2d",
        "The exact LLRs of uniform GPAS. Blue is positive.",
        llr_plots.llrs_2d,
    ),
    PaperFigure(
        "llrs_1d",
        "The paper's 1D tables of uniform GPAS.",
        llr_plots.llrs_1d,
    ),
    PaperFigure(
        "gallery",
        "The trained constellations. A point's area is its probability.",
        shaping_plots.gallery,
    ),
    PaperFigure(
        "detection_range",
        "Detection probability on the paper's scene, for independent symbols of each family: formulas and trials.",
        radar_plots.detection_range,
    ),
    PaperFigure(
        "gmi_snr",
        "GMI against SNR of the constellations trained at 10 dB.",
        shaping_plots.gmi_snr,
    ),
    PaperFigure(
        "approximate_llrs",
        "GPAS with exact LLRs and with the paper's 1D tables.",
        llr_plots.approximate_llrs,
    ),
    PaperFigure(
        "rates_kurtosis",
        "MI and GMI against the kurtosis limit, between the bounds on MI.",
        shaping_plots.rates_kurtosis,
    ),
    PaperFigure(
        "received_densities",
        "The received density of joint shaping for MI, averaged over the angle, beside the upper bound's.",
        shaping_plots.received_densities,
    ),
    PaperFigure(
        "pas_tradeoff",
        "Conventional PAS and GPAS beside joint shaping, and one bit-true design that switches between the two.",
        shaping_plots.pas_tradeoff,
    ),
)
