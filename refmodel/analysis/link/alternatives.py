"""Demappers that the design could have had, with its formats: tables made for other SNRs, and the other methods."""

from collections.abc import Sequence
from typing import Self

from pydantic import model_validator

from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.analysis.measurement import Measurement, require_equal_lengths
from refmodel.blocks.link.demapper.methods import per_method
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.quantize import make_demapper, methods_serving
from refmodel.constellation import Constellation, qam
from refmodel.design import Design
from refmodel.golden.link.polar import PolarTables
from refmodel.golden.rates import gmi, gmi_with

_FLOAT_TABLES = per_method(folded=None, polar=PolarTables, separable=None, grid=None)
"""The same approximation in float, for a method that has one."""
_REFITTED_SHARES = (0, 0.2, 0.5, 0.8, 1)
"""How far along a curve's SNRs the tables are made anew. A fit takes seconds, so only a few are made."""


class RefittedCurve(Measurement):
    """The fixed GMI in bit/symbol at each SNR, with tables made for that SNR."""

    snr_db: list[float]
    fixed: list[float]

    @model_validator(mode="after")
    def _check(self) -> Self:
        require_equal_lengths(self.snr_db, self.fixed)
        return self


class MethodComparison(Measurement):
    """One bank of one demapper method, at the design's SNR."""

    method: str
    rom_bits: int
    loss: float
    """In bit/symbol, against exact LLRs."""
    float_loss: float | None
    """What the method's approximation loses in float, where the float reference has it."""


def refitted_curve(design: Design, curve_snrs_db: Sequence[float]) -> RefittedCurve:
    """The first profile, at a few of the SNRs of its curve."""
    last = len(curve_snrs_db) - 1
    snrs_db = [curve_snrs_db[round(share * last)] for share in _REFITTED_SHARES]
    fixed = []
    for snr_db in snrs_db:
        demapper = _fitted(design, design.demapper.serving(0)[0].method, design.constellation, snr_db)
        fixed.append(fixed_gmi(demapper, design.constellation, snr_db, sign=design.llr_sign).value)
    return RefittedCurve(snr_db=snrs_db, fixed=fixed)


def other_demappers(design: Design) -> list[MethodComparison]:
    """Every method that serves the first profile's constellation, the design's own among them.

    Most free forms have only the grid, so the 1D tables of a QAM of the same size stand beside it.
    """
    sent = design.constellation
    methods = methods_serving(sent)
    comparisons = [_compare(design, method, sent, label=method) for method in methods]
    if len(methods) == 1:
        square = qam(sent.bits)
        method = methods_serving(square)[0]
        comparisons.append(_compare(design, method, square, label=f"{method}, for {1 << sent.bits}-QAM"))
    return comparisons


def _compare(design: Design, method: str, constellation: Constellation, label: str) -> MethodComparison:
    snr_db = design.spec.constellation.snr_db
    demapper = _fitted(design, method, constellation, snr_db)
    exact = gmi(constellation, snr_db)

    float_loss = None
    float_tables = _FLOAT_TABLES[method]
    if float_tables is not None:
        standard = constellation.standard()
        float_loss = exact - gmi_with(float_tables(standard, snr_db), standard, snr_db)

    return MethodComparison(
        method=label,
        rom_bits=sum(table.bits for table in demapper.tables),
        loss=exact - fixed_gmi(demapper, constellation, snr_db, sign=design.llr_sign).value,
        float_loss=float_loss,
    )


def _fitted(design: Design, method: str, constellation: Constellation, snr_db: float) -> Demapper:
    """A demapper of one bank, with the formats that the design has, even where its spec says `auto`."""
    built = design.demapper
    is_for_the_same = constellation is design.constellation and design.spec.bank_snrs_db() == (snr_db,)
    if method == built.method and built.banks == 1 and not built.snr_bins and is_for_the_same:
        return built
    keys: dict[str, str | None] = {"method": method, "input": str(built.input_format), "llr": str(built.output_format)}
    keys["snr_range_db"] = None
    if method != built.method:
        keys["knots"] = None  # the spec's count was chosen for another method
    return make_demapper(design.spec.demapper.model_copy(update=keys), [constellation], [snr_db])
