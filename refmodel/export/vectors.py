"""Stimulus and expected response of each core, with a plain Verilog bench that replays them."""

import numpy as np

from refmodel.cores.catalog import Core
from refmodel.cores.stimulus import corners, typical
from refmodel.cores.streams import Beats, Stream
from refmodel.design import Design
from refmodel.export.render import banner, render
from refmodel.export.roms import hex_words

_CORNER_CORES = ("mapper", "demapper")  # a frame core's corners would multiply the size of its files


def vector_text(stream: Stream, beats: Beats) -> str:
    header = f"// refmodel vectors: format={stream.format} lanes={stream.lanes} tuser={stream.user_bits} tlast=1"
    return "\n".join([header, *hex_words(beats.words(stream), stream.width + 1 + stream.user_bits)]) + "\n"


def vector_files(design: Design, core: Core) -> dict[str, str]:
    rng = np.random.default_rng(design.spec.seed)
    inputs = typical(design, core, rng).inputs
    if core.name in _CORNER_CORES:
        extreme = corners(design, core, rng)["s_axis"]
        banks = design.demapper.banks if core.name == "demapper" else design.mapper.profiles
        inputs = {"s_axis": Beats.joined([inputs["s_axis"], Beats(extreme.data, extreme.user % banks, extreme.last)])}
    traffic = inputs | core.respond(inputs)
    files = {f"vectors/{core.name}_{port}.hex": vector_text(core.ports[port], beats) for port, beats in traffic.items()}
    counts = {port: len(beats) for port, beats in traffic.items()}
    return files | {f"tb/{core.top}_tb.v": render("bench.v", core=core, counts=counts, banner=banner(design.spec.name))}
