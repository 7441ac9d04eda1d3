"""The separable demapper, for constellations that are a product of I and Q (PAS and QAM), or lie on I (PAM).

See docs/blocks/demapper.md.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.demapper.model import Demapper, RawKernel, RawLlrs
from refmodel.fixed.pwl import Pwl
from refmodel.fixed.trace import Trace, within


@dataclass(frozen=True, kw_only=True)
class SeparableDemapper(Demapper):
    """Each bit's LLR is a 1D table of |I| or of |Q|. A sign bit's also takes the sign of its axis."""

    method: ClassVar[str] = "separable"
    serves: ClassVar[tuple[str, ...]] = ("pas",)

    amplitude_i: tuple[Pwl, ...]
    amplitude_q: tuple[Pwl, ...]
    sign_i: Pwl
    sign_q: Pwl | None
    """None for PAM, where Q carries no bit."""

    @property
    def signs(self) -> tuple[Pwl, ...]:
        """The sign's table of each axis that carries bits."""
        return (self.sign_i,) if self.sign_q is None else (self.sign_i, self.sign_q)

    @property
    def curves(self) -> tuple[Pwl, ...]:
        """One table for each raw LLR, in their order."""
        return (*self.amplitude_i, *self.amplitude_q, *self.signs)

    def cut_to(self, i_bits: int, q_bits: int | None = None) -> "SeparableDemapper":
        """For a label with so many amplitude bits, from the first tables of each axis. PAM has none for Q."""
        bits = len(self.lanes_of(i_bits, q_bits))
        return replace(
            self,
            order=tuple(range(bits)),
            negate=(0,) * bits,
            amplitude_i=self.amplitude_i[:i_bits],
            amplitude_q=self.amplitude_q[: q_bits or 0],
            sign_q=None if q_bits is None else self.sign_q,
        )

    def lanes_of(self, i_bits: int, q_bits: int | None = None) -> list[int]:
        """Which of its raw LLRs that label has."""
        first_of_q = len(self.amplitude_i)
        first_sign = first_of_q + len(self.amplitude_q)
        if q_bits is None:
            return [*range(i_bits), first_sign]
        return [*range(i_bits), *range(first_of_q, first_of_q + q_bits), first_sign, first_sign + 1]

    def raw_datapath(self, iq: np.ndarray, bank: np.ndarray) -> Trace:
        """Symbols (..., 2) and their banks (...) -> raw LLRs: the amplitude bits of I and Q, then their signs."""
        size = self.magnitude(iq)  # (..., 2): axis 0 is I, and axis 1 is Q
        signals = {"size": size}
        llrs = RawLlrs()

        for axis, curves in enumerate([self.amplitude_i, self.amplitude_q]):
            for bit, curve in enumerate(curves):
                level = curve.datapath(size[..., axis], bank)  # knot_format
                signals |= within(f"axis{axis}.amplitude{bit}", level)
                llrs.add(level["y"] << self.gain_frac)

        for axis, curve in enumerate(self.signs):
            level = curve.datapath(size[..., axis], bank)  # knot_format
            signals |= within(f"axis{axis}.sign", level)
            llrs.add(level["y"] << self.gain_frac, negative=iq[..., axis] < 0)
        return signals | llrs.signals

    def raw_kernel(self) -> RawKernel:
        from refmodel.blocks.link.demapper.separable.kernel import SeparableKernel

        return SeparableKernel(self.input_format, self.amplitude_i, self.amplitude_q, self.signs, self.gain_frac)
