"""Integer arithmetic that the blocks share: formats, rounding, tables, traces and monitors."""

from refmodel.fixed.format import Format
from refmodel.fixed.kernels import plain_datapaths
from refmodel.fixed.monitor import Monitor

__all__ = ["Format", "Monitor", "plain_datapaths"]
