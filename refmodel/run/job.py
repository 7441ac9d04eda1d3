"""One run: files in, a core's model, and a file or a comparison out."""

import contextlib
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from refmodel.cores.catalog import RUNNABLE, kinds_named
from refmodel.cores.common.core import Core
from refmodel.cores.common.port import Port
from refmodel.errors import require
from refmodel.fixed.monitor import Monitor
from refmodel.run.chunks import Write
from refmodel.run.compare import DumpComparison
from refmodel.run.dumps.options import parsed_options
from refmodel.run.file_port import FilePort
from refmodel.run.formats import format_of
from refmodel.run.formats.opening import open_sink, type_by_content
from refmodel.run.formats.sigmf import pair_of
from refmodel.run.frame_grid import FrameGrid
from refmodel.run.inputs import Inputs, file_port
from refmodel.run.reader import CodeReader
from refmodel.run.request import RunRequest, requested_core
from refmodel.store.design import design_path, load


class RunOutcome(NamedTuple):
    """What to tell the user."""

    passed: bool
    """False only if a dump differs."""
    lines: list[str]


class _Sink(NamedTuple):
    """Where results go: into a file, or into a comparison."""

    file_port: FilePort
    write: Write


def run_job(request: RunRequest) -> RunOutcome:
    """Stream the input through the model, a batch of frames at a time."""
    kind = kinds_named(request.block, RUNNABLE)[0]
    require(request.output or request.expect, "give -o OUTPUT, --expect FILE, or both")
    core = requested_core(request, kind(load(request.folder)))
    inputs = Inputs(request, core)
    readers = list(inputs.readers)

    sinks = []
    comparison = None
    if request.expect:
        dump, reader = _open_dump(request, core, request.expect)
        comparison = DumpComparison(reader)
        readers.append(comparison.dump)
        sinks.append(_Sink(dump, comparison))

    monitor = Monitor()
    events: Counter[str] = Counter()
    frames = 0
    with contextlib.ExitStack() as stack:
        if request.output:
            output = _sink_port(request, core, format_of(request.output, request.output_format, "--output-format"))
            _spare_inputs(request.output, output.file_type, design_path(request.folder), readers)
            batch_shape = None if output.port.frame_lengths else inputs.batch_shape
            writer = open_sink(request.output, output.file_type, output.port, batch_shape, request.force)
            sinks.append(_Sink(output, stack.enter_context(writer)))
        for batch in inputs.batches(monitor, events):
            result = core.model(batch)
            for sink in sinks:
                _check_one_profile(request, sink.file_port, batch.select)
                sink.write(sink.file_port.from_model(result, frames))
            frames += len(batch.data)
        passed, differences = comparison.finish() if comparison else (True, [])

    summary = f"{core.name}: {_amount(frames, inputs.data.port)} in, {_amount(frames, sinks[-1].file_port.port)} out"
    if request.output:
        summary += f", in {request.output}"
    scalings = [reader.scaling for reader in readers if reader.scaling]
    notes = [note for reader in readers for note in reader.source.notes]
    return RunOutcome(passed, [summary, *notes, *scalings, *core.findings(monitor, events), *differences])


def _open_dump(request: RunRequest, core: Core, path: Path) -> tuple[FilePort, CodeReader]:
    """The file that the output is compared with."""
    port = core.ports[core.route.sink]
    options = parsed_options("--expect", core.route.sink, port, request.expect_signals, request.expect_radix)
    file_type = type_by_content(path, format_of(path, request.expect_format, "--expect-format"), port, options)
    dump = _sink_port(request, core, file_type)
    return dump, CodeReader(path, file_type, dump.port, options)


def _sink_port(request: RunRequest, core: Core, file_type: str) -> FilePort:
    return file_port(request, core.ports[core.route.sink], file_type)


def _spare_inputs(output: Path, file_type: str, design: Path, readers: list[CodeReader]) -> None:
    """Refuse an output that is one of the inputs under any name, even with --force."""
    written = pair_of(output) if file_type == "sigmf" else (output,)
    read = [design]
    for reader in readers:
        read += [reader.path, *reader.source.files]
    for target in filter(Path.is_file, written):
        for source in filter(Path.is_file, read):
            require(not target.samefile(source), f"the output {target} is the input {source}: choose another name")


def _check_one_profile(request: RunRequest, sink: FilePort, select: np.ndarray) -> None:
    """A file of bits has frames of one length, so it cannot hold the blocks of several profiles."""
    if sink.holds_bits:
        require(
            (select == sink.profile).all(),
            f"{request.input} holds blocks of profile {select.max()}, and each profile has its own number of bits: "
            "use .hex for the bits, or pass --profile if all blocks share one",
        )


def _amount(frames: int, port: Port) -> str:
    count = f"{frames:,}" if port.frame is None else f"{frames:,} x {port.beats:,}"
    if port.frame_lengths:
        count = f"{frames:,} frames, together {FrameGrid(port).start(frames):,}"
    return f"{count} beats ({','.join(port.columns)}: {port.format})"
