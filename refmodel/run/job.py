"""One run: files in, a core's model, and a file or a comparison out."""

from collections import Counter
from contextlib import ExitStack

from refmodel.cores.catalog import kind_to_run
from refmodel.cores.listing import ListingPath, list_columns
from refmodel.errors import require
from refmodel.files.outputs import atomic_file
from refmodel.fixed.monitor import Monitor
from refmodel.run.frame_grid import FrameGrid
from refmodel.run.inputs import Inputs
from refmodel.run.maps import CSV_COLUMNS, MapRun
from refmodel.run.outputs import Outputs
from refmodel.run.request import RunOutcome, RunRequest, requested_core
from refmodel.store.design import load
from refmodel.stream.core import Core
from refmodel.stream.port import Port


def run_job(request: RunRequest) -> RunOutcome:
    """Stream the input through the model, a batch of frames at a time."""
    kind = kind_to_run(request.block)
    require(request.output or request.expect or request.picture, "give -o OUTPUT, --expect FILE, or both")
    core = requested_core(request, kind(load(request.folder)))
    with ExitStack() as stack:
        return _list_targets(request, core, stack) if isinstance(core, ListingPath) else _stream(request, core, stack)


def _stream(request: RunRequest, core: Core, stack: ExitStack) -> RunOutcome:
    inputs = Inputs(request, core)
    outputs = Outputs(request, core, inputs)
    outputs.open_file(stack, keeps_batch=True)
    monitor = Monitor()
    events: Counter[str] = Counter()
    frames = 0
    for batch in inputs.batches(monitor, events):
        outputs.write(core.model(batch), frames, batch.select)
        frames += len(batch.data)
    amounts = f"{_amount(frames, inputs.data.port)} in, {_amount(frames, outputs.sinks[-1][0].port)} out"
    return outputs.outcome(f"{core.name}: {amounts}", core.findings(monitor, events))


def _list_targets(request: RunRequest, path: ListingPath, stack: ExitStack) -> RunOutcome:
    """A CSV file gets metres and m/s, and the picture beside it. Any other file gets the list as the core gives it."""
    is_picture = request.output is not None and request.output.suffix.lower() == ".png"
    require(not is_picture, f"-o is for the targets, such as targets.csv: name {request.output} with --picture")
    inputs = Inputs(request, path)
    outputs = Outputs(request, path, inputs)
    table = request.output if outputs.file_type == "csv" else None
    picture = request.picture or (table.with_suffix(".png") if table else None)
    require(not picture or picture.suffix.lower() == ".png", f"--picture is {picture}: give a name that ends in .png")
    for target in filter(None, (table, picture)):
        outputs.spare_inputs(target)
    delimiter = "\t" if table and table.suffix.lower() == ".tsv" else ","
    if table:
        table_file = stack.enter_context(atomic_file(table, request.force))
        table_file.write(f"{delimiter.join(CSV_COLUMNS)}\n".encode())
    else:
        outputs.open_file(stack, keeps_batch=False)
    picture_file = stack.enter_context(atomic_file(picture, request.force)) if picture else None

    monitor = Monitor()
    events: Counter[str] = Counter()
    maps = MapRun(path, request.input, request.stride)
    for found in maps.lists(inputs.batches(monitor, events)):
        for _, write in outputs.sinks:
            write(list_columns(found.records))
        if table:
            table_file.write("".join(f"{delimiter.join(row)}\n" for row in maps.rows(found)).encode())
    if picture_file:
        picture_file.write(maps.picture())
    summary = f"{path.name}: {maps.symbols:,} OFDM symbols in, {maps.amount} out"
    return outputs.outcome(summary, [*maps.notes, *path.findings(monitor, events)], picture)


def _amount(frames: int, port: Port) -> str:
    count = f"{frames:,}" if port.frame is None else f"{frames:,} x {port.beats:,}"
    if port.frame_lengths:
        count = f"{frames:,} frames, together {FrameGrid(port).start(frames):,}"
    return f"{count} beats ({','.join(port.columns)}: {port.format})"
