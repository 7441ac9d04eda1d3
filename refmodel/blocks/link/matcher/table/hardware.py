"""The cores of a table matcher."""

from collections import deque
from functools import cached_property

import numpy as np

from refmodel.blocks.link.matcher.hardware import CoreFacts, MatcherHardware
from refmodel.blocks.link.matcher.table.model import TableMatcher
from refmodel.blocks.link.matcher.table.roms import TreeRoms
from refmodel.blocks.link.matcher.table.shape import LEAF_TABLE, TreeShape
from refmodel.fixed.table import Table
from refmodel.stream.parameters import Parameters, listed
from refmodel.stream.resources import Resources, memory
from refmodel.stream.words import word_count

_INPUT_CLOCKS = 3
_OUTPUT_CLOCKS = 4
"""The latencies of isac_table_input and of isac_table_output."""
_OPENING_CLOCKS = 1
_MATCHER_LOOP = 10
_DEMATCHER_LOOP = 7
"""From a node's step to the first step that can use its result."""
_DEMATCHER_TAIL = 8
"""From its last step until the block is whole."""
_DROPPED_MEANWHILE = 5
"""A profile with a small k leaves words of data unused. The matcher drops so many while its pipeline empties."""
_MATCHER_LOGIC = Resources(lut=570, ff=360, bram=2)
_DEMATCHER_LOGIC = Resources(lut=800, ff=340, bram=2)
"""From synthesis. They include the queues, and hardly depend on the design."""
_LEAST_BRAM_DEPTH = 256
_NEAR_MISSES = 24


class TableHardware(MatcherHardware[TableMatcher]):
    """Each core walks the tree, a node a clock, while the block before leaves."""

    blocks_at_once = 3

    @property
    def matching(self) -> CoreFacts:
        roms = self._roms
        own = {"DEPTH": roms.words.depth} | _files(SHELLS_FILE=roms.shells, WORDS_FILE=roms.words)
        latency = _INPUT_CLOCKS + self._matcher_clocks + _OUTPUT_CLOCKS - 1
        area = _MATCHER_LOGIC + _rom(roms.shells) + _rom(roms.words)
        return CoreFacts("isac_table_matcher", self._parameters | own, latency, area)

    @property
    def dematching(self) -> CoreFacts:
        roms = self._roms
        own: Parameters = {"KS": listed(matcher.k for matcher in self.matchers), "DEPTH": roms.entries.depth}
        own |= _files(ROWS_FILE=roms.rows, ENTRIES_FILE=roms.entries)
        area = _DEMATCHER_LOGIC + _rom(roms.rows) + _rom(roms.entries)
        return CoreFacts("isac_table_dematcher", self._parameters | own, dematcher_latency(self._shape), area)

    @property
    def clocks_a_block(self) -> int:
        """The matcher's loop is the longer, so the dematcher keeps up with it."""
        return max(self._shape.length, self._matcher_clocks)

    def near_misses(self, rng: np.random.Generator) -> np.ndarray:
        """Blocks that are sent, in which more and more letters are drawn anew; and then each letter throughout."""
        first = self.matchers[0]
        blocks = first.encode(rng.integers(0, 2, (_NEAR_MISSES, first.k)))
        for number, block in enumerate(blocks):
            places = rng.integers(0, first.n, 1 + number // 4)
            block[places] = rng.integers(0, first.letters, len(places))
        throughout = np.repeat(np.array([0, first.letters - 1])[:, None], first.n, axis=1)
        return np.concatenate([blocks, throughout])

    @property
    def _shape(self) -> TreeShape:
        return self.matchers[0].tree.shape

    @cached_property
    def _roms(self) -> TreeRoms:
        return TreeRoms(*self.roms)

    @property
    def _parameters(self) -> Parameters:
        shape = self._shape
        sizes: Parameters = {
            "LEAF_LETTERS": shape.leaf_letters,
            "LEAVES": shape.leaves,
            "TABLES": len(shape.table_leaves),
        }
        return sizes | _files(STEPS_FILE=self._roms.steps)

    @property
    def _matcher_clocks(self) -> int:
        unused_words = self.words - word_count(min(matcher.k for matcher in self.matchers))
        return matcher_clocks(self._shape) + max(unused_words - _DROPPED_MEANWHILE, 0)


def matcher_clocks(shape: TreeShape) -> int:
    """From the opening of one block to that of the next, if each has its data at hand."""
    ready = deque([_OPENING_CLOCKS])  # for each node in the queue, the clock from which it can go
    clock = 0
    for table in shape.steps:
        clock = max(clock + 1, ready.popleft())
        if table != LEAF_TABLE:
            ready.extend([clock + _MATCHER_LOOP] * 2)
    return clock + _MATCHER_LOOP + 1


def dematcher_latency(shape: TreeShape) -> int:
    """For letters that come one a clock."""
    last_letters = range(shape.leaf_letters - 1, shape.length, shape.leaf_letters)
    leaves = deque(clock + _INPUT_CLOCKS for clock in last_letters)
    ready: deque[int] = deque()  # for each shell in the queue, the clock from which its parent can go
    clock = leaves[0] + _OPENING_CLOCKS - 1
    for table in reversed(shape.steps):
        earliest = leaves.popleft() if table == LEAF_TABLE else max(ready.popleft(), ready.popleft())
        clock = max(clock + 1, earliest)
        ready.append(clock + _DEMATCHER_LOOP)
    return clock + _DEMATCHER_TAIL + _OUTPUT_CLOCKS


def _files(**roms: Table) -> Parameters:
    return {parameter: f'"{rom.name}.mem"' for parameter, rom in roms.items()}


def _rom(table: Table) -> Resources:
    return memory(table.depth, table.width, _LEAST_BRAM_DEPTH)
