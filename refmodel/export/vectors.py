"""Stimulus and expected response of each core, with a Verilog testbench that replays them."""

from dataclasses import replace

import numpy as np

from refmodel.cores.throughput import patience
from refmodel.design import Design
from refmodel.export.render import banner, render
from refmodel.export.vector_layout import VectorLayout
from refmodel.stream.beats import Beats, Traffic
from refmodel.stream.core import Core
from refmodel.stream.port import Port
from refmodel.stream.stimulus import corners
from refmodel.stream.stimulus.constrained_random import ConstrainedRandomStimulus


def vector_files(design: Design, core: Core) -> dict[str, str]:
    """The text of two files for each of the core's ports, and of its testbench, by their paths in a built folder."""
    rng = np.random.default_rng(core.spec.seed)
    typical_inputs = core.typical(rng).inputs
    typical = _with_response(core, _with_corners(core, typical_inputs, rng))
    hard = _with_response(core, ConstrainedRandomStimulus(core, typical_inputs, rng).essentials())

    files = {}
    counts = {}
    for name, port in core.ports.items():
        files[f"vectors/{core.name}_{name}.hex"] = vector_text(port, typical[name])
        files[f"vectors/{hard_name(core, name)}"] = vector_text(port, hard[name])
        counts[name] = {"typical": len(typical[name]), "hard": len(hard[name])}
    files[f"tb/{core.top}_tb.v"] = render(
        "testbench.v",
        core=core,
        counts=counts,
        hard_name=hard_name,
        patience=patience(design),
        banner=banner(core.spec.name),
    )
    return files


def hard_name(core: Core, port: str) -> str:
    """The path under vectors/ of a port's hard vectors. They lie apart, since `refmodel run` takes no wrong frames."""
    return f"hard/{core.name}_{port}.hex"


def _with_response(core: Core, inputs: Traffic) -> Traffic:
    return inputs | core.respond(inputs)


def vector_text(port: Port, beats: Beats) -> str:
    """Of one file: a line that states the layout, and a line for each beat."""
    layout = VectorLayout(port.format, port.lanes, port.user_bits, last_bits=1)
    return f"{layout.header}\n{layout.text(beats)}"


def _with_corners(core: Core, typical: Traffic, rng: np.random.Generator) -> Traffic:
    inputs = dict(typical)
    if not core.corners_in_vectors:
        return inputs
    for name, extreme in corners.corners(core, rng).items():
        port = core.ports[name]
        selector = port.selector
        if selector and selector.choices:  # `refmodel run` refuses a profile or a bank that does not exist
            fields = port.unpack_user(extreme.user)
            fields[selector.name] %= selector.choices
            extreme = replace(extreme, user=port.pack_user(**fields))
        inputs[name] = Beats.joined([inputs[name], extreme])
    return inputs
