"""The table dematcher's datapath: the matcher's steps in reverse, from the leaves up.

See docs/blocks/table_matcher.md.
"""

from collections import deque

import numpy as np

from refmodel.blocks.link.matcher.table.roms import (
    COUNT_BITS,
    COUNT_PLACE,
    NEVER_SENT,
    ROW_LENGTH_BITS,
    SENT_PLACE,
    SHELL_PLACE,
    TreeRoms,
)
from refmodel.blocks.link.matcher.table.shape import LEAF_TABLE
from refmodel.blocks.link.matcher.table.steps import by_step
from refmodel.blocks.link.matcher.table.tree import MAX_SHELLS, MAX_STEP_BITS, SHELL_BITS, Tree
from refmodel.fixed.format import index_bits
from refmodel.fixed.trace import Trace


def datapath(tree: Tree, roms: TreeRoms, letters: np.ndarray) -> Trace:
    """Letters (..., n) -> `valid`, (...), and `bits`, (..., k), which are zero for a block that is not valid."""
    shape = tree.shape
    batch = letters.shape[:-1]
    given = letters.reshape(-1, shape.leaves, shape.leaf_letters)
    known = np.clip(given, 0, tree.letters - 1)  # a letter outside the code book must not index past it
    weights = 1 << (index_bits(tree.letters) * np.arange(shape.leaf_letters))
    leaf_words = deque((known @ weights).T)

    queue: deque[np.ndarray] = deque()  # the shells of the nodes whose parents are still to be visited
    steps = []
    for table in reversed(shape.steps):
        if table == LEAF_TABLE:
            word = leaf_words.popleft()
        else:
            right = queue.popleft()
            left = queue.popleft()
            word = left << SHELL_BITS | right
        row = roms.rows.codes[table * MAX_SHELLS + (word >> SHELL_BITS)]
        column = _field(word, 0, SHELL_BITS)
        is_in_row = column < _field(row, 0, ROW_LENGTH_BITS)
        address = np.where(is_in_row, (row >> ROW_LENGTH_BITS) + column, NEVER_SENT)
        entry = roms.entries.codes[address]
        sent = entry >> SENT_PLACE
        shell = _field(entry, SHELL_PLACE, SHELL_BITS)
        count = _field(entry, COUNT_PLACE, COUNT_BITS)
        data = _field(entry, 0, MAX_STEP_BITS)
        steps.append({"word": word, "address": address, "sent": sent, "shell": shell, "count": count, "data": data})
        queue.append(shell)

    signals = by_step(steps, batch)
    is_known = (known == given).all(axis=(1, 2)).reshape(batch)
    valid = is_known & signals["sent"].all(axis=-1)
    bits = _bits(signals["data"], signals["count"], valid, int(tree.root.bits[0]))
    return {"letter": letters, **signals, "valid": np.asarray(valid), "bits": bits}


def _field(word: np.ndarray, place: int, width: int) -> np.ndarray:
    return (word >> place) & ((1 << width) - 1)


def _bits(data: np.ndarray, count: np.ndarray, valid: np.ndarray, k: int) -> np.ndarray:
    """Each step's data (..., steps) -> (..., k). The first step has the highest bits."""
    lowest_first = data[valid][:, ::-1, None].astype(np.uint8)
    counts = count[valid][:, ::-1, None].astype(np.uint8)
    places = np.arange(MAX_STEP_BITS, dtype=np.uint8)
    step_bits = (lowest_first >> places) & 1
    bits = np.zeros((*valid.shape, k), np.int64)
    bits[valid] = step_bits[places < counts].reshape(len(counts), k)  # the counts of a valid block add up to k
    return bits
