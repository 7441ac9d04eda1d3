"""Regenerate luts/: design.json and the ROM files of every preset."""

from pathlib import Path

from refmodel.build import make_design
from refmodel.design import Design
from refmodel.export.roms import rom_files
from refmodel.files.outputs import publish
from refmodel.readers.spec import load_spec, preset_names
from refmodel.store.design import DESIGN_FILE, design_json

LUTS = Path(__file__).parent.parent / "luts"


def kept_files(design: Design) -> dict[str, str]:
    """The default preset has its ROMs in every format, and the others as `.mem` alone. `export` gives the rest."""
    is_default = design.spec.name == load_spec().name
    roms = {name: text for name, text in rom_files(design).items() if is_default or name.endswith(".mem")}
    return {DESIGN_FILE: design_json(design)} | roms


def main() -> None:
    for name in preset_names():
        publish(LUTS / name, kept_files(make_design(load_spec(preset=name))))
        print(f"luts/{name}")


if __name__ == "__main__":
    main()
