"""The grid demapper's raw LLRs, one symbol at a time."""

import numpy as np

from refmodel.blocks.link.demapper.grid.model import GridDemapper, locate, side
from refmodel.blocks.link.demapper.kernel import DemapperKernel
from refmodel.fixed.kernels.jit import kernel
from refmodel.fixed.kernels.pwl import lerp


class GridKernel(DemapperKernel[GridDemapper]):
    """Finds each symbol's position as the datapath does, and compiles the interpolation."""

    def fill_raw(self, iq: np.ndarray, bank: np.ndarray, raw: np.ndarray) -> None:
        block = self.block
        position = locate(block.spacing, iq)["position"]
        _bilinear(block.grid.codes, side(block.spacing), block.spacing.step, position, bank, block.gain_frac, raw)


@kernel
def _bilinear(
    grid: np.ndarray, side: int, step: int, position: np.ndarray, bank: np.ndarray, gain_frac: int, raw: np.ndarray
) -> None:
    fraction_mask = (1 << step) - 1
    for at in range(len(position)):
        column = position[at, 0] >> step
        row = position[at, 1] >> step
        fraction_i = position[at, 0] & fraction_mask
        fraction_q = position[at, 1] & fraction_mask
        corner = (bank[at] * side + row) * side + column
        for bit in range(len(raw)):
            low = lerp(grid[corner, bit], grid[corner + 1, bit], fraction_i, step)
            high = lerp(grid[corner + side, bit], grid[corner + side + 1, bit], fraction_i, step)
            raw[bit, at] = lerp(low, high, fraction_q, step) << gain_frac
