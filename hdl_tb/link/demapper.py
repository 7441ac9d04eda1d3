"""The demapper against exact float LLRs of the symbols before quantisation."""

import functools

import numpy as np

from hdl_tb.gain import check_llr_scale, llr_rounding_loss
from hdl_tb.scoreboard import at_most
from refmodel.analysis.fixed_gmi import fixed_gmi
from refmodel.analysis.losses import NOTABLE_GMI_LOSS
from refmodel.blocks.link.demapper.core import DemapperCore
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.quantize import demapper_for
from refmodel.design import Design
from refmodel.golden.llr import exact_llrs
from refmodel.golden.rates import gmi, symbol_costs
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Case

SPARE_LOSS = 0.002
"""Bit/symbol allowed beyond the loss that the report states."""
_REFIT_MARGIN = 1.5
"""Stored tables may lose this many times as much as today's fit, which may be a better one."""
_STANDARD_ERRORS = 4
_CLIP = 2.0
"""LLRs are compared within this many nats, where an error costs most."""
_LEAST_CURVATURE = 0.105
"""Of the cost of an LLR within that clip: p (1 - p)."""


def _sampling_allowance(samples: np.ndarray) -> float:
    """How far the mean of these may lie above its expectation by chance."""
    return _STANDARD_ERRORS * samples.std() / np.sqrt(len(samples))


def _loss(design: Design, demapper: Demapper, bank: int, snr_db: float) -> float:
    constellation, _ = design.operating_point(bank)
    fixed = fixed_gmi(demapper, constellation, snr_db, bank, design.llr_sign)
    return gmi(constellation, snr_db, clip=False) - fixed.raw


@functools.lru_cache(maxsize=1)
def _fitted_afresh(design: Design) -> Demapper:
    return demapper_for(design.spec, design.constellations)


@functools.lru_cache(maxsize=256)
def _due_loss(design: Design, bank: int, snr_db: float) -> float:
    """What the design's tables lose. Past a notable loss their own word does not count, since they may be wrong.

    The spec must then account for it: tables that are fitted to it afresh must lose about as much.
    """
    own_loss = _loss(design, design.demapper, bank, snr_db)
    if own_loss <= NOTABLE_GMI_LOSS:
        return own_loss
    accounted = _REFIT_MARGIN * _loss(design, _fitted_afresh(design), bank, snr_db)
    return min(own_loss, max(accounted, NOTABLE_GMI_LOSS))


def check_llrs(design: Design, case: Case, got: Beats, spare: float = SPARE_LOSS, gain: float | None = None) -> str:
    """The GMI lost on these symbols, and the LLRs' rms error, against the design's loss plus `spare` bit/symbol."""
    assert case.truth is not None
    banks = case.truth.banks.ravel()
    labels = case.truth.labels.ravel()
    received = case.truth.received.ravel()
    snrs_db = case.truth.snr_db.ravel()
    llrs = design.llr_sign * design.demapper.output_format.values(got.data) / (gain or 1)

    exact = np.zeros_like(llrs)  # as are the lanes beyond a short label
    costs = np.empty(len(llrs))
    lost = np.empty(len(llrs))
    due_loss = np.empty(len(llrs))
    entropy = np.empty(len(llrs))
    for bank, snr_db in set(zip(banks.tolist(), snrs_db.tolist(), strict=True)):
        constellation, _ = design.operating_point(bank)
        here = (banks == bank) & (snrs_db == snr_db)
        exact[here, : constellation.bits] = exact_llrs(constellation, received[here], snr_db)
        costs[here] = symbol_costs(constellation, labels[here], llrs[here])
        lost[here] = costs[here] - symbol_costs(constellation, labels[here], exact[here])
        due_loss[here] = _due_loss(design, bank, snr_db)
        entropy[here] = constellation.entropy
    allowed_loss = due_loss.mean() + spare
    scale = ""
    if gain is not None:
        fmt = design.demapper.output_format
        ours = design.llr_sign * fmt.values(design.descriptor(DemapperCore).respond(case.inputs)["m_axis"].data)
        scale = f"; {check_llr_scale(llrs, exact, ours, fmt.lsb / gain, fmt.max * fmt.lsb)}"
        allowed_loss += llr_rounding_loss(exact, fmt.lsb / gain)

    # An LLR error e within the clip loses at least curvature e^2 / 2 nats, so the allowed loss bounds the error.
    squares = ((llrs.clip(-_CLIP, _CLIP) - exact.clip(-_CLIP, _CLIP)) ** 2).mean(axis=1)
    allowed_square = 2 * np.log(2) * allowed_loss / (_LEAST_CURVATURE * design.demapper.bits)
    error = at_most("rms LLR error", np.sqrt(squares.mean()), np.sqrt(allowed_square + _sampling_allowance(squares)))

    loss = at_most("loss", lost.mean(), allowed_loss + _sampling_allowance(lost))
    return f"GMI {entropy.mean() - costs.mean():.3f} on these symbols, {loss}; {error}{scale}"


def check(design: Design, case: Case, got: Traffic, gain: float | None = None) -> str:
    """The demapper alone may lose what the report states, and SPARE_LOSS."""
    return check_llrs(design, case, got["m_axis"], gain=gain)
