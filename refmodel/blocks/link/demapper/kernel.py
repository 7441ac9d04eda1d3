"""What the demappers' kernels share: cutting a batch into chunks, and the output stage."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

import numpy as np

from refmodel.blocks.link.demapper.model import Demapper
from refmodel.blocks.link.demapper.snr_bins.kernel import scale_in_place
from refmodel.fixed.kernels.jit import kernel
from refmodel.fixed.kernels.rounding import round_half_even
from refmodel.fixed.monitor import Monitor
from refmodel.runtime.threads import in_slices

D = TypeVar("D", bound=Demapper)

_CHUNK = 32768
"""Symbols that are worked on at once, so that the raw LLRs take little memory however large the batch is."""


class DemapperKernel(ABC, Generic[D]):
    """One demapper, ready to run fast. A subclass gives its method's raw LLRs."""

    def __init__(self, block: D) -> None:
        self.block = block
        self.order = np.array(block.order)
        self.signs = np.where(block.negate, -1, 1)

    @abstractmethod
    def fill_raw(self, iq: np.ndarray, bank: np.ndarray, raw: np.ndarray) -> None:
        """For symbols (count, 2) and their banks (count,), fill `raw`, (M, count), with signed LLRs of `raw_format`."""

    def demap(self, iq: np.ndarray, bank: np.ndarray, snr: np.ndarray | None, monitor: Monitor | None) -> np.ndarray:
        """Symbols (..., 2), their banks (...) and, for a ladder, their SNR codes (...) -> LLRs (..., M)."""
        symbols = iq.reshape(-1, 2)
        banks = bank.reshape(-1)
        snrs = None if snr is None else snr.reshape(-1)
        llrs = np.empty((len(symbols), self.block.bits), np.int64)

        def work(rows: slice) -> Monitor:
            return self._fill_llrs(symbols[rows], banks[rows], None if snrs is None else snrs[rows], llrs[rows])

        for counted in in_slices(work, len(symbols), _CHUNK):
            if monitor is not None:
                monitor.merge(counted)
        return llrs.reshape(*bank.shape, self.block.bits)

    def _fill_llrs(self, symbols: np.ndarray, banks: np.ndarray, snrs: np.ndarray | None, llrs: np.ndarray) -> Monitor:
        """One thread's share, chunk by chunk. Returns what saturated in it."""
        block = self.block
        limit = block.output_format.max
        scratch = np.empty(block.bits * min(_CHUNK, len(symbols)), np.int64)
        monitor = Monitor()
        for start in range(0, max(len(symbols), 1), _CHUNK):  # with no symbols, the probes are still made
            chunk = slice(start, start + _CHUNK)
            raw = scratch[: llrs[chunk].size].reshape(block.bits, -1)
            bank = banks[chunk].copy()  # the copy is contiguous, and a broadcast is not
            if block.ladder is None:
                self.fill_raw(symbols[chunk], bank, raw)
            else:
                assert snrs is not None, "a ladder needs SNR codes"
                snr = snrs[chunk].copy()
                self.fill_raw(symbols[chunk], block.ladder.choose(bank, snr)["table_set"], raw)
                scale_in_place(block.ladder, raw, block.gain_frac, bank, snr, monitor)
            saturated, peak = _output(raw, self.order, self.signs, block.shift, limit, llrs[chunk])
            monitor.record("demapper.llr", limit, raw.size, saturated, peak)
        return monitor


@kernel
def _output(
    raw: np.ndarray, order: np.ndarray, signs: np.ndarray, shift: int, limit: int, llrs: np.ndarray
) -> tuple[int, int]:
    """Fill `llrs`, (count, M), from `raw`, (M, count), which is overwritten. Returns the saturations and the peak."""
    saturated = 0
    peak = 0
    for lane in range(len(order)):
        row = raw[order[lane]]
        sign = signs[lane]
        for at in range(len(row)):
            rounded = round_half_even(row[at], shift)
            saturated += abs(rounded) > limit
            peak = max(peak, abs(rounded))
            row[at] = sign * min(max(rounded, -limit), limit)
    for at in range(len(llrs)):
        for lane in range(len(order)):
            llrs[at, lane] = raw[np.uint64(order[lane]), at]
    return saturated, peak
