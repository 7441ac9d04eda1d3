"""What is settled about a demapper before its method makes the tables."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from refmodel.blocks.link.demapper.fitting.samples import Bank
from refmodel.blocks.link.demapper.fitting.spacing import refining
from refmodel.blocks.link.demapper.model import GAIN_WHOLE_BITS, Demapper
from refmodel.blocks.link.demapper.snr_bins.model import SnrBins
from refmodel.constellation import Constellation
from refmodel.fixed.format import Format
from refmodel.fixed.pwl import Pwl, Spacing
from refmodel.fixed.table import Table

D = TypeVar("D", bound=Demapper)
T = TypeVar("T")

MAX_CURVE_KNOTS = 1024
"""The most that a spec can ask for in a 1D table."""


@dataclass(frozen=True)
class DemapperOutline:
    """A demapper without its tables. The formats, `order` and `negate` are those of `Demapper`."""

    banks: tuple[Bank, ...]
    """Their constellations carry the standard labels."""
    input_format: Format
    knot_format: Format
    output_format: Format
    order: tuple[int, ...]
    negate: tuple[int, ...]
    knots: int | None
    """The most knots in one table; None leaves it to the method."""
    least_placing_snr_db: float = -math.inf
    """Banks for a lower SNR have no say in where the knots lie."""
    snr_bins: SnrBins | None = None
    """With them, `banks` holds each bin of one profile after another."""

    @property
    def constellation(self) -> Constellation:
        """The first bank's. For the polar and the grid method, all have the same bits and structure."""
        return self.banks[0].constellation

    def placing(self, of_each_bank: Sequence[T]) -> list[T]:
        """Of these, one for each bank: those of the banks that decide where the knots lie."""
        pairs = zip(self.banks, of_each_bank, strict=True)
        return [each for bank, each in pairs if bank.snr_db >= self.least_placing_snr_db]

    def spacing(self, of_each_bank: Mapping[int, T], of_a_group: Callable[[list[T]], Spacing]) -> Spacing:
        """Of one table. The mapping holds something for each bank that uses the table, by the bank's number."""
        groups: dict[int, list[T]] = {}
        for number, each in of_each_bank.items():
            if self.banks[number].snr_db >= self.least_placing_snr_db:
                groups.setdefault(self.banks[number].group, []).append(each)
        return refining([of_a_group(group) for group in groups.values()])

    def shared_curve(
        self, name: str, spacing: Spacing, fitted: Mapping[int, np.ndarray], fmt: Format | None = None
    ) -> Pwl:
        """As `curve`, from the knots by the bank's number. A bank that does not use the table gets zeros."""
        unused = np.zeros(spacing.knots)
        return self.curve(name, spacing, [fitted.get(number, unused) for number in range(len(self.banks))], fmt)

    @property
    def gain_format(self) -> Format:
        """The format of a table that multiplies another."""
        return Format(True, self.knot_format.width, self.knot_format.width - GAIN_WHOLE_BITS)

    @property
    def llr_limit(self) -> float:
        """The largest LLR at the output, in nats."""
        return self.output_format.max * self.output_format.lsb

    @property
    def knot_limit(self) -> float:
        """The largest knot, in nats."""
        return self.knot_format.max * self.knot_format.lsb

    @property
    def gain_limit(self) -> float:
        """The largest gain."""
        return self.gain_format.max * self.gain_format.lsb

    def table(self, name: str, banks: list[np.ndarray], fmt: Format | None = None) -> Table:
        """The ROM `demapper_<name>` from each bank's knots as floats. Its format is by default `knot_format`."""
        fmt = fmt or self.knot_format
        return Table(f"demapper_{name}", fmt, fmt.quantize(np.concatenate(banks), overflow="symmetric"))

    def curve(self, name: str, spacing: Spacing, banks: list[np.ndarray], fmt: Format | None = None) -> Pwl:
        """The same ROM as a piecewise-linear function."""
        return Pwl(spacing, self.table(name, banks, fmt))

    def completed(self, kind: type[D], **own_fields: Any) -> D:
        """The demapper of this kind, given the fields that its method adds."""
        return kind(
            input_format=self.input_format,
            knot_format=self.knot_format,
            output_format=self.output_format,
            order=self.order,
            negate=self.negate,
            banks=len(self.banks) // (self.snr_bins.count if self.snr_bins else 1),
            snr_bins=self.snr_bins,
            **own_fields,
        )
