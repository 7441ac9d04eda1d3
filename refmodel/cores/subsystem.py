"""A graph that is wired from the blocks of one design."""

from refmodel.cores.block_set import BlockSet
from refmodel.stream.graph import Graph


class Subsystem(Graph):
    """Unlike a block, it may use the whole design, as its typical traffic must."""

    def __init__(self, design: BlockSet) -> None:
        super().__init__(design.spec)
        self.design = design
