"""The GMI of bit-true demappers at many SNRs, as a mean over fading needs it.

This is the sum of `fixed_gmi.py`, on a lattice of every few input codes. It draws nothing at random, and is about ten
times as quick. A mean over fading is within 1e-4 bit of that of the full sums.
"""

from collections.abc import Callable, Sequence

import numpy as np

from refmodel.analysis.input_codes import AxisCodes, reached_codes
from refmodel.constellation import Constellation
from refmodel.fixed.format import Format
from refmodel.golden.channel import axis_sigma
from refmodel.golden.link.levels import Levels
from refmodel.golden.nats import entropy_nats, softplus

LlrSource = Callable[[np.ndarray, float], np.ndarray]
"""Input codes (..., 2), and the SNR in dB that they were received at -> ln P(0)/P(1) in nats, (..., M)."""

_LEAST_CODES = 80
_MOST_CODES = 512
"""On one axis."""
_WIDEST_STRIDE_SIGMAS = 0.4


def lattice_gmis(
    fmt: Format, constellation: Constellation, snrs_db: Sequence[float], sources: Sequence[LlrSource | None]
) -> np.ndarray:
    """(SNRs, sources): each GMI in bit/symbol, not clipped at zero. None stands for the best LLRs behind `fmt`."""
    nats = [_equivocations(fmt, constellation, snr_db, sources, turn) for turn, snr_db in enumerate(snrs_db)]
    return constellation.entropy - np.array(nats) / np.log(2)


def _equivocations(
    fmt: Format, constellation: Constellation, snr_db: float, sources: Sequence[LlrSource | None], turn: int
) -> np.ndarray:
    """(sources,): what the LLRs of each leave unknown of the label's bits, in nats."""
    axis = _lattice(fmt, constellation, snr_db, turn)
    iq = np.stack(np.meshgrid(axis.codes, axis.codes, indexing="ij"), axis=-1)
    llrs_of_each = [source(iq, snr_db) if source else None for source in sources]

    levels = Levels(constellation, snr_db)
    given_i = axis.given(levels.i)
    given_q = axis.given(levels.q)
    of_all = given_i @ levels.weights() @ given_q.T  # (I codes, Q codes)

    nats = np.zeros(len(sources))
    for bit, is_one in enumerate(constellation.label_bits.T):
        of_ones = given_i @ levels.weights(is_one) @ given_q.T
        for index, llrs in enumerate(llrs_of_each):
            if llrs is None:
                of_zeros = np.maximum(of_all - of_ones, 0)
                nats[index] += entropy_nats(of_zeros) + entropy_nats(of_ones) - entropy_nats(of_all)
            else:
                llr = llrs[..., bit]
                cost_of_zero = softplus(-llr)  # a 1 costs the LLR more
                nats[index] += np.vdot(of_all, cost_of_zero) + np.vdot(of_ones, llr)
    return nats


def _lattice(fmt: Format, constellation: Constellation, snr_db: float, turn: int) -> AxisCodes:
    """Codes at one stride, which start elsewhere in each turn. The two end codes may carry a tail, and stand alone."""
    low, high = reached_codes(fmt, constellation, snr_db)
    span = high - low
    wanted = min(span // _LEAST_CODES, int(_WIDEST_STRIDE_SIGMAS * axis_sigma(snr_db) / fmt.lsb))
    stride = max(wanted, span // _MOST_CODES) | 1  # odd, so as not to keep step with the knots
    inner = np.arange(low + 1 + turn % stride, high, stride)

    # Each inner code stands for those that are nearest to it.
    edges = np.concatenate([[low + 0.5], (inner[1:] + inner[:-1]) / 2, [high - 0.5]])
    return AxisCodes(fmt, np.concatenate([[low], inner, [high]]), np.concatenate([[1], np.diff(edges), [1]]))
