"""One run of a path that lists targets: a recording in, and a table and a picture out."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from refmodel.cores.common.listing import ListingPath, list_columns
from refmodel.errors import require
from refmodel.files.outputs import atomic_file
from refmodel.fixed.monitor import Monitor
from refmodel.run.compare import DumpComparison
from refmodel.run.inputs import Inputs
from refmodel.run.maps import CSV_COLUMNS, MapRun
from refmodel.run.outputs import how_they_were_read, open_dump, open_output, output_port, spare_inputs
from refmodel.run.request import RunOutcome, RunRequest


def run_list_job(request: RunRequest, path: ListingPath) -> RunOutcome:
    """A CSV file gets metres and m/s, and the picture beside it. Any other file gets the list as the core gives it."""
    is_picture = request.output is not None and request.output.suffix.lower() == ".png"
    require(not is_picture, f"-o is for the targets, such as targets.csv: name {request.output} with --picture")
    inputs = Inputs(request, path)
    readers = list(inputs.readers)
    maps = MapRun(path, request.input, request.stride)
    comparison = DumpComparison(open_dump(request, path, request.expect)[1]) if request.expect else None
    if comparison:
        readers.append(comparison.dump)

    output = output_port(request, path, request.output) if request.output else None
    table = request.output if output and output.file_type == "csv" else None
    picture = request.picture or (table.with_suffix(".png") if table else None)
    require(not picture or picture.suffix.lower() == ".png", f"--picture is {picture}: give a name that ends in .png")
    for target in filter(None, (table, picture)):
        spare_inputs(request, target, readers)

    monitor = Monitor()
    events: Counter[str] = Counter()
    with contextlib.ExitStack() as stack:
        takers_of_codes: list[Callable[..., object]] = [comparison] if comparison else []
        if request.output and output and not table:
            takers_of_codes.append(stack.enter_context(open_output(request, request.output, output, readers, None)))
        write_rows = stack.enter_context(_table(table, request.force)) if table else None
        picture_file = stack.enter_context(atomic_file(picture, request.force)) if picture else None

        for found in maps.lists(inputs.batches(monitor, events)):
            for take in takers_of_codes:
                take(list_columns(found.records))
            if write_rows:
                write_rows(maps.rows(found))
        if picture_file:
            picture_file.write(maps.picture())
        passed, differences = comparison.finish() if comparison else (True, [])

    summary = f"{path.name}: {maps.symbols:,} OFDM symbols in, {maps.amount} out"
    if request.output or picture:
        summary += f", in {' and '.join(str(each) for each in (request.output, picture) if each)}"
    findings = path.findings(monitor, events)
    return RunOutcome(passed, [summary, *how_they_were_read(readers), *maps.notes, *findings, *differences])


@contextlib.contextmanager
def _table(path: Path, force: bool) -> Iterator[Callable[[Sequence[Sequence[str]]], None]]:
    """The writer of rows under CSV_COLUMNS. A .tsv gets tabs."""
    delimiter = "\t" if path.suffix.lower() == ".tsv" else ","
    with atomic_file(path, force) as file:

        def write(rows: Sequence[Sequence[str]]) -> None:
            file.write("".join(f"{delimiter.join(row)}\n" for row in rows).encode())

        write([CSV_COLUMNS])
        yield write
