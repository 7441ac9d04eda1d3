"""The interval arithmetic that the matcher and the dematcher share. See docs/blocks/matcher.md.

A block of letters owns an interval of the k-bit indices. Each step shares the interval among the letters that are left,
in proportion to their counts, and keeps the share of one. In the cores a ring of registers does this.
"""

from typing import NamedTuple

import numpy as np

from refmodel.fixed.trace import Trace


class CodeBook(NamedTuple):
    """The constants of one CCDM, as its datapaths and kernels read them."""

    k: int
    n: int
    precision: int
    below: np.ndarray
    """(letters + 1,): how many of a block's letters are smaller than each letter. The last entry is n."""
    reciprocals: np.ndarray
    """(n,): ceil(2^precision / count) at count - 1."""


class Ring:
    """The intervals of several blocks, all at the same letter. Call `divide` and then `keep`, once for each letter."""

    def __init__(self, book: CodeBook, blocks: int) -> None:
        self.book = book
        self.left = book.n  # letters still to come
        self.below = np.tile(book.below, (blocks, 1))  # how many of those are smaller than each letter
        self.span = np.full(blocks, (1 << book.precision) - 1)  # the interval is 0 to span
        self.unread = np.full(blocks, book.k)  # the interval's unit is 2^(unread - precision) indices

    def divide(self) -> Trace:
        """Share out each interval -> `bounds`, (blocks, letters - 1): where the shares of letters 1, 2, ... begin."""
        reciprocal = np.full_like(self.span, self.book.reciprocals[self.left - 1])
        quotient = self.span * reciprocal  # exact, with `precision` fractional bits
        unit = (quotient >> self.book.precision) + 1  # above span / left, so that the shares cover the interval
        below = self.below[:, 1:-1]
        bounds = unit[:, None] * below  # exact
        return {
            "span": self.span,
            "unread": self.unread,
            "reciprocal": reciprocal,
            "quotient": quotient,
            "unit": unit,
            "below": below,
            "bounds": bounds,
        }

    def keep(self, unit: np.ndarray, letter: np.ndarray) -> Trace:
        """Keep the share of each block's letter, from `low` up to `high`, and scale it back up by `shift` bits.

        A share is `empty` only if the matcher could not have sent the letter. The block is then lost, and its later
        signals mean nothing.
        """
        block = np.arange(len(letter))
        low = unit * self.below[block, letter]
        high = np.minimum(unit * self.below[block, letter + 1], self.span + 1)  # the last share is cut to fit
        empty = high <= low
        width = np.where(empty, self.span, high - low - 1)
        zeros = self.book.precision - _bit_length(width)  # leading zeros
        shift = np.minimum(zeros, self.unread)

        larger = np.arange(len(self.book.below)) > letter[:, None]
        self.below = self.below - (larger & ~empty[:, None])
        self.span = ((width + 1) << shift) - 1
        self.unread = self.unread - shift
        self.left -= 1
        return {"low": low, "high": high, "empty": empty, "width": width, "zeros": zeros, "shift": shift}


def by_letter(steps: list[Trace], batch: tuple[int, ...]) -> Trace:
    """The signals (blocks, ...) of each of the n steps -> signals (*batch, n, ...)."""
    signals = {}
    for name in steps[0]:
        stacked = np.stack([step[name] for step in steps], axis=1)
        signals[name] = stacked.reshape(*batch, *stacked.shape[1:])
    return signals


def _bit_length(codes: np.ndarray) -> np.ndarray:
    """As `int.bit_length`. It is exact, since the codes fit in a float's 53 bits."""
    _, exponent = np.frexp(codes)
    return exponent
