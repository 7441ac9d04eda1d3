"""Where the results of a run go: into a file, or into a comparison with a dump."""

from contextlib import AbstractContextManager
from pathlib import Path

from refmodel.cores.common.core import Core
from refmodel.errors import require
from refmodel.run.chunks import Write
from refmodel.run.dumps.options import parsed_options
from refmodel.run.file_port import FilePort
from refmodel.run.formats import format_of
from refmodel.run.formats.opening import open_sink, type_by_content
from refmodel.run.formats.sigmf import pair_of
from refmodel.run.inputs import file_port
from refmodel.run.reader import CodeReader
from refmodel.run.request import RunRequest
from refmodel.store.design import design_path


def open_dump(request: RunRequest, core: Core, path: Path) -> tuple[FilePort, CodeReader]:
    """The file that the output is compared with."""
    port = core.ports[core.route.sink]
    options = parsed_options("--expect", core.route.sink, port, request.expect_signals, request.expect_radix)
    file_type = type_by_content(path, format_of(path, request.expect_format, "--expect-format"), port, options)
    dump = file_port(request, port, file_type)
    return dump, CodeReader(path, file_type, dump.port, options)


def output_port(request: RunRequest, core: Core, path: Path) -> FilePort:
    """The core's output as that file will hold it."""
    return file_port(request, core.ports[core.route.sink], format_of(path, request.output_format, "--output-format"))


def open_output(
    request: RunRequest, path: Path, output: FilePort, readers: list[CodeReader], batch: tuple[int, ...] | None
) -> AbstractContextManager[Write]:
    """The writer of codes into that file. `batch` is the shape ahead of its frames."""
    for target in pair_of(path) if output.file_type == "sigmf" else (path,):
        spare_inputs(request, target, readers)
    return open_sink(path, output.file_type, output.port, batch, request.force)


def spare_inputs(request: RunRequest, target: Path, readers: list[CodeReader]) -> None:
    """Refuse an output that is one of the inputs under any name, even with --force."""
    read = [design_path(request.folder)]
    for reader in readers:
        read += [reader.path, *reader.source.files]
    for source in filter(Path.is_file, read):
        is_input = target.is_file() and target.samefile(source)
        require(not is_input, f"the output {target} is the input {source}: choose another name")


def how_they_were_read(readers: list[CodeReader]) -> list[str]:
    """Lines for the user, once these files have been read to their ends."""
    notes = [note for reader in readers for note in reader.source.notes]
    levels = [line for reader in readers for line in (reader.scaling, reader.clipping) if line]
    return notes + levels
