"""The polar demapper's raw LLRs, from the kernels of the CORDIC and the tables."""

from collections.abc import Sequence

import numpy as np

from refmodel.fixed.cordic import GUARD_BITS
from refmodel.fixed.format import Format
from refmodel.fixed.kernels.cordic import cordic
from refmodel.fixed.kernels.pwl import PwlKernel
from refmodel.fixed.pwl import Pwl


class PolarKernel:
    """Holds a kernel for each of the demapper's tables. Its arguments are the model's of those names."""

    def __init__(
        self,
        input_format: Format,
        turns: Sequence[int],
        amplitude: Sequence[Pwl],
        cartesian: Pwl,
        cartesian_axes: Sequence[int],
        radial: Pwl | None,
        angular: Sequence[Pwl],
        gain_frac: int,
    ) -> None:
        self.input_format = input_format
        self.turns = np.array(turns)
        self.amplitude = [PwlKernel(curve) for curve in amplitude]
        self.cartesian = PwlKernel(cartesian)
        self.cartesian_axes = cartesian_axes
        self.radial = PwlKernel(radial) if radial else None
        self.angular = [PwlKernel(curve) for curve in angular]
        self.gain_frac = gain_frac

    def __call__(self, iq: np.ndarray, bank: np.ndarray, raw: np.ndarray) -> None:
        sizes = [np.minimum(np.abs(codes), self.input_format.max) for codes in iq.T]
        radius, angle = cordic(sizes[0], sizes[1], self.turns, self.input_format.width, GUARD_BITS)
        llrs = [curve(radius, bank) << self.gain_frac for curve in self.amplitude]
        for axis in self.cartesian_axes:
            level = self.cartesian(sizes[axis], bank)
            llrs.append(np.where(iq[:, axis] < 0, -level, level) << self.gain_frac)
        if self.radial:
            gain = self.radial(radius, bank)
            llrs += [curve(angle, bank) * gain for curve in self.angular]
        np.stack(llrs, out=raw)
