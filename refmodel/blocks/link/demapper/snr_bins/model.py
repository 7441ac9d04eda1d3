"""The SNR input of a demapper: a set of tables for each SNR bin, and the scaling within a bin.

See docs/blocks/snr_input.md.
Each SNR bin has a set of the method's tables, made for one SNR. A symbol is demapped in the bin that holds its own.
The LLR of a shaped bit tends to its prior as the SNR falls, so only its distance from the prior is then scaled.
"""

from dataclasses import dataclass, field

import numpy as np

from refmodel.errors import require
from refmodel.fixed.monitor import Monitor
from refmodel.fixed.narrow import narrow
from refmodel.fixed.snr_code import SNR_FORMAT, snr_db_of
from refmodel.fixed.table import Table
from refmodel.fixed.trace import Trace

MOST_WEIGHT_FRAC = 7
"""The fractional bits of a weight, unless a gain has fewer. It has one more before its point."""
LEVEL_PROBE = "demapper.level"


@dataclass(frozen=True)
class SnrBins:
    """Which SNR bin serves each SNR code, and how its LLRs are scaled."""

    bin_codes: tuple[int, ...] = field(metadata={"stored_as": "rung_codes"})
    """The SNR code that each SNR bin was made for, ascending."""
    bin_of_code: Table = field(metadata={"stored_as": "rung"})
    """For each SNR code, the number of its SNR bin."""
    weight: Table
    """For each SNR code, the factor on an LLR's distance from its prior. It is 0 for code 0."""
    priors: Table
    """For each bank, one word of the M priors, as knots, in the order of the raw LLRs."""

    def __post_init__(self) -> None:
        require(
            self.bin_of_code.depth == self.weight.depth == SNR_FORMAT.max + 1
            and self.bin_of_code.codes.max() < self.count,
            "the demapper's SNR tables are incomplete",
        )

    @property
    def count(self) -> int:
        """The sets of tables in one bank."""
        return len(self.bin_codes)

    @property
    def bins_db(self) -> np.ndarray:
        """The SNR that each SNR bin was made for."""
        return snr_db_of(self.bin_codes)

    @property
    def tables(self) -> tuple[Table, ...]:
        """Its ROMs."""
        return (self.bin_of_code, self.weight, self.priors)

    def choose(self, bank: np.ndarray, snr: np.ndarray) -> Trace:
        """Banks and SNR codes, each (...) -> `table_set`: which of the method's sets of tables serves each symbol."""
        snr_bin = self.bin_of_code.codes[snr]
        return {"snr_bin": snr_bin, "table_set": bank * self.count + snr_bin}

    def scale(
        self, method: Trace, gain_frac: int, bank: np.ndarray, snr: np.ndarray, monitor: Monitor | None = None
    ) -> Trace:
        """The method's `raw` and `negative`, each (..., M) -> `scaled`: signed LLRs in the format of the raw ones."""
        knot_format = self.priors.format
        weight_frac = self.weight.format.frac
        prior = self.priors.codes[bank]  # (..., M), knot_format
        weight = self.weight.codes[snr]

        level = narrow(method["raw"], gain_frac, knot_format, monitor, LEVEL_PROBE, symmetric=True)  # half to even
        excess = np.where(method["negative"], -level, level) - prior  # exact
        product = excess * weight[..., None]  # exact
        scaled = ((prior << weight_frac) + product) << (gain_frac - weight_frac)  # exact
        return {
            "prior": prior,
            "weight": weight,
            "level": level,
            "excess": excess,
            "product": product,
            "scaled": scaled,
        }
