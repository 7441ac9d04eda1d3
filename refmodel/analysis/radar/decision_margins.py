"""How far a fixed CFAR's threshold may lie from the float one's, in amplitude. Testbenches hold the cores to it."""

import math
from collections.abc import Callable

import numpy as np

from refmodel.analysis.radar.float_radar import float_factors
from refmodel.design import Design
from refmodel.fixed.log_code import CODE_FRAC
from refmodel.golden.radar.map_detection import map_factor

_CODE_SHARE = 2.0**-CODE_FRAC / 2
"""The most by which two amplitudes differ whose powers have one code in an ordered statistic."""
_SEEDS = 8
_SIGMAS = 5


def cfar_share(design: Design) -> float:
    """By what share of itself a threshold of the CFAR of one symbol may be off, for exact powers."""
    return max(_share_of_profile(design, profile) for profile in range(len(design.profiles)))


def _share_of_profile(design: Design, profile: int) -> float:
    cfar = design.cfar
    step = cfar.factor_format.lsb
    inner = _share(design, cfar.factors[profile], lambda seed: float_factors(design, profile, seed).factor / step)
    at_the_edges = _share(
        design, cfar.edge_factors[profile], lambda seed: float_factors(design, profile, seed).edge_factor / step
    )
    return max(inner, at_the_edges)


def list_share(design: Design) -> float:
    """Likewise for the CFAR that the design's list follows."""
    cfar = design.map_cfar
    if cfar is None:
        return cfar_share(design)
    return _share(design, cfar.scale, lambda seed: 1 / map_factor(design.spec, seed) / cfar.scale_format.lsb)


def threshold_gain(design: Design) -> float:
    """How many times an error in the amplitudes of its reference cells moves the threshold of that CFAR."""
    if design.map_cfar is None:
        factor = max(design.cfar.factors + design.cfar.edge_factors) * design.cfar.factor_format.lsb
        cells = design.cfar.window
    else:
        factor = 1 / (design.map_cfar.scale * design.map_cfar.scale_format.lsb)
        cells = design.map_cfar.window + design.map_cfar.doppler_window
    return (factor if design.cfar.variant == "os" else factor * cells) ** 0.5


def _share(design: Design, code: int, solve: Callable[[int], float]) -> float:
    """For a factor or a scale that the design has as this code. `solve` gives it in codes, by sampling with a seed.

    A stored design may have been made with other samples. So the code may differ as far as seeds differ here.
    """
    solved = solve(0)
    share = 1 / solved  # its rounding
    if design.cfar.variant == "os":
        share += _CODE_SHARE
    if abs(code - solved) <= 1:
        return share
    ratio = max(code / solved, solved / code)
    sigma = np.log([solve(seed) for seed in range(_SEEDS)]).std(ddof=1)
    widest_ratio = math.exp(_SIGMAS * math.sqrt(2) * sigma)  # both solutions have that error
    return share + math.sqrt(min(ratio, widest_ratio)) - 1
