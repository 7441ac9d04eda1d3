"""The CFAR of a map: its scale as a code."""

from refmodel.blocks.radar.cfar.model import MAX_FACTOR_FRAC
from refmodel.blocks.radar.doppler.model import Doppler
from refmodel.blocks.radar.map_cfar.model import SCALE_BITS, MapCfar
from refmodel.errors import require
from refmodel.fixed.auto_formats import finest_frac
from refmodel.fixed.format import Format
from refmodel.golden.radar.map_detection import map_factor
from refmodel.spec import Spec


def make_map_cfar(spec: Spec, doppler: Doppler | None) -> MapCfar | None:
    """A CFAR with the spec's rate of false alarms, for the maps of this Doppler filter."""
    if doppler is None:
        return None
    cfar = spec.cfar
    scale = 1 / map_factor(spec)
    frac = finest_frac(SCALE_BITS + 1, scale)  # as for a signed word of one bit more
    require(
        0 <= frac <= MAX_FACTOR_FRAC,
        f"cfar.pfa {cfar.pfa:g} is out of reach in this map: {cfar.cure_for_a_large_factor}",
    )
    scale_format = Format(False, SCALE_BITS, frac)
    return MapCfar(
        columns=doppler.columns,
        rows=doppler.rows,
        window=cfar.window,
        guard=cfar.guard,
        doppler_window=spec.geometry.doppler_window,
        doppler_guard=spec.geometry.doppler_guard,
        variant=cfar.variant,
        rank=cfar.rank_among(cfar.window + spec.geometry.doppler_window) if cfar.variant == "os" else None,
        input_format=doppler.output_format,
        scale_format=scale_format,
        scale=int(scale_format.quantize(scale)),
    )
