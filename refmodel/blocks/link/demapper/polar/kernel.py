"""The polar demapper's raw LLRs, from the kernels of the CORDIC and the tables."""

import numpy as np

from refmodel.blocks.link.demapper.kernel import DemapperKernel
from refmodel.blocks.link.demapper.polar.model import PolarDemapper
from refmodel.fixed.cordic import GUARD_BITS
from refmodel.fixed.kernels.cordic import cordic
from refmodel.fixed.kernels.pwl import PwlKernel


class PolarKernel(DemapperKernel[PolarDemapper]):
    """Holds a kernel for each of the demapper's tables."""

    def __init__(self, block: PolarDemapper) -> None:
        super().__init__(block)
        self.turns = np.array(block.turns)
        self.amplitude = [PwlKernel(curve) for curve in block.amplitude]
        self.cartesian = PwlKernel(block.cartesian)
        self.radial = PwlKernel(block.radial) if block.radial else None
        self.angular = [PwlKernel(curve) for curve in block.angular]

    def fill_raw(self, iq: np.ndarray, bank: np.ndarray, raw: np.ndarray) -> None:
        block = self.block
        sizes = [block.magnitude(codes) for codes in iq.T]
        radius, angle = cordic(sizes[0], sizes[1], self.turns, block.input_format.width, GUARD_BITS)
        llrs = [curve(radius, bank) << block.gain_frac for curve in self.amplitude]
        for axis in block.cartesian_axes:
            level = self.cartesian(sizes[axis], bank)
            llrs.append(np.where(iq[:, axis] < 0, -level, level) << block.gain_frac)
        if self.radial:
            gain = self.radial(radius, bank)
            llrs += [curve(angle, bank) * gain for curve in self.angular]
        np.stack(llrs, out=raw)
