"""The grid demapper, for any constellation. See docs/blocks/demapper.md."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from refmodel.blocks.link.demapper.model import Demapper, RawKernel
from refmodel.errors import require
from refmodel.fixed.pwl import Spacing, lerp
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, within


def side(spacing: Spacing) -> int:
    """The knots along one axis: those of `spacing`, mirrored about zero."""
    return 2 * spacing.knots - 1


def locate(spacing: Spacing, codes: np.ndarray) -> Trace:
    """Codes of I or Q -> `position` from the grid's most negative knot, where every segment is 2^step long."""
    size = np.minimum(np.abs(codes), (1 << spacing.width) - 1)  # the most negative code counts as its neighbour
    away = spacing.position(size)
    centre = (spacing.knots - 1) << spacing.step
    position = np.where(codes < 0, centre - away, centre + away)
    return {"size": size, "away": away, "position": position}


def corner_offsets(spacing: Spacing) -> list[int]:
    """The addresses of a cell's four corners, from the first: low and high I at low Q, then the same at high Q."""
    return [0, 1, side(spacing), side(spacing) + 1]


@dataclass(frozen=True, kw_only=True)
class GridDemapper(Demapper):
    """One 2D table holds all LLRs. It is interpolated along I, and then along Q."""

    method: ClassVar[str] = "grid"
    serves: ClassVar[tuple[str, ...]] = ("gpas", "pas", "free")

    spacing: Spacing
    """The knots on each half of both axes."""
    grid: Table
    """One word of all LLRs at address (bank * side + row of Q) * side + column of I."""

    def __post_init__(self) -> None:
        super().__post_init__()
        words = self.table_sets * side(self.spacing) ** 2
        require(self.grid.codes.shape == (words, self.bits), "the grid is incomplete")

    @property
    def method_tables(self) -> tuple[Table, ...]:
        """The grid is the only ROM."""
        return (self.grid,)

    @property
    def knots(self) -> int:
        """The knots on half an axis."""
        return self.spacing.knots

    def raw_datapath(self, iq: np.ndarray, bank: np.ndarray) -> Trace:
        """Symbols (..., 2) and their banks (...) -> raw LLRs: one for each lane of the table's words."""
        spacing = self.spacing
        signals = locate(spacing, iq)
        segment_i = spacing.segment(signals["position"][..., 0])
        segment_q = spacing.segment(signals["position"][..., 1])
        fraction_i = signals["position"][..., 0] % (1 << spacing.step)
        fraction_q = signals["position"][..., 1] % (1 << spacing.step)
        signals |= {"segment_i": segment_i, "segment_q": segment_q, "fraction_i": fraction_i, "fraction_q": fraction_q}

        first = (bank * side(spacing) + segment_q) * side(spacing) + segment_i
        corners = []
        for corner, offset in enumerate(corner_offsets(spacing)):
            address = first + offset
            word = self.grid.codes[address]  # (..., M), knot_format
            signals |= within(f"corner{corner}", {"address": address, "word": word})
            corners.append(word)

        low = lerp(corners[0], corners[1], fraction_i[..., None], spacing.step)  # each is rounded half up
        high = lerp(corners[2], corners[3], fraction_i[..., None], spacing.step)
        level = lerp(low, high, fraction_q[..., None], spacing.step)
        raw = level << self.gain_frac
        negative = np.zeros(raw.shape, bool)  # the table holds the signs
        return signals | {"low": low, "high": high, "level": level, "raw": raw, "negative": negative}

    def raw_kernel(self) -> RawKernel:
        from refmodel.blocks.link.demapper.grid.kernel import GridKernel

        return GridKernel(self.grid.codes, side(self.spacing), self.spacing.step, self.gain_frac, self._position)

    def _position(self, iq: np.ndarray) -> np.ndarray:
        return locate(self.spacing, iq)["position"]
