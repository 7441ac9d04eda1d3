"""What the demappers share: their ports, and the stage that rounds, saturates and orders the LLRs.

An LLR is a bit's log-likelihood ratio, in nats. See docs/blocks/demapper.md.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from refmodel.blocks.link.demapper.snr_bins.model import SnrBins
from refmodel.errors import require
from refmodel.fixed import kernels
from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.pwl import Pwl
from refmodel.fixed.signals import Signal, give, holds_codes, spread_over, take, take_banks
from refmodel.fixed.snr_code import SNR_FORMAT, snr_codes
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace, detached, within

if TYPE_CHECKING:
    from refmodel.blocks.link.demapper.kernel import DemapperKernel

MIN_BITS = 3
"""The narrowest input, and the narrowest knot."""
MAX_INPUT_BITS = 24
MAX_KNOT_BITS = 27
GAIN_WHOLE_BITS = 3
"""A table that multiplies another spans -4 to 4."""
NO_SNR_INPUT = "this design's demapper takes no SNR: build it with demapper.snr_range_db, like [-6, 24]"

RawKernel = Callable[[np.ndarray, np.ndarray, np.ndarray], None]
"""A method's own part. For symbols (count, 2) and their sets of tables (count,), it fills (M, count) with raw LLRs."""


class RawLlrs:
    """A method's LLRs on their way to the output stage. Add them in the order of the constellation's standard label."""

    def __init__(self) -> None:
        self._raw: list[np.ndarray] = []
        self._negative: list[np.ndarray] = []

    def add(self, raw: np.ndarray, negative: np.ndarray | bool = False) -> None:
        """One bit's LLRs (...), in `raw_format`, and where the output stage must negate them."""
        self._raw.append(raw)
        self._negative.append(np.broadcast_to(negative, raw.shape))

    @property
    def signals(self) -> Trace:
        """`raw` and `negative`, each (..., M)."""
        return {"raw": np.stack(self._raw, axis=-1), "negative": np.stack(self._negative, axis=-1)}


@dataclass(frozen=True, kw_only=True)
class Demapper(ABC):
    """Turns each received symbol into an LLR for each of its M bits. A subclass is one method of doing so."""

    method: ClassVar[str]
    """The name that `demapper.method` gives it in a spec."""
    serves: ClassVar[tuple[str, ...]]
    """The kinds of `Structure` whose LLRs this method can give."""

    input_format: Format
    knot_format: Format
    """The format of the tables that hold LLRs."""
    output_format: Format
    order: tuple[int, ...]
    """For each lane of the output, the raw LLR that it carries."""
    negate: tuple[int, ...]
    """For each lane of the output, 1 if it is negated."""
    banks: int
    """What a symbol can choose between: a bank for each profile and SNR, or with `snr_bins` one for each profile."""
    snr_bins: SnrBins | None = field(default=None, metadata={"stored_as": "ladder"})
    """Present if each symbol brings its own SNR."""

    def __post_init__(self) -> None:
        for fmt, most in ((self.input_format, MAX_INPUT_BITS), (self.knot_format, MAX_KNOT_BITS)):
            require(
                fmt.signed and MIN_BITS <= fmt.width <= most,
                f"the demapper takes {MIN_BITS} to {most} signed bits, not {fmt}",
            )
        require(sorted(self.order) == list(range(len(self.negate))), "the demapper's bit order is not a permutation")
        require(
            0 <= self.shift <= 2 * MAX_KNOT_BITS,
            f"knots of {self.knot_format} cannot give LLRs of {self.output_format}",
        )
        self._check_sets()
        if self.snr_bins:
            require(self.snr_bins.priors.codes.shape == (self.banks, self.bits), "the demapper's priors are incomplete")

    def _check_sets(self) -> None:
        require(all(curve.banks == self.table_sets for curve in self.curves), "the demapper's tables differ in banks")

    @property
    def table_sets(self) -> int:
        """The sets of the method's tables: one for each bank, or one for each SNR bin in each bank."""
        return self.banks * self.snr_bins.count if self.snr_bins else self.banks

    @property
    def bits(self) -> int:
        """M, the bits in a label. Where the profiles differ, it is the most."""
        return len(self.order)

    @property
    def gain_frac(self) -> int:
        """The fractional bits of a table that multiplies another. It is as wide as a knot."""
        return self.knot_format.width - GAIN_WHOLE_BITS

    @property
    def raw_format(self) -> Format:
        """The format of an LLR before the output stage: a knot times a gain."""
        return Format(True, 2 * self.knot_format.width, self.knot_format.frac + self.gain_frac)

    @property
    def shift(self) -> int:
        """The bits that the output stage drops."""
        return self.raw_format.frac - self.output_format.frac

    @property
    def curves(self) -> tuple[Pwl, ...]:
        """Every piecewise-linear table, in the order of the core's parameters."""
        return ()

    @property
    def method_tables(self) -> tuple[Table, ...]:
        """The ROMs that `raw_datapath` reads."""
        return tuple(curve.table for curve in self.curves)

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every ROM."""
        return self.method_tables + (self.snr_bins.tables if self.snr_bins else ())

    @property
    def knots(self) -> int:
        """The knots of its largest table, as `demapper.knots` in a spec counts them."""
        return max(curve.spacing.knots for curve in self.curves)

    def serving(self, bank: int) -> tuple["Demapper", int]:
        """The demapper of one method that gives this bank's raw LLRs, and the first of its sets of tables for them."""
        return self, bank * self.table_sets // self.banks

    def magnitude(self, codes: np.ndarray) -> np.ndarray:
        """|code| in one bit less than the input: the most negative code counts as its neighbour."""
        return np.minimum(np.abs(codes), self.input_format.max)

    def snr_codes(self, snr_db: ArrayLike) -> np.ndarray:
        """SNRs in dB, of any shape -> the codes that the call takes as `snr`. No signal at all is -inf, and code 0."""
        require(self.snr_bins, NO_SNR_INPUT)
        return snr_codes(snr_db)

    @abstractmethod
    def raw_datapath(self, iq: np.ndarray, bank: np.ndarray) -> Trace:
        """The method's own part: symbols (..., 2) and their sets of tables (...) -> signals that end in `RawLlrs`'s."""

    @abstractmethod
    def raw_kernel(self) -> RawKernel:
        """The same part, compiled."""

    def datapath(
        self, iq: np.ndarray, bank: np.ndarray, monitor: Monitor | None = None, snr: np.ndarray | None = None
    ) -> Trace:
        """Symbols (..., 2), their banks (...) and, for an SNR input, their SNR codes (...) -> `llrs`, (..., M)."""
        if self.snr_bins is None:
            signals = self.raw_datapath(iq, bank)
            return {"iq": iq, **signals, **self._output(signals["raw"], signals["negative"], monitor)}

        assert snr is not None, "an SNR input needs SNR codes"
        chosen = self.snr_bins.choose(bank, snr)
        signals = self.raw_datapath(iq, chosen["table_set"])
        scale = self.snr_bins.scale(signals, self.gain_frac, bank, snr, monitor)
        none_negative = np.zeros_like(signals["negative"])
        output = self._output(scale["scaled"], none_negative, monitor)
        return {"iq": iq, **within("snr_bins", chosen), **signals, **within("scale", scale), **output}

    def _output(self, raw: np.ndarray, negative: np.ndarray, monitor: Monitor | None) -> Trace:
        """LLRs (..., M) of `raw_format`, and where they are still to be negated -> `llrs`."""
        raw = raw.take(self.order, axis=-1)
        negative = negative.take(self.order, axis=-1)

        # Rounding half to even and saturating are both symmetric, so the signs can wait until the words are narrow.
        rounded = narrow(raw, self.shift, self.output_format, monitor, "demapper.llr", symmetric=True)
        llrs = np.where(negative != np.array(self.negate), -rounded, rounded)  # output_format
        return {"rounded": rounded, "llrs": llrs}

    def __call__(self, iq: Signal, bank: Signal = 0, monitor: Monitor | None = None, snr: Signal = None) -> Signal:
        """Symbols (..., 2), and a bank for all or for each -> LLRs (..., M), bit 1 first.

        A demapper with an SNR input also needs `snr`: a code from `snr_codes`, for all symbols or for each.
        """
        codes, banks, snrs = self._take(iq, bank, snr)
        if kernels.enabled():
            llrs = self._kernel.demap(codes, banks, snrs, monitor)
        else:
            llrs = self.datapath(codes, banks, monitor, snrs)["llrs"]
        return give(llrs, self.output_format, iq)

    def trace(self, iq: Signal, bank: Signal = 0, snr: Signal = None) -> Trace:
        """Every named signal of the same call."""
        codes, banks, snrs = self._take(iq, bank, snr)
        return detached(self.datapath(codes, banks, snr=snrs))

    def saturates(self, iq: np.ndarray, bank: np.ndarray, snr: np.ndarray | None = None) -> np.ndarray:
        """For each symbol: whether any of its LLRs saturates."""
        one_bit_more = replace(self.output_format, width=self.output_format.width + 1)
        wider = replace(self, output_format=one_bit_more)
        return (np.abs(wider(iq, bank, snr=snr)) > self.output_format.max).any(axis=-1)

    def _take(self, iq: Signal, bank: Signal, snr: Signal) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        codes = take(iq, self.input_format, "the demapper", (2,))
        shape = codes.shape[:-1]
        banks = take_banks(bank, self.banks, shape, "bank")
        if self.snr_bins is None:
            require(snr is None, NO_SNR_INPUT)
            return codes, banks, None

        advice = "pass snr=design.demapper.snr_codes(snr_db)"
        require(snr is not None, f"this demapper needs each symbol's SNR: {advice}")
        require(holds_codes(snr), f"snr takes codes, and not dB: {advice}")
        return codes, banks, spread_over(take(snr, SNR_FORMAT, "snr"), shape, "snr")

    @cached_property
    def _kernel(self) -> "DemapperKernel":
        from refmodel.blocks.link.demapper.kernel import DemapperKernel

        output_stage = (self.order, self.negate, self.gain_frac, self.shift, self.output_format.max)
        return DemapperKernel(self.raw_kernel(), *output_stage, self.snr_bins)
