"""The cost of a whole design, which the word-length search minimises."""

from refmodel.blocks.radar.doppler.core import DopplerCore
from refmodel.cores.link import LinkCore
from refmodel.design import Design


def cost(design: Design) -> float:
    """In LUTs or flip-flops: the demapper, the three FFTs, and any Doppler filter.

    Radar and receiver count one front end between them.
    """
    blocks = {block.name: block for block in LinkCore(design).blocks.values()}
    if design.doppler is not None:
        blocks[DopplerCore.name] = design.descriptor(DopplerCore)
    return round(float(sum(block.resources.cost for block in blocks.values())), 1)
