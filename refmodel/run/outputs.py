"""Where the results of a run go: into a file, or into a comparison with a dump."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from refmodel.errors import require
from refmodel.run.chunks import Write
from refmodel.run.compare import DumpComparison
from refmodel.run.dumps.options import parsed_options
from refmodel.run.file_port import FilePort
from refmodel.run.formats import format_of
from refmodel.run.formats.opening import open_sink, read_types, written_types
from refmodel.run.formats.sigmf import pair_of
from refmodel.run.inputs import Inputs, open_file
from refmodel.run.request import RunOutcome, RunRequest
from refmodel.store.design import design_path
from refmodel.stream.core import Core
from refmodel.stream.frames import Frames


class Outputs:
    """The dump of --expect, which is opened at once, and the file of -o."""

    def __init__(self, request: RunRequest, core: Core, inputs: Inputs) -> None:
        self._request = request
        self._inputs = inputs
        self._port = port = core.ports[core.route.sink]
        self._readers = inputs.readers
        self._comparison = None
        self.sinks: list[tuple[FilePort, Write]] = []
        """Each with the core's output as it takes it."""
        if request.expect:
            options = parsed_options("--expect", core.route.sink, port, request.expect_options)
            file_type = format_of(request.expect, request.expect_format, "--expect-format", read_types(port))
            held, dump = open_file(request, request.expect, file_type, port, options)
            self._comparison = DumpComparison(dump)
            self._readers.append(dump)
            self.sinks.append((held, self._comparison))
        offered = written_types(port)
        self.file_type = request.output and format_of(request.output, request.output_format, "--output-format", offered)

    def open_file(self, stack: ExitStack, keeps_batch: bool) -> None:
        """Add the file of -o, if there is one. It appears when the stack is closed."""
        request = self._request
        if not (request.output and self.file_type):
            return
        for target in pair_of(request.output) if self.file_type == "sigmf" else (request.output,):
            self.spare_inputs(target)
        held = FilePort(self._port, self.file_type == "hex", request.profile or 0, request.first_symbol or 0)
        batch = self._inputs.batch_shape if keeps_batch and not held.port.frame_lengths else None
        writer = open_sink(request.output, self.file_type, held.port, batch, request.force)
        self.sinks.append((held, stack.enter_context(writer)))

    def spare_inputs(self, target: Path) -> None:
        """Refuse an output that is one of the inputs under any name, even with --force."""
        read = [path for reader in self._readers for path in (reader.path, *reader.source.files)]
        for source in filter(Path.is_file, [design_path(self._request.folder), *read]):
            is_input = target.is_file() and target.samefile(source)
            require(not is_input, f"the output {target} is the input {source}: choose another name")

    def write(self, result: Frames, frames_before: int) -> None:
        """A file of bits has frames of one length, so it cannot hold the blocks of several profiles."""
        profiles = result.get("profile")
        for held, write in self.sinks:
            require(
                not held.holds_bits or (profiles == held.profile).all(),
                f"{self._inputs.data.path} holds blocks of profile {profiles.max()}, and each profile has its own "
                "number of bits: use .hex for the bits, or pass --profile if all blocks share one",
            )
            write(held.from_model(result.columns(self._port), frames_before))

    def outcome(self, summary: str, findings: Sequence[str], picture: Path | None = None) -> RunOutcome:
        """Read the dump to its end. Call this before the file appears, since that may still end in an error."""
        passed, differences = self._comparison.finish() if self._comparison else (True, [])
        if written := [str(path) for path in (self._request.output, picture) if path]:
            summary += f", in {' and '.join(written)}"
        notes = [note for reader in self._readers for note in reader.notes]
        return RunOutcome(passed, [summary, *notes, *findings, *differences])
