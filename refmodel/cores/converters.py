"""The stages next to the DAC and the ADC. Every subsystem takes them from here, so a block there is wired once."""

from refmodel.blocks.ofdm.front_end.core import FrontEndCore
from refmodel.blocks.ofdm.modulator.core import ModulatorCore
from refmodel.cores.block_set import BlockSet
from refmodel.stream.graph import Wired, wired


def modulation(design: BlockSet, points: str, samples: str, takes_flags: bool) -> dict[str, Wired]:
    """The stages between these nets. Without `takes_flags`, the points' tuser means something else, and is not read."""
    return {"modulator": wired(design.descriptor(ModulatorCore), takes_flags, s_axis=points, m_axis=samples)}


def demodulation(
    design: BlockSet, samples: str, subcarriers: str, front_end: type[FrontEndCore] = FrontEndCore
) -> dict[str, Wired]:
    """The stages between these nets."""
    return {"front_end": wired(design.descriptor(front_end), s_axis=samples, m_axis=subcarriers)}
