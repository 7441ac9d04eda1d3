"""The folded demapper, for rings of equally spaced phases (GPAS). See docs/blocks/demapper.md.

The symmetries of the Gray phase code reduce every LLR to 1D tables of two things: a symbol's distance from the
nearest boundary of a phase bit, and its projection on the nearest ray of points.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.demapper.model import Demapper, RawKernel, RawLlrs
from refmodel.errors import require
from refmodel.fixed.pwl import Pwl
from refmodel.fixed.rounding import round_half_up
from refmodel.fixed.trace import Trace, within

GUARD_BITS = 1
"""Fractional bits that the folds keep beyond the input's."""


def fold_width(input_width: int, phase_bits: int) -> int:
    """The bits of a distance or a projection. The folds scale by at most pi/2, but two phase bits add |I| and |Q|."""
    carry = 1 if phase_bits == 2 else 0
    return input_width + GUARD_BITS + carry


def phase_table(phase_bit: int) -> int:
    """Which table serves a phase bit, counted from 0. The first two bits are mirror images and share one."""
    return max(phase_bit - 1, 0)


def fold(iq: np.ndarray, phase_bits: int, tangents: Sequence[int], tangent_frac: int) -> Trace:
    """Symbols (..., 2) -> `distances` and `negative`, each (..., P), and `projection`, (...).

    `negative` tells that the symbol lies on the side of the boundary where the bit is 1. All lengths have GUARD_BITS
    more fractional bits than the input.
    """
    i = iq[..., 0] << GUARD_BITS
    q = iq[..., 1] << GUARD_BITS
    size_i = np.abs(i)
    size_q = np.abs(q)
    signals = {"size_i": size_i, "size_q": size_q}
    if phase_bits == 1:
        return signals | _folded([q], projection=size_q)
    if phase_bits == 2:
        return signals | _folded([q, i], projection=size_i + size_q)

    x = np.maximum(size_i, size_q)  # the fold along the diagonal
    y = np.minimum(size_i, size_q)
    signals |= {"greater": x, "smaller": y}
    signed_distances = [q, i, size_i - size_q]

    # Each turn lays the next boundary on the x axis. It multiplies by tan alone: the tables absorb the gain of 1 / cos.
    for turn, tangent in enumerate(tangents[:-1]):
        x_tan = round_half_up(x * tangent, tangent_frac)
        y_tan = round_half_up(y * tangent, tangent_frac)
        along = x + y_tan
        # The fold along the diagonal leaves bit value 0 beside the x axis; each later fold leaves bit value 1 there.
        across = x_tan - y if turn == 0 else y - x_tan
        signals |= within(f"turn{turn}", {"x_tan": x_tan, "y_tan": y_tan, "along": along, "across": across})
        signed_distances.append(across)
        x = along
        y = np.abs(across)

    # The last turn lays the nearest ray on the x axis, and only projects.
    last_y_tan = round_half_up(y * tangents[-1], tangent_frac)
    signals["last_y_tan"] = last_y_tan
    return signals | _folded(signed_distances, projection=x + last_y_tan)


def _folded(signed_distances: list[np.ndarray], projection: np.ndarray) -> Trace:
    signed = np.stack(signed_distances, axis=-1)
    return {"distances": np.abs(signed), "negative": signed < 0, "projection": projection}


@dataclass(frozen=True, kw_only=True)
class FoldedDemapper(Demapper):
    """An amplitude bit's LLR is a table of the projection. A phase bit's is one of its distance, times a gain."""

    method: ClassVar[str] = "folded"
    serves: ClassVar[tuple[str, ...]] = ("gpas",)

    tangents: tuple[int, ...]
    """tan(pi / 8), tan(pi / 16) and so on, to tan(pi / 2^P)."""
    tangent_frac: int
    """The fractional bits of the tangents."""
    amplitude: tuple[Pwl, ...]
    """For each amplitude bit, its LLR by the projection."""
    distance: tuple[Pwl, ...]
    """For each `phase_table`, the size of the LLR by the distance."""
    gain: tuple[Pwl, ...]
    """For each `phase_table`, the factor on that by the projection."""

    def __post_init__(self) -> None:
        super().__post_init__()
        tables = phase_table(self.phase_bits - 1) + 1
        width = fold_width(self.input_format.width, self.phase_bits)
        require(
            len(self.distance) == len(self.gain) == tables
            and len(self.tangents) == tables - 1
            and all(curve.spacing.width >= width for curve in self.curves),
            "the folded demapper's tables do not fit its bits",
        )

    @property
    def phase_bits(self) -> int:
        """P, the bits of a label that choose the phase."""
        return self.bits - len(self.amplitude)

    @property
    def curves(self) -> tuple[Pwl, ...]:
        """The amplitude tables, those of the distances, and the gains."""
        return self.amplitude + self.distance + self.gain

    def cut_to(self, ring_bits: int, phase_bits: int) -> "FoldedDemapper":
        """For a shorter label, from the first tables of each kind. The folds of a longer label start with its folds."""
        tables = phase_table(phase_bits - 1) + 1
        return replace(
            self,
            order=tuple(range(ring_bits + phase_bits)),
            negate=(0,) * (ring_bits + phase_bits),
            tangents=self.tangents[: tables - 1],
            amplitude=self.amplitude[:ring_bits],
            distance=self.distance[:tables],
            gain=self.gain[:tables],
        )

    def lanes_of(self, ring_bits: int, phase_bits: int) -> list[int]:
        """Which of its raw LLRs that label has."""
        return [*range(ring_bits), *range(len(self.amplitude), len(self.amplitude) + phase_bits)]

    def raw_datapath(self, iq: np.ndarray, bank: np.ndarray) -> Trace:
        """Symbols (..., 2) and their banks (...) -> raw LLRs: the amplitude bits, and then the phase bits."""
        folded = fold(iq, self.phase_bits, self.tangents, self.tangent_frac)
        signals = within("fold", folded)
        llrs = RawLlrs()

        for bit, curve in enumerate(self.amplitude):
            level = curve.datapath(folded["projection"], bank)  # knot_format
            signals |= within(f"amplitude{bit}", level)
            llrs.add(level["y"] << self.gain_frac)

        gains = []
        for table, curve in enumerate(self.gain):
            gain = curve.datapath(folded["projection"], bank)  # gain_frac fractional bits
            signals |= within(f"radial{table}", gain)
            gains.append(gain["y"])

        for bit in range(self.phase_bits):
            table = phase_table(bit)
            level = self.distance[table].datapath(folded["distances"][..., bit], bank)  # knot_format
            product = level["y"] * gains[table]  # exact
            signals |= within(f"phase{bit}", level | {"product": product})
            llrs.add(product, negative=folded["negative"][..., bit])
        return signals | llrs.signals

    def raw_kernel(self) -> RawKernel:
        from refmodel.blocks.link.demapper.folded.kernel import FoldedKernel

        folding = (self.tangents, self.tangent_frac, GUARD_BITS)
        return FoldedKernel(self.curves, len(self.amplitude), *folding, self.gain_frac)
