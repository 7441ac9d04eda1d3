"""The radar's filter: its weights as a ROM."""

import warnings
from collections.abc import Sequence

import numpy as np

from refmodel.blocks.link.mapper.model import for_every_address
from refmodel.constellation import Constellation
from refmodel.errors import DesignWarning, InputError, require
from refmodel.fixed.auto_formats import covering
from refmodel.fixed.format import Format
from refmodel.fixed.table import Table
from refmodel.golden.radar import filters
from refmodel.golden.radar.scene import Scene
from refmodel.spec import Spec

_NOTABLE_NOISE_GAIN_DB = 6
_CURE = "set radar.filter to wiener, or train with a constellation.noise_gain_db"


def make_weights(spec: Spec, sent: Sequence[Constellation], point_format: Format) -> Table | None:
    """The weights for each profile's constellation as it is sent. None for the matched filter, which takes the points.

    They have the points' format, with the binary point moved down as far as the largest weight needs.
    """
    if spec.radar.filter == "matched":
        return None
    if spec.radar.filter == "reciprocal":
        for constellation in sent:
            _check_reciprocals(constellation)

    scene = Scene.of(spec.ofdm, spec.scene)
    bits = max(each.bits for each in sent)
    weights = np.concatenate(
        [for_every_address(filters.weights(each, spec.radar.filter, scene), bits) for each in sent]
    )
    is_sent = np.concatenate([for_every_address(each.probabilities > 0, bits) for each in sent])
    extent = float(np.abs(weights[is_sent].view(float)).max())
    fmt = Format(True, point_format.width, min(point_format.frac, covering(point_format.width, extent).frac))
    require(
        extent < (fmt.max + 0.5) * fmt.lsb,
        f"a weight of the {spec.radar.filter} filter is {extent:.3g}, which {fmt.width} bits cannot hold: "
        "widen mapper.output",
    )
    return Table("reference_weights", fmt, fmt.quantize(weights, overflow="symmetric"))


def _check_reciprocals(constellation: Constellation) -> None:
    too_near = np.flatnonzero(filters.is_near_the_origin(constellation))
    if too_near.size:
        label = too_near[0]
        raise InputError(
            f"the reciprocal filter divides by each point, but that of label {label} lies at or near the origin "
            f"(its magnitude is {abs(constellation.points[label]):.2g}, and the least is "
            f"{filters.NEAR_THE_ORIGIN:.2g}): {_CURE}"
        )
    if constellation.noise_gain_db > _NOTABLE_NOISE_GAIN_DB:
        cost = f"the reciprocal filter raises the noise by {constellation.noise_gain_db:.1f} dB"
        warnings.warn(f"{cost}, since some points lie near the origin: {_CURE}", DesignWarning, stacklevel=2)
