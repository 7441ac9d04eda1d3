"""The CFAR: its factors as codes."""

import math
from collections.abc import Sequence

import numpy as np

from refmodel.blocks.radar.cfar.model import FACTOR_BITS, Cfar
from refmodel.constellation import Constellation
from refmodel.errors import require
from refmodel.fixed.format import Format
from refmodel.golden.radar.detection import design_factors
from refmodel.spec import Spec

_HEADROOM_BITS = 2
"""A factor can be raised fourfold at run time."""


def make_cfar(spec: Spec, power_format: Format, sent: Sequence[Constellation]) -> Cfar:
    """A CFAR with the spec's rate of false alarms, for powers of this format and each profile's constellation."""
    cfar = spec.cfar
    solved = np.array([design_factors(spec, constellation) for constellation in sent])
    whole_bits = math.ceil(math.log2(solved.max())) + _HEADROOM_BITS
    require(
        whole_bits <= FACTOR_BITS,
        f"cfar.pfa {cfar.pfa:g} is out of reach with {cfar.window} cells: {cfar.cure_for_a_large_factor}",
    )
    factor_format = Format(False, FACTOR_BITS, FACTOR_BITS - whole_bits)
    factors, edge_factors = factor_format.quantize(solved).T.tolist()
    is_ordered = cfar.variant == "os"
    return Cfar(
        size=spec.ofdm.fft_size,
        window=cfar.window,
        guard=cfar.guard,
        variant=cfar.variant,
        edges=cfar.edges,
        input_format=power_format,
        factor_format=factor_format,
        factors=tuple(factors),
        edge_factors=tuple(edge_factors),
        solved_for=tuple(range(len(sent))),
        rank=cfar.rank_among(cfar.window) if is_ordered else None,
        edge_rank=cfar.rank_among(cfar.window // 2) if is_ordered else None,
    )
