"""The GMI of a bit-true demapper: a finite sum over its input codes, each weighed by its exact probability.

The GMI (generalised mutual information) is the entropy of a label, less the equivocation of each of its bits: what
stays unknown of the bit once its LLR is known. The noise on I and on Q is independent, so the probability of a pair of
codes is the product of one factor for each axis; `golden/link/levels.py` says how the sums make use of that.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from refmodel.analysis.input_codes import AxisCodes, reached_codes
from refmodel.blocks.link.demapper.model import Demapper
from refmodel.constellation import Constellation
from refmodel.fixed.format import Format
from refmodel.golden.link.levels import AxisLevels, Levels
from refmodel.golden.nats import entropy_nats, softplus

MAX_CODES = 2048
"""On one axis. With more in reach of the noise, the sum is estimated from random subsets of the codes."""
_SUBSETS = 8
_SUBSET_CODES = 384
_ROWS_AT_ONCE = 64
"""Codes of I that are demapped in one call, each with every code of Q. It bounds the memory."""
_MAX_TABULATED_LLR_BITS = 16
_LEVELS_A_STRIP = 48
_NEGLIGIBLE = 1e-20
"""A code that is less likely than this, given any level of a strip, is left out of that strip."""


class GmiEstimate(NamedTuple):
    """A GMI in bit/symbol."""

    raw: float
    """Below zero where the bits' equivocation exceeds the entropy."""
    error: float = 0.0
    """The standard error; zero where every code was summed."""

    @property
    def value(self) -> float:
        """The GMI, which is never negative."""
        return max(self.raw, 0.0)


class _Averager:
    """Takes the mean over one axis's codes, given each level. It goes by strips of levels, which reach few codes."""

    def __init__(self, codes: AxisCodes, levels: AxisLevels) -> None:
        given = codes.given(levels)
        self._strips = []
        for start in range(0, given.shape[1], _LEVELS_A_STRIP):
            strip = given[:, start : start + _LEVELS_A_STRIP]
            is_reached = strip.max(axis=1) > _NEGLIGIBLE
            reached = slice(is_reached.argmax(), len(is_reached) - is_reached[::-1].argmax())
            self._strips.append((reached, strip[reached].copy()))

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """(codes, n) -> (levels, n)."""
        return np.vstack([strip.T @ values[reached] for reached, strip in self._strips])


def fixed_gmi(
    demapper: Demapper, constellation: Constellation, snr_db: float, bank: int = 0, sign: int = 1
) -> GmiEstimate:
    """H(B) - the sum over bits b of E log2(1 + exp(-(1 - 2b) sign LLR)), with the LLRs of `bank` as they are.

    `snr_db` is the channel's, and need not be the one that the bank was made for. `sign` is `design.llr_sign`.
    A demapper with an SNR input is told that SNR.
    """
    return fixed_gmis(demapper, constellation, [snr_db], bank, sign)[0]


def fixed_gmis(
    demapper: Demapper, constellation: Constellation, snrs_db: Sequence[float], bank: int = 0, sign: int = 1
) -> list[GmiEstimate]:
    """`fixed_gmi` at each of several SNRs. A demapper without an SNR input runs only once for them all."""
    if demapper.snr_bins is None:
        return _fixed_gmis(demapper, constellation, snrs_db, bank, sign, snr=None)
    return [_fixed_gmis(demapper, constellation, [each], bank, sign, demapper.snr_codes(each))[0] for each in snrs_db]


def _fixed_gmis(
    demapper: Demapper,
    constellation: Constellation,
    snrs_db: Sequence[float],
    bank: int,
    sign: int,
    snr: np.ndarray | None,
) -> list[GmiEstimate]:
    grids = _code_grids(demapper.input_format, constellation, min(snrs_db))
    channels = [Levels(constellation, snr_db) for snr_db in snrs_db]
    penalty = _LlrPenalty(demapper.output_format)
    equivocations = []
    for i, q in grids:
        llrs = _llr_codes(demapper, bank, snr, i, q)[: constellation.bits]
        llrs *= sign
        equivocations.append(_llr_equivocations(llrs, penalty, constellation, channels, i, q))
    return _estimates(constellation.entropy - np.array(equivocations))


def quantized_input_gmi(fmt: Format, constellation: Constellation, snr_db: float) -> GmiEstimate:
    """The GMI of the best possible demapper behind this input format."""
    grids = _code_grids(fmt, constellation, snr_db)
    equivocations = [[_least_equivocation(constellation, snr_db, i, q)] for i, q in grids]
    return _estimates(constellation.entropy - np.array(equivocations))[0]


def _code_grids(fmt: Format, constellation: Constellation, snr_db: float) -> Iterator[tuple[AxisCodes, AxisCodes]]:
    """The codes of I and of Q: one grid of every code in reach of the noise, or several evenly spaced subsets of it."""
    low, high = reached_codes(fmt, constellation, snr_db)
    if high - low < MAX_CODES:
        codes = np.arange(low, high + 1)
        every_code = AxisCodes(fmt, codes, np.ones(len(codes)))
        yield every_code, every_code
        return

    rng = np.random.default_rng(0)
    for _ in range(_SUBSETS):
        yield _evenly_spaced(fmt, low, high, rng), _evenly_spaced(fmt, low, high, rng)


def _evenly_spaced(fmt: Format, low: int, high: int, rng: np.random.Generator) -> AxisCodes:
    """Codes at one stride from a random start. Even spacing sums a bell well, though it be only a few strides wide.

    The two end codes may carry a tail, so each stands alone.
    """
    stride = ((high - low) // _SUBSET_CODES) | 1  # odd, so as not to keep step with the knots
    inner = np.arange(low + 1 + rng.integers(stride), high, stride)
    codes = np.concatenate([[low], inner, [high]])
    weights = np.concatenate([[1], np.full(len(inner), stride), [1]])
    return AxisCodes(fmt, codes, weights)


def _estimates(gmis: np.ndarray) -> list[GmiEstimate]:
    """(grids, SNRs) -> for each SNR, the mean over the grids with its standard error."""
    grids, snrs = gmis.shape
    means = gmis.mean(axis=0)
    errors = gmis.std(axis=0, ddof=1) / np.sqrt(grids) if grids > 1 else np.zeros(snrs)
    return [GmiEstimate(float(mean), float(error)) for mean, error in zip(means, errors, strict=True)]


class _LlrPenalty:
    """ln(1 + exp(-LLR)) in nats, for LLR codes whose sign is positive where they favour the bit that was sent."""

    def __init__(self, fmt: Format) -> None:
        self._format = fmt
        self._table: np.ndarray | None = None
        if fmt.width <= _MAX_TABULATED_LLR_BITS:  # a code's address is its bits, read as unsigned
            code_type = _narrowest(fmt)
            self._table = self._computed(np.arange(1 << (8 * code_type.itemsize)).astype(code_type))

    def _computed(self, codes: np.ndarray) -> np.ndarray:
        return softplus(-self._format.values(codes))

    def fill(self, codes: np.ndarray, penalties: np.ndarray) -> None:
        """The codes are in the format's narrowest type."""
        if self._table is None:
            penalties[:] = self._computed(codes)
        else:
            addresses = codes.view(f"u{codes.itemsize}")
            self._table.take(addresses, out=penalties, mode="clip")  # none is clipped, but no other mode is as quick


def _narrowest(fmt: Format) -> np.dtype:
    """The narrowest integers that hold a signed format."""
    return np.min_scalar_type(fmt.min)


def _llr_codes(demapper: Demapper, bank: int, snr: np.ndarray | None, i: AxisCodes, q: AxisCodes) -> np.ndarray:
    """(M, I codes, Q codes): the demapper's output, in the narrowest integers that hold it."""
    llrs = np.empty((demapper.bits, len(i.codes), len(q.codes)), _narrowest(demapper.output_format))
    for rows in _row_chunks(i):
        iq = np.stack(np.meshgrid(i.codes[rows], q.codes, indexing="ij", copy=False), axis=-1)
        llrs[:, rows] = np.moveaxis(demapper(iq, bank, snr=snr), -1, 0)
    return llrs


def _row_chunks(i: AxisCodes) -> list[slice]:
    return [slice(start, start + _ROWS_AT_ONCE) for start in range(0, len(i.codes), _ROWS_AT_ONCE)]


def _llr_equivocations(
    llrs: np.ndarray,
    penalty: _LlrPenalty,
    constellation: Constellation,
    channels: Sequence[Levels],
    i: AxisCodes,
    q: AxisCodes,
) -> np.ndarray:
    """On each channel: the equivocation in bits that the LLRs (M, I codes, Q codes) leave, summed over the M bits."""
    over_i = [_Averager(i, channel.i) for channel in channels]
    over_q = [_Averager(q, channel.q) for channel in channels]

    nats = np.zeros(len(channels))
    penalties = np.empty(llrs.shape[1:])
    for llrs_of_bit, is_one in zip(llrs, constellation.label_bits.T, strict=True):
        for members, agreeing_sign in ((1 - is_one, 1), (is_one, -1)):
            for rows in _row_chunks(i):
                penalty.fill(agreeing_sign * llrs_of_bit[rows], penalties[rows])
            for index, channel in enumerate(channels):
                given_i_level = over_i[index](penalties)  # (I levels, Q codes)
                given_levels = over_q[index](given_i_level.T).T  # (I levels, Q levels)
                nats[index] += np.vdot(channel.weights(members), given_levels)
    return nats / np.log(2)


def _least_equivocation(constellation: Constellation, snr_db: float, i: AxisCodes, q: AxisCodes) -> float:
    """The sum over the label's bits of H(bit | codes) = H(bit, codes) - H(codes), in bits."""
    levels = Levels(constellation, snr_db)
    given_i = i.given(levels.i)
    given_q = q.given(levels.q)

    def entropy(is_counted: np.ndarray) -> float:
        """The sum over pairs of codes of -p log2 p, where p is that of the pair and one of the counted points."""
        return entropy_nats(given_i @ levels.weights(is_counted) @ given_q.T) / np.log(2)

    with_bits = sum(entropy(ones) + entropy(1 - ones) for ones in constellation.label_bits.T)
    of_codes = entropy(np.ones(len(constellation.points)))
    return with_bits - constellation.bits * of_codes
