"""The input files of a run."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from refmodel.errors import InputError
from refmodel.fixed.monitor import Monitor
from refmodel.run.choices import Carrier, Choices
from refmodel.run.chunks import CHUNK_BEATS
from refmodel.run.dumps.options import DumpOptions, parsed_options
from refmodel.run.feed import Partner, frames_of
from refmodel.run.file_port import FilePort
from refmodel.run.formats import format_of
from refmodel.run.formats.opening import holds_words, read_types, type_by_content
from refmodel.run.reader import CodeReader
from refmodel.run.request import RunRequest, holds_only_used_symbols, requested_settings
from refmodel.stream.core import Batch, Core
from refmodel.stream.port import Port


class Inputs:
    """The input files of a run, read side by side as batches for the core's model."""

    def __init__(self, request: RunRequest, core: Core) -> None:
        self._request = request
        self._core = core
        port = core.ports[core.route.source]
        if holds_only_used_symbols(request, core.design):
            port = replace(port, long_prefix=None)
        options = parsed_options("--input", core.route.source, port, request.input_options)
        options = replace(options, scale=request.scale, is_selected=(request.profile, request.bank) != (None, None))
        file_type = format_of(request.input, request.input_format, "--input-format", read_types(port))
        self._source, self.data = open_file(request, request.input, file_type, port, options)
        self._second = None
        path = next(filter(None, request.second_files.values()), None)
        if path and core.route.second:
            reader = self._open_second(path, core.route.second, options)
            self._second = Partner(reader, core.design.spec.grid.used)
        self._choices = Choices(request, core)
        self._partners = [partner for partner in (self._second, self._choices.snr_file) if partner]

    @property
    def readers(self) -> list[CodeReader]:
        return [self.data, *(partner.reader for partner in self._partners)]

    @property
    def batch_shape(self) -> tuple[int, ...] | None:
        """The axes ahead of the frames in the main input, if they still count its frames."""
        return None if self._request.skip or self.data.port.frame_lengths else self.data.source.batch

    def _open_second(self, path: Path, stream: str, first: DumpOptions) -> CodeReader:
        """If it is the first input's file too, it has that one's radix, clock and reset, and signals of its own."""
        request = self._request
        port = self._core.ports[stream]
        options = parsed_options("--second", stream, port, request.second_options)
        options = replace(options, is_selected=first.is_selected)
        if path.is_file() and request.input.is_file() and path.samefile(request.input):
            shared = {role: names for role, names in first.signals.items() if role in ("clk", "rst", "rst_n")}
            radix = options.radix or first.radix
            options = replace(options, signals=shared | options.signals, radix=radix, shares_file=True)
        return open_file(request, path, self._second_type(path), port, options)[1]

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


def open_file(
    request: RunRequest, path: Path, file_type: str, port: Port, options: DumpOptions
) -> tuple[FilePort, CodeReader]:
    """A core's port as this file holds it, and the reader of its beats."""
    file_type = type_by_content(path, file_type)
    has_words = bool(port.payload_bits) and holds_words(path, file_type, options)
    held = FilePort(port, has_words, request.profile or 0, request.first_symbol or 0)
    return held, CodeReader(path, file_type, held.port, options)
