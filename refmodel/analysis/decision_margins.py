"""How far a fixed CFAR's threshold may lie from the float one's, in amplitude. Benches hold the cores to it."""

from refmodel.design import Design
from refmodel.fixed.log_code import CODE_FRAC
from refmodel.golden.detection import design_factors
from refmodel.golden.map_detection import map_factor

_CODE_SHARE = 2.0**-CODE_FRAC / 2
"""The most by which two amplitudes differ whose powers have one code in an ordered statistic."""
_MOST_SAMPLING_SHARE = 0.03
"""A factor is solved by sampling, and another machine draws other samples. A design may differ by so much for that."""


def cfar_share(design: Design) -> float:
    """By what share of itself a threshold of the CFAR of one symbol may be off, for exact powers."""
    cfar = design.cfar
    solved = design_factors(design.spec, design.constellation)
    codes = (cfar.factor, cfar.edge_factor)
    return max(_share(design, code, each / cfar.factor_format.lsb) for code, each in zip(codes, solved, strict=True))


def list_share(design: Design) -> float:
    """Likewise for the CFAR that the design's list follows."""
    cfar = design.map_cfar
    if cfar is None:
        return cfar_share(design)
    return _share(design, cfar.scale, 1 / map_factor(design.spec) / cfar.scale_format.lsb)


def threshold_gain(design: Design) -> float:
    """How many times an error in the amplitudes of its reference cells moves the threshold of that CFAR."""
    if design.map_cfar is None:
        factor = max(design.cfar.factor, design.cfar.edge_factor) * design.cfar.factor_format.lsb
        cells = design.cfar.window
    else:
        factor = 1 / (design.map_cfar.scale * design.map_cfar.scale_format.lsb)
        cells = design.map_cfar.window + design.map_cfar.doppler_window
    return (factor if design.cfar.variant == "os" else factor * cells) ** 0.5


def _share(design: Design, code: int, solved: float) -> float:
    """For a factor or a scale that the design has as this code, and that is `solved` codes on this machine."""
    sampling = min(abs(code / solved - 1), _MOST_SAMPLING_SHARE)
    return max(1 / solved, sampling) + (_CODE_SHARE if design.cfar.variant == "os" else 0.0)
