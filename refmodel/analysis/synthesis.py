"""What a core takes of an FPGA, as `eda/synthesis/synth.py` measures it and synth.json holds it."""

from refmodel.analysis.measurement import Measurement
from refmodel.spec.fpga import FpgaFamily


class SynthesisFigures(Measurement):
    """One core, alone on one family of FPGAs."""

    lut: int
    """With carry chains, inverters and distributed RAM."""
    ff: int
    dsp: int
    bram: int
    """In blocks of 18 kbit."""
    fmax_mhz: float | None
    """None where the core was not placed and routed."""
    cells: dict[str, int]
    """How many there are of each of the family's primitives."""
    note: str | None = None
    """Why the core could not be placed, or not in the usual way."""


SynthesisTable = dict[FpgaFamily, dict[str, SynthesisFigures]]
"""By the family, and then by the core's name."""
