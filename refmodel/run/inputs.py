"""The input files of a run."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from refmodel.design import Design
from refmodel.errors import InputError
from refmodel.run.choices import Carrier, Choices
from refmodel.run.chunks import CHUNK_BEATS
from refmodel.run.dumps.options import DumpOptions, parsed_options
from refmodel.run.feed import Partner, frames_of
from refmodel.run.file_port import FilePort
from refmodel.run.formats import format_of
from refmodel.run.formats.opening import holds_words, read_types, type_by_content
from refmodel.run.reader import CodeReader
from refmodel.run.request import RunRequest, holds_only_used_symbols
from refmodel.stream.core import Core
from refmodel.stream.frames import Frames, Streams
from refmodel.stream.port import Port


class Inputs:
    """The input files of a run, read side by side as batches for the core's model."""

    def __init__(self, request: RunRequest, design: Design, core: Core, files: dict[str, Path]) -> None:
        """`files` holds the file on each input of the core's route."""
        self._request = request
        self._core = core
        source = core.route.source
        port = core.ports[source]
        if holds_only_used_symbols(request, design):
            port = replace(port, long_prefix=None)
        options = parsed_options("--input", source, port, request.input_options)
        options = replace(options, scale=request.scale, is_selected=(request.profile, request.bank) != (None, None))
        file_type = format_of(files[source], request.input_format, "--input-format", read_types(port))
        self._source, self.data = open_file(request, files[source], file_type, port, options)

        side_files = {name: path for name, path in files.items() if name != source}
        readers = {name: self._open_side(path, name, options) for name, path in side_files.items()}
        self._sides = {name: Partner(reader, design.spec.grid.used) for name, reader in readers.items()}
        self._choices = Choices(request, design, core)
        self._partners = [partner for partner in (*self._sides.values(), self._choices.snr_file) if partner]

    @property
    def readers(self) -> list[CodeReader]:
        return [self.data, *(partner.reader for partner in self._partners)]

    @property
    def batch_shape(self) -> tuple[int, ...] | None:
        """The axes ahead of the frames in the main input, if they still count its frames."""
        return None if self._request.skip or self.data.port.frame_lengths else self.data.source.batch

    def _open_side(self, path: Path, stream: str, first: DumpOptions) -> CodeReader:
        """If it is the first input's file too, it has that one's radix, clock and reset, and signals of its own."""
        request = self._request
        port = self._core.ports[stream]
        options = parsed_options("--second", stream, port, request.second_options)
        options = replace(options, is_selected=first.is_selected)
        if path.is_file() and self.data.path.is_file() and path.samefile(self.data.path):
            shared = {role: names for role, names in first.signals.items() if role in ("clk", "rst", "rst_n")}
            radix = options.radix or first.radix
            options = replace(options, signals=shared | options.signals, radix=radix, shares_file=True)
        return open_file(request, path, self._side_type(path), port, options)[1]

    def _side_type(self, path: Path) -> str:
        """By its own extension if that tells, else as --input-format states."""
        try:
            return format_of(path, None, "--input-format")
        except InputError:
            return format_of(path, self._request.input_format, "--input-format")

    def batches(self) -> Iterator[Streams]:
        """Whole frames of every input of the route, along the first axis."""
        core = self._core
        route = core.route
        longest_frame = max(self.data.port.beats, *self.data.port.frame_lengths, core.ports[route.sink].beats)
        per_batch = max(CHUNK_BEATS // longest_frame, 1)
        for data in frames_of(self.data, per_batch, self._request.skip, self._request.pad):
            count = len(data.codes)
            read = {name: Carrier(partner.reader, partner.take(count)) for name, partner in self._sides.items()}
            columns = {name: carrier.frames.codes for name, carrier in read.items()}
            columns[route.source] = self._source.to_model(data.codes)
            read[route.source] = Carrier(self.data, data)

            batch = {name: Frames.of_columns(core.ports[name], each) for name, each in columns.items()}
            batch |= {
                name: Frames(np.array(core.ports[name].default)) for name in core.side_inputs if name not in batch
            }
            if route.selected_by:
                chosen = self._choices.fields(read.get(route.selected_by), count)
                frames = batch[route.selected_by]
                batch[route.selected_by] = replace(frames, fields={**frames.fields, **chosen})
            yield batch
        for partner in self._partners:
            partner.finish()


def open_file(
    request: RunRequest, path: Path, file_type: str, port: Port, options: DumpOptions
) -> tuple[FilePort, CodeReader]:
    """A core's port as this file holds it, and the reader of its beats."""
    file_type = type_by_content(path, file_type)
    has_words = bool(port.payload_bits) and holds_words(path, file_type, options)
    held = FilePort(port, has_words, request.profile or 0, request.first_symbol or 0)
    return held, CodeReader(path, file_type, held.port, options)
