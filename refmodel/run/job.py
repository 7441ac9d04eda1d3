"""One run: files in, a core's model, and a file or a comparison out."""

import contextlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from refmodel.cores.catalog import RUNNABLE, kinds_named
from refmodel.cores.common.core import Batch, Core
from refmodel.cores.common.port import Port
from refmodel.errors import InputError, require
from refmodel.fixed.monitor import Monitor
from refmodel.run.choices import Carrier, Choices
from refmodel.run.chunks import CHUNK_BEATS, Write
from refmodel.run.compare import DumpComparison
from refmodel.run.dumps.options import DumpOptions, parsed_options
from refmodel.run.feed import Partner, frames_of
from refmodel.run.file_port import FilePort
from refmodel.run.formats import format_of
from refmodel.run.formats.opening import open_sink, type_by_content
from refmodel.run.formats.sigmf import pair_of
from refmodel.run.frame_grid import FrameGrid
from refmodel.run.reader import CodeReader
from refmodel.run.request import RunRequest, requested_core, requested_settings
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
    inputs = _Inputs(request, core)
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
            is_one_stream = inputs.data.port.frame_lengths or output.port.frame_lengths
            batch_shape = None if request.skip or is_one_stream else inputs.data.source.batch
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


class _Inputs:
    """The input files of a run, read side by side as batches for the core's model."""

    def __init__(self, request: RunRequest, core: Core) -> None:
        self._request = request
        self._core = core
        port = core.ports[core.route.source]
        options = parsed_options("--input", core.route.source, port, request.input_signals, request.input_radix)
        file_type = format_of(request.input, request.input_format, "--input-format")
        file_type = type_by_content(request.input, file_type, port, options, scaled=request.scale is not None)
        self._source = _file_port(request, port, file_type)
        self.data = CodeReader(request.input, file_type, self._source.port, options, request.scale, takes_scale=True)
        self._second = None
        path = next(filter(None, request.second_files.values()), None)
        if path and core.route.second:
            reader = self._open_second(path, core.route.second, options)
            self._second = Partner(reader, core.design.spec.ofdm.subcarriers)
        self._choices = Choices(request, core)
        self._partners = [partner for partner in (self._second, self._choices.snr_file) if partner]

    @property
    def readers(self) -> list[CodeReader]:
        return [self.data, *(partner.reader for partner in self._partners)]

    def _open_second(self, path: Path, stream: str, first: DumpOptions) -> CodeReader:
        """If it is the first input's file too, it has that one's radix, clock and reset, and signals of its own."""
        request = self._request
        port = self._core.ports[stream]
        options = parsed_options("--second", stream, port, request.second_signals, request.second_radix)
        if path.is_file() and request.input.is_file() and path.samefile(request.input):
            shared = {role: names for role, names in first.signals.items() if role in ("clk", "rst", "rst_n")}
            radix = options.radix or first.radix
            options = replace(options, signals=shared | options.signals, radix=radix, shares_file=True)
        return CodeReader(path, type_by_content(path, self._second_type(path), port, options), port, options)

    def _second_type(self, path: Path) -> str:
        """By its own extension if that tells, else as --input-format states."""
        try:
            return format_of(path, None, "--input-format")
        except InputError:
            return format_of(path, self._request.input_format, "--input-format")

    def batches(self, monitor: Monitor, events: Counter[str]) -> Iterator[Batch]:
        core = self._core
        longest_frame = max(self.data.port.beats, *self.data.port.frame_lengths, core.ports[core.route.sink].beats)
        per_batch = max(CHUNK_BEATS // longest_frame, 1)
        data_frames = frames_of(self.data, per_batch, self._request.skip, self._request.pad)
        settings = requested_settings(self._request, core)
        for data in data_frames:
            count = len(data.codes)
            second = Carrier(self._second.reader, self._second.take(count)) if self._second else None
            carrier = Carrier(self.data, data) if core.route.selected_by == core.route.source else second
            yield Batch(
                data=self._source.to_model(data.codes),
                second=second.frames.codes if second else None,
                select=self._choices.select(carrier),
                monitor=monitor,
                events=events,
                snr=self._choices.snr(carrier, count),
                settings=settings,
            )
        for partner in self._partners:
            partner.finish()


def _open_dump(request: RunRequest, core: Core, path: Path) -> tuple[FilePort, CodeReader]:
    """The file that the output is compared with."""
    port = core.ports[core.route.sink]
    options = parsed_options("--expect", core.route.sink, port, request.expect_signals, request.expect_radix)
    file_type = type_by_content(path, format_of(path, request.expect_format, "--expect-format"), port, options)
    dump = _sink_port(request, core, file_type)
    return dump, CodeReader(path, file_type, dump.port, options)


def _sink_port(request: RunRequest, core: Core, file_type: str) -> FilePort:
    return _file_port(request, core.ports[core.route.sink], file_type)


def _file_port(request: RunRequest, port: Port, file_type: str) -> FilePort:
    return FilePort(port, file_type, request.profile or 0, request.first_symbol or 0)


def _spare_inputs(output: Path, file_type: str, design: Path, readers: list[CodeReader]) -> None:
    """Refuse an output that is one of the inputs under any name, even with --force."""
    written = pair_of(output) if file_type == "sigmf" else (output,)
    read = [design]
    for reader in readers:
        read += [reader.path, *reader.source.files]
    for target in filter(Path.is_file, written):
        for source in filter(Path.is_file, read):
            require(not target.samefile(source), f"the output {target} is the input {source}: choose another name")


def _check_one_profile(request: RunRequest, file_port: FilePort, select: np.ndarray) -> None:
    """A file of bits has frames of one length, so it cannot hold the blocks of several profiles."""
    if file_port.holds_bits:
        require(
            (select == file_port.profile).all(),
            f"{request.input} holds blocks of profile {select.max()}, and each profile has its own number of bits: "
            "use .hex for the bits, or pass --profile if all blocks share one",
        )


def _amount(frames: int, port: Port) -> str:
    count = f"{frames:,}" if port.frame is None else f"{frames:,} x {port.beats:,}"
    if port.frame_lengths:
        count = f"{frames:,} frames, together {FrameGrid(port).start(frames):,}"
    return f"{count} beats ({','.join(port.columns)}: {port.format})"
