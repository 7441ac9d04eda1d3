"""Bit-true blocks, in integers only. They are given their tables and never import `golden`."""

from refmodel.fixed.format import Format
from refmodel.fixed.monitor import Monitor

__all__ = ["Format", "Monitor"]
