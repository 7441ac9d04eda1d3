"""Constellations that carry the most information under a kurtosis limit."""

from refmodel.shaping.goal import Goal
from refmodel.shaping.training import train

__all__ = ["Goal", "train"]
