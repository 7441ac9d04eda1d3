"""The shape of a table matcher's tree: which table each node uses, and the order in which nodes are visited."""

from dataclasses import dataclass
from functools import cached_property

from refmodel.errors import require

LEAF_TABLE = 0
"""The number of the table that all leaves use. Each other table lists pairs of two earlier ones' shells."""


@dataclass(frozen=True)
class TreeShape:
    """A binary tree. All nodes with the same number of leaves below them share one table."""

    leaves: int
    leaf_letters: int
    """The letters that one leaf gives."""

    def __post_init__(self) -> None:
        require(self.leaves >= 1 and self.leaf_letters >= 1, "a tree has at least one leaf, of at least one letter")

    @property
    def length(self) -> int:
        """The letters in a block."""
        return self.leaves * self.leaf_letters

    @cached_property
    def table_leaves(self) -> tuple[int, ...]:
        """For each table, the leaves below a node that uses it. The last is the root's."""
        return tuple(sorted(set(self._node_leaves)))

    @cached_property
    def steps(self) -> tuple[int, ...]:
        """The table of each node in the matcher's order: from the root down, and each level from left to right."""
        return tuple(self.table_leaves.index(leaves) for leaves in self._node_leaves)

    def children(self, table: int) -> tuple[int, int]:
        """The tables of the left and the right child of a node that is no leaf."""
        left, right = _divided(self.table_leaves[table])
        return self.table_leaves.index(left), self.table_leaves.index(right)

    @cached_property
    def _node_leaves(self) -> list[int]:
        nodes = [self.leaves]
        for leaves in nodes:  # the list is its own queue
            if leaves > 1:
                nodes.extend(_divided(leaves))
        return nodes


def _divided(leaves: int) -> tuple[int, int]:
    """The left child takes the largest power of two, so that most nodes are alike and the tables are few."""
    left = 1 << ((leaves - 1).bit_length() - 1)
    return left, leaves - left
