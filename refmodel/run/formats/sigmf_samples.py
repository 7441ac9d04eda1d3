"""The samples in a SigMF data file, in one pass from its start, which suits a compressed file and the checksum."""

import hashlib
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np

from refmodel.errors import require
from refmodel.run.chunks import CHUNK_BEATS, Chunk, Source
from refmodel.run.formats.sigmf_archive import PIECE_BYTES
from refmodel.run.formats.sigmf_recording import SigmfRecording


class _SampleRun(NamedTuple):
    """Samples that lie side by side, and the header ahead of them."""

    header_bytes: int
    start: int
    stop: int


def read_samples(recording: SigmfRecording, columns: int) -> Source:
    """The recording's numbers, `columns` to a beat. Its checksum is verified before the last of them are given."""
    runs = _runs(recording, columns)
    files = (recording.meta.on_disk, recording.data.on_disk)
    return Source(_chunks(recording, runs, columns), "sample", runs[-1].stop, files=files)


def samples_a_beat(recording: SigmfRecording, columns: int) -> int:
    """A beat of several lanes, such as the LLRs of a symbol, takes several real samples."""
    return columns // 2 if recording.metadata.is_complex else columns


def _runs(recording: SigmfRecording, columns: int) -> list[_SampleRun]:
    """The first capture's header starts the file, and each later header starts another run. They count in beats."""
    path = recording.data.path
    metadata = recording.metadata
    first, *later = metadata.captures
    with_header = [capture for capture in later if capture.header_bytes]
    headers = [first.header_bytes, *(capture.header_bytes for capture in with_header)]
    sample_bytes = recording.data.size - sum(headers) - metadata.trailing_bytes
    require(sample_bytes >= 0, f"{path} has {recording.data.size:,} bytes: the header and trailing bytes do not fit")

    beat_bytes = columns * metadata.dtype.itemsize
    beats, extra_bytes = divmod(sample_bytes, beat_bytes)
    require(
        extra_bytes == 0,
        f"{path} ends {extra_bytes} bytes into sample {beats:,}: "
        f"a sample is {columns} x {metadata.dtype.name}, {beat_bytes} bytes",
    )

    starts = [0]
    for capture in with_header:
        start, within_beat = divmod(capture.start, samples_a_beat(recording, columns))
        require(start <= beats, f"{path} ends before the capture that starts at sample {capture.start:,}")
        require(within_beat == 0, f"{path} has header bytes within a beat, ahead of sample {capture.start:,}")
        starts.append(start)
    stops = [*starts[1:], beats]
    return [_SampleRun(*fields) for fields in zip(headers, starts, stops, strict=True)]


def _chunks(recording: SigmfRecording, runs: list[_SampleRun], columns: int) -> Iterator[Chunk]:
    dtype = recording.metadata.dtype
    last_chunk = None
    with recording.data.open() as stream:
        file = _CheckedFile(recording, stream)
        for run in runs:
            file.skip(run.header_bytes)
            for start in range(run.start, run.stop, CHUNK_BEATS):
                if last_chunk is not None:
                    yield last_chunk
                count = min(CHUNK_BEATS, run.stop - start)
                values = np.frombuffer(file.read(count * columns * dtype.itemsize), dtype).reshape(count, columns)
                last_chunk = Chunk(values, places=np.arange(start, start + count))
        file.skip(recording.metadata.trailing_bytes)
        file.verify()
    if last_chunk is not None:
        yield last_chunk


class _CheckedFile:
    """Reads a data file, and sums it up if the metadata states a checksum."""

    def __init__(self, recording: SigmfRecording, stream: IO[bytes]) -> None:
        self._recording = recording
        self._stream = stream
        self._hash = hashlib.sha512() if recording.metadata.sha512 else None

    def read(self, size: int) -> bytes:
        data = self._stream.read(size)
        require(len(data) == size, f"{self._recording.data.path} is cut short")
        if self._hash:
            self._hash.update(data)
        return data

    def skip(self, size: int) -> None:
        for done in range(0, size, PIECE_BYTES):
            self.read(min(PIECE_BYTES, size - done))

    def verify(self) -> None:
        """Call it once all bytes have been read."""
        meta, data, metadata = self._recording
        require(
            self._hash is None or self._hash.hexdigest() == metadata.sha512,
            f"{data.path} does not match the checksum core:sha512 in {meta.path}: "
            "the samples are damaged, or were changed after the hash was taken",
        )
