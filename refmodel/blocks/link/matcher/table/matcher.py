"""The table matcher's datapath: k bits -> n letters, from the root of the tree down.

See docs/blocks/table_matcher.md.
"""

from collections import deque

import numpy as np

from refmodel.blocks.link.matcher.table.roms import COUNT_BITS, TreeRoms
from refmodel.blocks.link.matcher.table.shape import LEAF_TABLE
from refmodel.blocks.link.matcher.table.steps import by_step
from refmodel.blocks.link.matcher.table.tree import MAX_SHELLS, MAX_STEP_BITS, Tree, letters_of
from refmodel.fixed.trace import Trace


def datapath(tree: Tree, roms: TreeRoms, bits: np.ndarray) -> Trace:
    """Bits (..., k) -> `letter`, (..., n). The signals between them have one value for each step."""
    batch = bits.shape[:-1]
    blocks = int(np.prod(batch))
    ahead = _bits_ahead(bits.reshape(blocks, bits.shape[-1]))
    position = np.arange(blocks) * ahead.shape[1]  # of each block's next data bit
    ahead = ahead.ravel()

    queue = deque([np.zeros(blocks, np.int64)])  # the shells of the nodes that are still to be visited
    leaf_words = []
    steps = []
    for table in tree.shape.steps:
        shell = queue.popleft()
        place = roms.shells.codes[table * MAX_SHELLS + shell]
        start = place >> COUNT_BITS
        count = place & ((1 << COUNT_BITS) - 1)
        data = ahead[position] & ((1 << count) - 1)
        address = start + data
        word = roms.words.codes[address]
        steps.append({"shell": shell, "start": start, "count": count, "data": data, "address": address, "word": word})

        position += count
        if table == LEAF_TABLE:
            leaf_words.append(word)
        else:
            queue.extend(np.divmod(word, MAX_SHELLS))

    last_leaf_first = np.stack(leaf_words[::-1], axis=-1)  # so that the dematcher can start with the first letters
    letter = letters_of(last_leaf_first, tree.letters, tree.shape.leaf_letters)
    return {"bits": bits, **by_step(steps, batch), "letter": letter.reshape(*batch, tree.shape.length)}


def _bits_ahead(bits: np.ndarray) -> np.ndarray:
    """Bits (blocks, k) -> at each of k + 1 positions, the number that the next MAX_STEP_BITS spell, lowest first."""
    positions = bits.shape[1] + 1
    padded = np.pad(bits.astype(np.uint8), ((0, 0), (0, MAX_STEP_BITS)))
    ahead = np.zeros((len(bits), positions), np.uint8)
    for place in range(MAX_STEP_BITS):
        ahead |= padded[:, place : place + positions] << place
    return ahead
