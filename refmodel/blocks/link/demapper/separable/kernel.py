"""The separable demapper's raw LLRs, from the kernels of its tables."""

from collections.abc import Sequence

import numpy as np

from refmodel.fixed.format import Format
from refmodel.fixed.kernels.pwl import PwlKernel
from refmodel.fixed.pwl import Pwl


class SeparableKernel:
    """Holds a kernel for each of the demapper's tables. Its arguments are the model's of those names."""

    def __init__(
        self,
        input_format: Format,
        amplitude_i: Sequence[Pwl],
        amplitude_q: Sequence[Pwl],
        signs: Sequence[Pwl],
        gain_frac: int,
    ) -> None:
        self.input_format = input_format
        self.amplitude_i = [PwlKernel(curve) for curve in amplitude_i]
        self.amplitude_q = [PwlKernel(curve) for curve in amplitude_q]
        self.signs = [PwlKernel(curve) for curve in signs]
        self.gain_frac = gain_frac

    def __call__(self, iq: np.ndarray, bank: np.ndarray, raw: np.ndarray) -> None:
        i, q = iq.T
        size_i, size_q = (np.minimum(np.abs(codes), self.input_format.max) for codes in (i, q))
        levels = [curve(size_i, bank) for curve in self.amplitude_i]
        levels += [curve(size_q, bank) for curve in self.amplitude_q]
        for curve, code, size in zip(self.signs, (i, q), (size_i, size_q), strict=False):
            levels.append(np.where(code < 0, -1, 1) * curve(size, bank))
        np.stack(levels, out=raw)
        raw <<= self.gain_frac
