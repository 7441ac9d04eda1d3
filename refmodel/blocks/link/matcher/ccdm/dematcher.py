"""The CCDM's dematcher: n letters -> k bits. It adds up where each letter's share begins.

See docs/blocks/matcher.md.
"""

import numpy as np

from refmodel.blocks.link.matcher.ccdm.ring import CodeBook, Ring, by_letter
from refmodel.fixed.trace import Trace, within


def datapath(book: CodeBook, letters: np.ndarray) -> Trace:
    """Letters (..., n) -> `valid`, (...), and `bits`, (..., k), which are zero for a block that is not valid."""
    batch = letters.shape[:-1]
    given = letters.reshape(-1, book.n)
    known = np.clip(given, 0, len(book.below) - 2)  # a letter outside the code book must not index past it
    impossible = (known != given).any(axis=1)

    ring = Ring(book, len(given))
    # Where the interval begins, with `precision` fractional bits. It is as long as the index: a Python integer.
    total = np.zeros(len(given), dtype=object)
    steps = []
    for letter in known.T:
        shares = ring.divide()
        kept = ring.keep(shares["unit"], letter)
        total += kept["low"].astype(object) << shares["unread"].astype(object)  # exact
        impossible |= kept["empty"]
        steps.append(within("ring", shares | kept))

    # The index is the total rounded up, if that still lies in the last interval.
    one = 1 << book.precision
    excess = (total % one).astype(np.int64)
    round_up = excess != 0
    index = (total >> book.precision) + round_up.astype(object)
    in_interval = one - excess <= ring.span
    valid = ~impossible & (~round_up | in_interval)
    bits = _bits(np.where(valid, index, 0), book.k)
    return {
        "letter": letters,
        **by_letter(steps, batch),
        "excess": excess.reshape(batch),
        "round_up": round_up.reshape(batch),
        "valid": valid.reshape(batch),
        "bits": bits.reshape(*batch, book.k),
    }


def _bits(numbers: np.ndarray, count: int) -> np.ndarray:
    """Python integers (blocks,) -> their low bits (blocks, count), lowest first."""
    places = np.arange(count).astype(object)
    return ((numbers[:, None] >> places) & 1).astype(np.int64)
