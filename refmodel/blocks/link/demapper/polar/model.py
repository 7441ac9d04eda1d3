"""The paper's demapper, for rings of equally spaced phases (GPAS). See docs/blocks/demapper.md."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.demapper.model import Demapper, RawKernel, RawLlrs
from refmodel.fixed.cordic import cordic
from refmodel.fixed.pwl import Pwl
from refmodel.fixed.trace import Trace, within


@dataclass(frozen=True, kw_only=True)
class PolarDemapper(Demapper):
    """Every LLR comes from 1D tables of the radius, the angle within the quadrant, |I| or |Q|."""

    method: ClassVar[str] = "polar"
    serves: ClassVar[tuple[str, ...]] = ("gpas",)

    turns: tuple[int, ...]
    """The angle of each of the CORDIC's steps."""
    amplitude: tuple[Pwl, ...]
    """For each amplitude bit, its LLR by the radius."""
    cartesian: Pwl
    """The size of the LLR of the first two phase bits, by |Q| and by |I|."""
    radial: Pwl | None
    """The factor by the radius on the LLR of every later phase bit; None if there is no such bit."""
    angular: tuple[Pwl, ...]
    """For each later phase bit, its LLR by the angle."""

    @property
    def phase_bits(self) -> int:
        """P, the bits of a label that choose the phase."""
        return self.bits - len(self.amplitude)

    @property
    def cartesian_axes(self) -> tuple[int, ...]:
        """The axis whose sign is each of the first phase bits: Q, and then I if there is a second."""
        return (1,) if self.phase_bits == 1 else (1, 0)

    @property
    def curves(self) -> tuple[Pwl, ...]:
        """The amplitude tables, the cartesian one, and then any radial and angular ones."""
        if self.radial is None:
            return (*self.amplitude, self.cartesian)
        return (*self.amplitude, self.cartesian, self.radial, *self.angular)

    def raw_datapath(self, iq: np.ndarray, bank: np.ndarray) -> Trace:
        """Symbols (..., 2) and their banks (...) -> raw LLRs: the amplitude bits, and then the phase bits."""
        size_i = self.magnitude(iq[..., 0])
        size_q = self.magnitude(iq[..., 1])
        polar = cordic(size_i, size_q, self.turns, angle_bits=self.input_format.width)
        signals = {"size_i": size_i, "size_q": size_q} | within("cordic", polar)
        llrs = RawLlrs()

        for bit, curve in enumerate(self.amplitude):
            level = curve.datapath(polar["radius"], bank)  # knot_format
            signals |= within(f"amplitude{bit}", level)
            llrs.add(level["y"] << self.gain_frac)

        for bit, axis in enumerate(self.cartesian_axes):
            size = size_i if axis == 0 else size_q
            level = self.cartesian.datapath(size, bank)  # knot_format
            signals |= within(f"cartesian{bit}", level)
            llrs.add(level["y"] << self.gain_frac, negative=iq[..., axis] < 0)

        if self.radial:
            gain = self.radial.datapath(polar["radius"], bank)  # gain_frac fractional bits
            signals |= within("radial", gain)
            for bit, curve in enumerate(self.angular):
                level = curve.datapath(polar["angle"], bank)  # knot_format
                product = level["y"] * gain["y"]  # exact
                signals |= within(f"angular{bit}", level | {"product": product})
                llrs.add(product)
        return signals | llrs.signals

    def raw_kernel(self) -> RawKernel:
        from refmodel.blocks.link.demapper.polar.kernel import PolarKernel

        tables = (self.amplitude, self.cartesian, self.cartesian_axes, self.radial, self.angular)
        return PolarKernel(self.input_format, self.turns, *tables, self.gain_frac)
