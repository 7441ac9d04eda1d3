"""One run: files in, a core's model, and a file or a comparison out."""

import contextlib
from collections import Counter
from typing import NamedTuple

import numpy as np

from refmodel.cores.catalog import kind_to_run
from refmodel.cores.common.listing import ListingPath
from refmodel.cores.common.port import Port
from refmodel.errors import require
from refmodel.fixed.monitor import Monitor
from refmodel.run.chunks import Write
from refmodel.run.compare import DumpComparison
from refmodel.run.file_port import FilePort
from refmodel.run.frame_grid import FrameGrid
from refmodel.run.inputs import Inputs
from refmodel.run.list_job import run_list_job
from refmodel.run.outputs import how_they_were_read, open_dump, open_output, output_port
from refmodel.run.request import RunOutcome, RunRequest, requested_core
from refmodel.store.design import load


class _Sink(NamedTuple):
    """Where results go: into a file, or into a comparison."""

    file_port: FilePort
    write: Write


def run_job(request: RunRequest) -> RunOutcome:
    """Stream the input through the model, a batch of frames at a time."""
    kind = kind_to_run(request.block)
    require(request.output or request.expect or request.picture, "give -o OUTPUT, --expect FILE, or both")
    core = requested_core(request, kind(load(request.folder)))
    if isinstance(core, ListingPath):
        return run_list_job(request, core)
    inputs = Inputs(request, core)
    readers = list(inputs.readers)

    sinks = []
    comparison = None
    if request.expect:
        dump, reader = open_dump(request, core, request.expect)
        comparison = DumpComparison(reader)
        readers.append(comparison.dump)
        sinks.append(_Sink(dump, comparison))

    monitor = Monitor()
    events: Counter[str] = Counter()
    frames = 0
    with contextlib.ExitStack() as stack:
        if request.output:
            output = output_port(request, core, request.output)
            batch_shape = None if output.port.frame_lengths else inputs.batch_shape
            writer = open_output(request, request.output, output, readers, batch_shape)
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
    return RunOutcome(passed, [summary, *how_they_were_read(readers), *core.findings(monitor, events), *differences])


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
