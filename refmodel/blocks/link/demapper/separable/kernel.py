"""The separable demapper's raw LLRs, from the kernels of its tables."""

import numpy as np

from refmodel.blocks.link.demapper.kernel import DemapperKernel
from refmodel.blocks.link.demapper.separable.model import SeparableDemapper
from refmodel.fixed.kernels.pwl import PwlKernel


class SeparableKernel(DemapperKernel[SeparableDemapper]):
    """Holds a kernel for each of the demapper's tables."""

    def __init__(self, block: SeparableDemapper) -> None:
        super().__init__(block)
        self.amplitude_i = [PwlKernel(curve) for curve in block.amplitude_i]
        self.amplitude_q = [PwlKernel(curve) for curve in block.amplitude_q]
        self.sign_curves = [PwlKernel(curve) for curve in block.signs]

    def fill_raw(self, iq: np.ndarray, bank: np.ndarray, raw: np.ndarray) -> None:
        i, q = iq.T
        size_i = self.block.magnitude(i)
        size_q = self.block.magnitude(q)
        levels = [curve(size_i, bank) for curve in self.amplitude_i]
        levels += [curve(size_q, bank) for curve in self.amplitude_q]
        for curve, code, size in zip(self.sign_curves, (i, q), (size_i, size_q), strict=False):
            levels.append(np.where(code < 0, -1, 1) * curve(size, bank))
        np.stack(levels, out=raw)
        raw <<= self.block.gain_frac
