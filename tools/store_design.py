"""Add a design to tests/stored/, with inputs and what every block gives for them.

    python tools/store_design.py NAME [KEY=VALUE ...]

The folder is named v<format version>-NAME. Every later release must open it and give the same bits, so it is never
written again. Keep it small: an FFT of 64 or 128 points is enough.
"""

import argparse
from pathlib import Path

import numpy as np

from refmodel import Design, InputError, load_spec
from refmodel.build import make_design
from refmodel.cores.catalog import RUNNABLE, present
from refmodel.store.design import DESIGN_FILE, design_json
from refmodel.store.migrations import current_version
from refmodel.stream.context import Context
from refmodel.stream.frames import Frames
from refmodel.stream.long_frames import shortened

STORED = Path(__file__).parent.parent / "tests" / "stored"


def vectors(design: Design) -> dict[str, np.ndarray]:
    """For every core that `run` offers: typical input and its model's result.

    Their names are `<core>.<port>`, and `<core>.<port>.<field>` for an input's tuser. tests/store/test_store.py replays
    them. The outputs' flags are left out, since a wrapper may gain some.
    """
    arrays = {}
    for core in present(design, RUNNABLE):
        traffic = core.typical(np.random.default_rng(0)).inputs
        inputs = {name: Frames.of_beats(port, shortened(port, traffic[name])) for name, port in core.inputs.items()}
        for name, frames in (inputs | core.process(inputs, Context())).items():
            arrays[f"{core.name}.{name}"] = frames.columns(core.ports[name])
        for name, frames in inputs.items():
            arrays |= {f"{core.name}.{name}.{field}": values for field, values in frames.fields.items()}
    return arrays


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("name", help="what sets this design apart, such as its demapper")
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE", help="keys of the spec, as for --set")
    parser.add_argument("--into", type=Path, default=STORED, help="another folder than tests/stored")
    arguments = parser.parse_args()

    folder = arguments.into / f"v{current_version()}-{arguments.name}"
    if folder.exists():
        parser.error(f"{folder} exists, and a stored design is never written again: choose another name")
    try:
        design = make_design(load_spec(settings=[f"name={folder.name}", *arguments.settings]))
    except InputError as error:
        parser.error(str(error))
    arrays = vectors(design)
    folder.mkdir(parents=True)
    (folder / DESIGN_FILE).write_text(design_json(design))
    np.savez_compressed(folder / "vectors.npz", **arrays)
    print(folder)


if __name__ == "__main__":
    main()
