"""The demapper against exact float LLRs of the symbols before quantisation."""

import numpy as np

from hdl_tb.scoreboard import at_most
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.cores.stimulus import Case
from refmodel.cores.streams import Beats, Traffic
from refmodel.design import Design
from refmodel.golden.llr import exact_llrs
from refmodel.golden.rates import gmi, symbol_costs

SPARE_LOSS = 0.002
"""Bit/symbol allowed beyond the loss that the report states."""
_CLIP = 2.0
_LEAST_CURVATURE = 0.105  # p (1 - p) within that clip


def check_llrs(design: Design, case: Case, got: Beats, spare: float = SPARE_LOSS) -> str:
    banks, labels, received = (case.truth[name].ravel() for name in ("banks", "labels", "received"))
    llrs = design.llr_sign * design.demapper.output_format.values(got.data)
    exact, stated = np.empty_like(llrs), np.empty(len(llrs))
    for bank in np.unique(banks):
        (constellation, snr_db), here = design.operating_point(bank), banks == bank
        exact[here] = exact_llrs(constellation, received[here], snr_db)
        fixed = fixed_gmi(design.demapper, constellation, snr_db, bank, design.llr_sign)
        stated[here] = gmi(constellation, snr_db, clip=False) - fixed.raw
    costs = symbol_costs(design.constellation, labels, llrs)
    lost, allowed = costs - symbol_costs(design.constellation, labels, exact), stated.mean() + spare
    entropy = np.mean([design.operating_point(bank)[0].entropy for bank in banks])
    # An LLR error e within the clip loses at least curvature e^2 / 2 nats, so the allowed loss bounds the error.
    squares = ((llrs.clip(-_CLIP, _CLIP) - exact.clip(-_CLIP, _CLIP)) ** 2).mean(axis=1)
    most = 2 * np.log(2) * allowed / (_LEAST_CURVATURE * llrs.shape[1])
    error = at_most("rms LLR error", squares.mean() ** 0.5, (most + 4 * squares.std() / len(squares) ** 0.5) ** 0.5)
    loss = at_most("loss", lost.mean(), allowed + 4 * lost.std() / len(lost) ** 0.5)
    return f"GMI {entropy - costs.mean():.3f} on these symbols, {loss}; {error}"


def check(design: Design, case: Case, got: Traffic) -> str:
    return check_llrs(design, case, got["m_axis"])


def pace(design: Design, case: Case) -> tuple[str, int]:
    return "m_axis", len(case.inputs["s_axis"].frames()[0])
