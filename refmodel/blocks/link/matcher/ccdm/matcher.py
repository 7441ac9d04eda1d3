"""The CCDM's matcher: k bits -> n letters. It follows the shares that hold the index. See docs/blocks/matcher.md."""

from math import prod

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from refmodel.blocks.link.matcher.ccdm.ring import CodeBook, Ring, by_letter
from refmodel.fixed.trace import Trace, within

FRESH_BITS = 16
"""The bits of the index that are fetched in each step. No shift takes more."""


def datapath(book: CodeBook, bits: np.ndarray) -> Trace:
    """Bits (..., k) -> `letter`, (..., n)."""
    batch = bits.shape[:-1]
    blocks = prod(batch)
    block = np.arange(blocks)

    # The index, lowest bit first, with zeros below bit 0 for the last steps to read.
    index = np.pad(bits.reshape(blocks, book.k), ((0, 0), (FRESH_BITS + book.precision, 0)))
    fresh_by_unread = _number(sliding_window_view(index, FRESH_BITS, axis=1))

    ring = Ring(book, blocks)
    value = _number(index[:, -book.precision :])  # where the index lies in the interval: at first, its top bits
    steps = []
    for _ in range(book.n):
        shares = ring.divide()
        letter = np.count_nonzero(shares["bounds"] <= value[:, None], axis=1)  # the last whose bound the value reaches
        kept = ring.keep(shares["unit"], letter)
        rest = value - kept["low"]  # where the index lies in the letter's share
        fresh = fresh_by_unread[block, shares["unread"]]  # the bits of the index just below those in `value`
        own = {"rest": rest, "fresh": fresh, "letter": letter}
        steps.append({"value": value} | within("ring", shares | kept) | own)

        shift = kept["shift"]
        value = (rest << shift) | (fresh >> (FRESH_BITS - shift))
    return {"bits": bits} | by_letter(steps, batch)


def _number(bits: np.ndarray) -> np.ndarray:
    """Bits along the last axis, lowest first -> the unsigned number that they spell."""
    return bits @ (1 << np.arange(bits.shape[-1]))
