"""Whether the LDPC decoder converges on bits of unequal reliability, without simulating a frame.

This is the extrinsic information transfer (EXIT) analysis of a protograph. Every message counts as the LLR of a bit in
Gaussian noise, and is known by its SNR. A bit adds the SNRs of its messages. A check adds their reciprocals, where the
reciprocal of a channel is the one whose capacity is the first one's equivocation.
"""

from functools import cache

import numpy as np

from refmodel.codes.nr_code import NrCode, flat_graph
from refmodel.golden.link.binary_channel import capacity
from refmodel.runtime.jit import inlined, kernel

_LOG_SNR_RANGE = (-18.0, 3.5)
"""Of the table. At its ends a message tells nothing, or all, to 1e-7 bit."""
_TABLE_SIZE = 512
_CONVERGED = 1e-4
"""The mean equivocation of the information bits, in bits, at which a frame counts as decoded."""


class ExitChart:
    """Of one code, with the layered schedule and so many iterations."""

    def __init__(self, code: NrCode, iterations: int) -> None:
        assert not code.repeats
        self._iterations = iterations
        self._layer_starts, self._columns, _ = flat_graph(code.layers)
        self._information_columns = -(-code.k // code.lifting_size)

        size = code.lifting_size
        column_edges = np.arange(code.columns + 1) * size
        self._sent_before = np.searchsorted(code.sent_places, column_edges)  # the bits ahead of each column
        filler_edges = column_edges.clip(code.filler_places.start, code.filler_places.stop)
        self._known = np.diff(filler_edges) / size
        self._unsent = 1 - self._known - np.diff(self._sent_before) / size
        self._size = size

    def converges(self, lengths: np.ndarray, equivocations: np.ndarray) -> bool:
        """For a code word of consecutive parts with these lengths, whose bits the channel leaves so uncertain."""
        ends = np.concatenate([[0], np.cumsum(lengths)])
        ends_in_each_column = ends.clip(self._sent_before[:-1, None], self._sent_before[1:, None])
        shares = np.c_[np.diff(ends_in_each_column) / self._size, self._unsent, self._known]
        of_each_kind = np.concatenate([equivocations, [1.0, 0.0]])
        graph = (self._layer_starts, self._columns, self._information_columns)
        capacities, inverse, low, high = _tables()
        return _converges(shares, of_each_kind, *graph, self._iterations, capacities, inverse, low, high)


@cache
def _tables() -> tuple[np.ndarray, np.ndarray, float, float]:
    """The logit of the equivocation on an even grid of ln(SNR), ln(SNR) on an even grid of that, and both its ends."""
    log_snrs = np.linspace(*_LOG_SNR_RANGE, _TABLE_SIZE)
    capacities = np.array([capacity(each) for each in log_snrs * 10 / np.log(10)])
    logits = np.log(capacities / (1 - capacities))
    inverse = np.interp(np.linspace(logits[0], logits[-1], _TABLE_SIZE), logits, log_snrs)
    return capacities, inverse, logits[0], logits[-1]


@inlined
def _look_up(table: np.ndarray, low: float, high: float, value: float) -> float:
    place = min(max((value - low) / (high - low), 0.0), 1 - 1e-12) * (len(table) - 1)
    index = int(place)
    return table[index] + (place - index) * (table[index + 1] - table[index])


@inlined
def _capacity(snr: float, capacities: np.ndarray) -> float:
    return _look_up(capacities, _LOG_SNR_RANGE[0], _LOG_SNR_RANGE[1], np.log(max(snr, 1e-30)))


@inlined
def _snr(capacity: float, inverse: np.ndarray, low: float, high: float) -> float:
    return np.exp(_look_up(inverse, low, high, np.log(max(capacity, 1e-30) / max(1 - capacity, 1e-30))))


@kernel
def _converges(
    shares: np.ndarray,
    equivocations: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
    information_columns: int,
    iterations: int,
    capacities: np.ndarray,
    inverse: np.ndarray,
    low: float,
    high: float,
) -> bool:
    """`shares` (columns, kinds) says how much of each column is of each kind of bit."""
    channel_snrs = np.array([_snr(1 - each, inverse, low, high) for each in equivocations])
    from_checks = np.zeros(len(columns))
    of_each_column = np.zeros(len(shares))
    reciprocals = np.empty(len(columns))
    for _ in range(iterations):
        for layer in range(len(starts) - 1):
            of_the_check = 0.0
            for edge in range(starts[layer], starts[layer + 1]):
                column = columns[edge]
                of_each_column[column] -= from_checks[edge]
                unknown = _unknown(shares[column], channel_snrs, of_each_column[column], capacities)
                reciprocals[edge] = _snr(unknown, inverse, low, high)
                of_the_check += reciprocals[edge]
            for edge in range(starts[layer], starts[layer + 1]):
                from_checks[edge] = _snr(
                    1 - _capacity(of_the_check - reciprocals[edge], capacities), inverse, low, high
                )
                of_each_column[columns[edge]] += from_checks[edge]

        unknown = 0.0
        for column in range(information_columns):
            unknown += _unknown(shares[column], channel_snrs, of_each_column[column], capacities)
        if unknown < _CONVERGED * information_columns:
            return True
    return False


@inlined
def _unknown(shares: np.ndarray, channel_snrs: np.ndarray, from_checks: float, capacities: np.ndarray) -> float:
    """The mean equivocation of a column's bits."""
    unknown = 0.0
    for kind in range(len(shares)):
        if shares[kind] > 0:
            unknown += shares[kind] * (1 - _capacity(channel_snrs[kind] + from_checks, capacities))
    return unknown
