"""Raw files, whose lanes are interleaved, and WAV, which is the same behind a header."""

import contextlib
import math
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from refmodel.errors import require, warn
from refmodel.files.inputs import naming_damage, opened, read_head
from refmodel.files.outputs import atomic_file
from refmodel.readers.arrays import NPY_MARK, NPZ_MARK
from refmodel.run.chunks import CHUNK_BEATS, Chunk, Source, Write
from refmodel.stream.port import Port

RAW_DTYPES: dict[str, np.dtype] = {
    name: np.dtype(name).newbyteorder("<") for name in ("int8", "uint8", "int16", "float32")
}
"""The file types that are raw, and the numbers in each."""
_HEADERS = {
    (b"RIFF", b"RF64", b"RIFX"): "the RIFF header of a WAV file, whose format is wav",
    (NPY_MARK,): "NumPy's header, whose format is npy",
    (b"MATLAB ",): "MATLAB's header, whose format is mat",
    (b"BLUE", b"\x89HDF"): "a header of BLUE or HDF5, which are not read",
    (NPZ_MARK, b"\x1f\x8b\x08", b"\xfd7zXZ"): "the header of a packed file: unpack it",
}
_RATE_TOLERANCE = 1e-4


def read_raw(path: Path, port: Port, file_type: str) -> Source:
    """The beats of a whole file. One that starts like a file of another kind is refused."""
    head = read_head(path, 512)
    for mark, header in _HEADERS.items():
        require(not head.startswith(mark), f"{path} is no raw {file_type}, since it starts with {header}")
    is_text = len(head) >= 16 and b"\n" in head and not head.strip(b"0123456789+-.,;eE \t\r\n")
    require(not is_text and head[257:262] != b"ustar", f"{path} is no raw {file_type}, but text or a tar file")
    return read_span(path, port, RAW_DTYPES[file_type], 0, path.stat().st_size)


def read_wav(path: Path, port: Port) -> Source:
    """A channel for each column: I is the left one."""
    from scipy.io import wavfile  # it is slow to import

    kinds = "whole, with integers of 8, 16 or 32 bits, or floats"
    with naming_damage(f"cannot read {path} as a WAV file, which must be {kinds}"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of the chunks that SDR programs add
        rate_hz, samples = wavfile.read(path, mmap=True)
    require(samples.size, f"{path} holds no data")
    head = read_head(path, 8)
    is_stale = head[:4] == b"RIFF" and path.stat().st_size > 9 + int.from_bytes(head[4:], "little")  # with one pad byte
    require(not is_stale, f"{path} is longer than its header says, as if its writer was stopped: mend the header")
    channels = math.prod(samples.shape[1:])
    require(channels == port.column_count, f"{path} has {channels} channels: give {','.join(port.columns)}")
    warn_of_other_rate(path, rate_hz, port)
    return read_span(path, port, samples.dtype, samples.offset, samples.nbytes)


def warn_of_other_rate(path: Path, rate_hz: float | None, port: Port) -> None:
    """Tell of a recording whose sample rate is not the port's."""
    if port.sample_rate_hz and rate_hz and not math.isclose(rate_hz, port.sample_rate_hz, rel_tol=_RATE_TOLERANCE):
        rates = f"{rate_hz / 1e6:g} MHz, and the design runs at {port.sample_rate_hz / 1e6:g} MHz"
        warn(f"{path} was sampled at {rates}; nothing is resampled")


def read_span(path: Path, port: Port, dtype: np.dtype, offset: int, size: int, is_centred: bool = True) -> Source:
    """The beats in `size` bytes from `offset` on. Unsigned samples of a signed port have their zero in the middle."""
    beats = beats_in(path, port, dtype, size)

    def chunks() -> Iterator[Chunk]:
        with opened(path) as file:
            file.seek(offset)
            yield from stream_chunks(path, file, port, dtype, range(beats), is_centred)

    return Source(chunks(), "sample", beats)


def beats_in(path: Path, port: Port, dtype: np.dtype, size: int) -> int:
    """How many beats so many bytes are. Part of one is refused."""
    beat_bytes = port.column_count * dtype.itemsize
    beats, extra_bytes = divmod(size, beat_bytes)
    layout = f"a sample is {port.column_count} x {dtype.name}, {beat_bytes} bytes"
    require(extra_bytes == 0, f"{path} ends {extra_bytes} bytes into sample {beats:,}: {layout}")
    return beats


def stream_chunks(
    path: Path, file: IO[bytes], port: Port, dtype: np.dtype, beats: range, is_centred: bool = True
) -> Iterator[Chunk]:
    """These beats of a file, which stands at the first of them."""
    for start in beats[::CHUNK_BEATS]:
        places = np.arange(start, min(start + CHUNK_BEATS, beats.stop))
        size = len(places) * port.column_count * dtype.itemsize
        data = file.read(size)
        require(len(data) == size, f"{path} is cut short after sample {start:,}")
        values = np.frombuffer(data, dtype).reshape(len(places), -1)
        if is_centred and dtype.kind == "u" and port.format.signed:
            values = values.astype(np.int64) - (1 << (8 * dtype.itemsize - 1))
        yield Chunk(values, places)


def holds(dtype: np.dtype, port: Port) -> bool:
    """Whether every code of the port comes back exactly from this type, which is a float or a signed integer."""
    if dtype.kind == "f":
        return port.format.max < 2 << np.finfo(dtype).nmant  # the leading one is not stored
    return port.format.max <= np.iinfo(dtype).max


@contextlib.contextmanager
def write_raw(path: Path, port: Port, dtype: np.dtype, force: bool) -> Iterator[Write]:
    """Write codes if the type is an integer, and their values if it is a float."""
    with atomic_file(path, force) as file:
        yield lambda codes: file.write(
            (port.format.values(codes) if dtype.kind == "f" else codes).astype(dtype).tobytes()
        )
