"""The codes that set a built CFAR to another rate of false alarms."""

from refmodel.design import Design
from refmodel.golden.radar.detection import design_factors
from refmodel.readers.spec import changed


def factor_codes(design: Design, pfa: float, profile: int = 0) -> tuple[int, int] | None:
    """What to put on the `factor` and `edge_factor` ports for this false-alarm rate; None if out of their range."""
    cfar = design.cfar
    # A default window would follow the rate, but the one that was built stays.
    spec = changed(design.spec, {"cfar.pfa": pfa, "cfar.window": cfar.window})
    factors = design_factors(spec, design.constellations[profile])
    factor, edge_factor = (round(each / cfar.factor_format.lsb) for each in factors)
    if max(factor, edge_factor) > cfar.factor_format.max:
        return None
    return factor, edge_factor
