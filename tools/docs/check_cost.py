"""Print the table in docs/reference/explore.md: the cost model beside ECP5 synthesis, on a few designs."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from refmodel.blocks.link.demapper.hardware import demapper_resources
from refmodel.blocks.ofdm.fft.core import fft_resources
from refmodel.build import make_design
from refmodel.design import Design
from refmodel.eda.synthesis.synth import synthesize_all
from refmodel.export.roms import rom_files
from refmodel.export.rtl import rtl_files
from refmodel.files.outputs import publish
from refmodel.readers.spec import load_spec
from refmodel.stream.resources import Resources


class CostCase(NamedTuple):
    """A core, and the settings that make its design of the default spec."""

    core: str
    settings: str = ""


CASES = (
    CostCase("demapper"),
    CostCase("demapper", "demapper.input=s7/5 demapper.llr=s6/2 demapper.knots=10 demapper.knot_bits=7"),
    CostCase("demapper", "demapper.method=polar"),
    CostCase("demapper", "constellation.family=pas"),
    CostCase("demapper", "demapper.method=grid"),
    CostCase("fft"),
    CostCase("fft", "fft.width=14 fft.twiddle_bits=10"),
)


def modelled(design: Design, core: str) -> Resources:
    """What the cost model expects of the FFT or of the demapper."""
    if core == "fft":
        return fft_resources(design.fft)
    return demapper_resources(design.demapper)


def synthesized(design: Design, core: str) -> Resources:
    """What Yosys makes of the core on an ECP5."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        publish(folder, rtl_files(design) | rom_files(design))
        (run,) = synthesize_all(folder, design, [core], ["ecp5"], route=False)
    return Resources(run.figures.lut, run.figures.ff, run.figures.dsp, run.figures.bram)


def counts(resources: Resources) -> str:
    """One cell of the table."""
    return f"{resources.lut:.0f}, {resources.ff:.0f}, {resources.dsp:.0f}, {resources.bram:.0f}"


def main() -> None:
    """Print each row as its synthesis ends."""
    print("| core | settings | model: LUT, FF, DSP, BRAM | synthesis | cost ratio |")
    print("|---|---|---|---|---|")
    for case in CASES:
        design = make_design(load_spec(settings=case.settings.split()))
        model = modelled(design, case.core)
        found = synthesized(design, case.core)
        cells = [case.core, case.settings or "default", counts(model), counts(found), f"{model.cost / found.cost:.2f}"]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
