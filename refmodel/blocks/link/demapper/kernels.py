"""The demappers' kernels, one for each method."""

from collections.abc import Callable
from typing import Any

from refmodel.blocks.link.demapper.folded.kernel import FoldedKernel
from refmodel.blocks.link.demapper.grid.kernel import GridKernel
from refmodel.blocks.link.demapper.kernel import DemapperKernel
from refmodel.blocks.link.demapper.methods import per_method
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.polar.kernel import PolarKernel
from refmodel.blocks.link.demapper.separable.kernel import SeparableKernel

_KERNELS: dict[str, Callable[[Any], DemapperKernel]] = per_method(
    folded=FoldedKernel,
    polar=PolarKernel,
    separable=SeparableKernel,
    grid=GridKernel,
)


def kernel_for(block: Demapper) -> DemapperKernel:
    """The kernel of a demapper's method, with that demapper's tables."""
    return _KERNELS[block.method](block)
