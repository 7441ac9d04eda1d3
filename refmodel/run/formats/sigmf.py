"""SigMF recordings as the beats of a port.

The sigmf package knows the datatypes, and writes the metadata. Its own samples are float32, which loses wide codes.
"""

import contextlib
import hashlib
import math
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from refmodel.errors import InputError, require, warn
from refmodel.files.inputs import naming_damage
from refmodel.files.outputs import atomic_file
from refmodel.run.chunks import Chunk, Source, Write
from refmodel.run.formats import raw
from refmodel.run.formats.sigmf_files import DATA, META, SigmfFiles, stem_of
from refmodel.run.formats.sigmf_metadata import SigmfMetadata, hertz, read_metadata
from refmodel.store.layout import GENERATOR
from refmodel.stream.port import Port

_CARRIER_TOLERANCE = 0.01
_ARCHIVE_NAME = re.compile(r"(?P<stem>.*)\.sigmf(-collection|(\.(tar|gz|xz|bz2|zip))*)", re.IGNORECASE)
_WRITTEN_DTYPES: dict[str, np.dtype] = {"i16_le": np.dtype("<i2"), "i32_le": np.dtype("<i4"), "f64_le": np.dtype("<f8")}
"""The narrowest comes first."""


def pair_of(path: Path) -> tuple[Path, Path]:
    """The metadata and the data of the recording that a path names, which may be either or their common stem."""
    return Path(f"{stem_of(path)}{META}"), Path(f"{stem_of(path)}{DATA}")


def read_sigmf(path: Path, port: Port) -> Source:
    """The beats of a pair of files, or of a recording in an archive. A stated checksum is verified first."""
    from sigmf.sigmffile import dtype_info  # it is slow to import

    problem = f"{path} is not a sound SigMF archive or recording"
    with naming_damage(problem), contextlib.ExitStack() as stack:
        files = SigmfFiles(path, stack)
        metadata = read_metadata(files.meta)
        data = files.data(metadata.dataset)
        datatype = dtype_info(metadata.datatype)
        wanted = "complex" if port.is_complex else "real"
        require(
            datatype["is_complex"] == port.is_complex, f"{path} is {metadata.datatype}, but this stream is {wanted}"
        )
        if metadata.sha512:
            with data.open() as file:
                is_whole = hashlib.file_digest(file, "sha512").hexdigest() == metadata.sha512
            require(is_whole, f"{data.path} does not match the checksum core:sha512: it is damaged, or was changed")

        dtype = datatype["component_dtype"]
        size = data.size - sum(capture.header_bytes for capture in metadata.captures) - metadata.trailing_bytes
        require(size >= 0, f"{data.path} has {data.size:,} bytes: the header and trailing bytes do not fit")
        beats = raw.beats_in(data.path, port, dtype, size)
        samples_a_beat = 1 if port.is_complex else port.column_count
        runs = _runs(data.path, metadata, beats, samples_a_beat)
        _warn_of_differences(path, metadata, port, beats * samples_a_beat)
        archives = stack.pop_all()

    def chunks() -> Iterator[Chunk]:
        with naming_damage(problem), archives, data.open() as file:
            for header_bytes, run in runs:
                file.seek(file.tell() + header_bytes)
                yield from raw.stream_chunks(data.path, file, port, dtype, run)

    return Source(chunks(), "sample", beats, files=(files.archive,) if files.archive else (files.meta.path, data.path))


def _runs(path: Path, metadata: SigmfMetadata, beats: int, samples_a_beat: int) -> list[tuple[int, range]]:
    """The beats that lie side by side, each run with the bytes of its header. The first header starts the file."""
    first, *later = metadata.captures
    headers, starts = [first.header_bytes], [0]
    for capture in filter(lambda capture: capture.header_bytes, later):
        start, within_beat = divmod(capture.sample_start, samples_a_beat)
        require(start <= beats, f"{path} ends before the capture that starts at sample {capture.sample_start:,}")
        require(within_beat == 0, f"{path} has header bytes within a beat, ahead of sample {capture.sample_start:,}")
        headers.append(capture.header_bytes)
        starts.append(start)
    return list(zip(headers, map(range, starts, [*starts[1:], beats]), strict=True))


def _warn_of_differences(path: Path, metadata: SigmfMetadata, port: Port, samples: int) -> None:
    """From the design's rate and carrier, and from a stream without gaps. No sample depends on them."""
    raw.warn_of_other_rate(path, hertz(metadata.sample_rate), port)
    messages = []
    if metadata.sample_rate is not None and hertz(metadata.sample_rate) is None:
        messages.append(f"has the rate {metadata.sample_rate!r:.40}, and not one like 122.88e6, so it is not checked")
    carrier_hz = hertz(metadata.captures[0].frequency)
    if port.carrier_hz and carrier_hz and not math.isclose(carrier_hz, port.carrier_hz, rel_tol=_CARRIER_TOLERANCE):
        messages.append(
            f"was taken at {carrier_hz / 1e9:g} GHz, and the design's scene.carrier_ghz is {port.carrier_hz / 1e9:g}: "
            f"the true velocities are {port.carrier_hz / carrier_hz:.4g} times those listed"
        )
    counts = [(each.sample_start, each.global_index) for each in metadata.captures]
    leads = [(start, index - start) for start, index in counts if index is not None and start < samples]
    if gaps := [(start, lead - before) for (_, before), (start, lead) in pairwise(leads) if lead != before]:
        place, lost = gaps[0]
        event = f"{lost} samples were lost" if lost > 0 else f"the count goes back by {-lost} samples"
        others = f", in the first of {len(gaps)} gaps" if len(gaps) > 1 else ""
        messages.append(f"has a gap: core:global_index says that {event} ahead of sample {place}{others}")
    for message in messages:
        warn(f"{path} {message}")


@contextlib.contextmanager
def write_sigmf(path: Path, port: Port, force: bool) -> Iterator[Write]:
    """Write a pair of files: codes in the narrowest integer type that holds them, or else values in float64."""
    from sigmf import SigMFFile

    if archive := _ARCHIVE_NAME.fullmatch(path.name):
        raise InputError(f"SigMF archives and collections are only read: name the output {archive['stem']}{META}")
    name, dtype = next((name, dtype) for name, dtype in _WRITTEN_DTYPES.items() if raw.holds(dtype, port))
    meaning = "values" if dtype.kind == "f" else "codes"
    metadata = SigMFFile(global_info={"core:datatype": ("c" if port.is_complex else "r") + name})
    metadata.set_global_field("core:recorder", GENERATOR)
    metadata.set_global_field("core:description", f"{', '.join(port.columns)} as {meaning} of {port.format}")
    if port.sample_rate_hz:
        metadata.set_global_field("core:sample_rate", port.sample_rate_hz)
    metadata.add_capture(0)
    meta, data = pair_of(path)
    with atomic_file(meta, force) as file, raw.write_raw(data, port, dtype, force) as write:
        file.write(f"{metadata.dumps()}\n".encode())
        yield write
