"""One run: files in, a core's model, and a file or a comparison out."""

from contextlib import ExitStack

from refmodel.cores.catalog import kind_to_run
from refmodel.cores.range_doppler import RangeDopplerCore
from refmodel.errors import require
from refmodel.files.outputs import atomic_file
from refmodel.fixed.monitor import Monitor
from refmodel.run.frame_grid import FrameGrid
from refmodel.run.inputs import Inputs
from refmodel.run.maps import CSV_COLUMNS, MapRun
from refmodel.run.option_checks import requested_core, requested_settings
from refmodel.run.outputs import Outputs
from refmodel.run.request import RunOutcome, RunRequest
from refmodel.store.design import load
from refmodel.stream.context import Context
from refmodel.stream.core import Core
from refmodel.stream.port import Port


def run_job(request: RunRequest) -> RunOutcome:
    """Stream the input through the model, a batch of frames at a time."""
    kind_to_run(request.block)  # a wrong name is told first, since it needs no design
    require(request.output or request.expect or request.picture, "give -o OUTPUT, --expect FILE, or both")
    design = load(request.folder)
    core, files = requested_core(request, design)
    context = Context(Monitor(), requested_settings(request, design))
    inputs = Inputs(request, design, core, files)
    with ExitStack() as stack:
        if isinstance(core, RangeDopplerCore):
            return _list_targets(
                request, MapRun(design, core, inputs.data.path, request.stride), inputs, context, stack
            )
        return _stream(request, core, inputs, context, stack)


def _stream(request: RunRequest, core: Core, inputs: Inputs, context: Context, stack: ExitStack) -> RunOutcome:
    outputs = Outputs(request, core, inputs)
    outputs.open_file(stack, keeps_batch=core.keeps_count)
    frames_in = frames_out = 0
    for batch in inputs.batches():
        frames_in += len(batch[core.route.source].codes)
        if result := core.process(batch, context).get(core.route.sink):
            outputs.write(result, frames_out)
            frames_out += len(result.codes)
    amounts = f"{_amount(frames_in, inputs.data.port)} in, {_amount(frames_out, outputs.sinks[-1][0].port)} out"
    return outputs.outcome(f"{core.name}: {amounts}", core.findings(context))


def _list_targets(request: RunRequest, maps: MapRun, inputs: Inputs, context: Context, stack: ExitStack) -> RunOutcome:
    """A CSV file gets metres and m/s, and the picture beside it. Any other file gets the list as the core gives it."""
    core = maps.core
    is_picture = request.output is not None and request.output.suffix.lower() == ".png"
    require(not is_picture, f"-o is for the targets, such as targets.csv: name {request.output} with --picture")
    outputs = Outputs(request, core, inputs)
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

    for records, found in maps.lists(inputs.batches(), context):
        outputs.write(records, frames_before=0)
        if table:
            table_file.write("".join(f"{delimiter.join(row)}\n" for row in maps.rows(found)).encode())
    if picture_file:
        picture_file.write(maps.picture())
    summary = f"{core.name}: {maps.symbols:,} OFDM symbols in, {maps.amount} out"
    return outputs.outcome(summary, [*maps.notes, *core.findings(context)], picture)


def _amount(frames: int, port: Port) -> str:
    count = f"{frames:,}" if port.frame is None else f"{frames:,} x {port.beats:,}"
    if port.frame_lengths:
        count = f"{frames:,} frames, together {FrameGrid(port).start(frames):,}"
    return f"{count} beats ({','.join(port.columns)}: {port.format})"
