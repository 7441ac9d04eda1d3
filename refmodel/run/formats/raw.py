"""Raw files: lanes interleaved, with no header. Integers are codes and floats are values."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from refmodel.cores.common.port import Port
from refmodel.errors import require
from refmodel.files.inputs import opened
from refmodel.files.outputs import atomic_file
from refmodel.run.chunks import CHUNK_BEATS, Chunk, Source, Write

RAW_DTYPES: dict[str, np.dtype] = {"int16": np.dtype("<i2"), "float32": np.dtype("<f4")}
"""The file types that are raw, and the numbers in each."""


def read_raw(path: Path, port: Port, dtype: np.dtype, offset: int = 0, size: int | None = None) -> Source:
    """The beats in `size` bytes from byte `offset` on; by default those of the whole file."""
    if size is None:
        size = path.stat().st_size
    columns = port.column_count
    beat_bytes = columns * dtype.itemsize
    beats, extra_bytes = divmod(size, beat_bytes)
    require(
        extra_bytes == 0,
        f"{path} ends {extra_bytes} bytes into sample {beats:,}: "
        f"a sample is {columns} x {dtype.name}, {beat_bytes} bytes",
    )
    return Source(_chunks(path, dtype, offset, beats, columns), "sample", beats)


def _chunks(path: Path, dtype: np.dtype, offset: int, beats: int, columns: int) -> Iterator[Chunk]:
    with opened(path) as file:
        file.seek(offset)
        for start in range(0, beats, CHUNK_BEATS):
            count = min(CHUNK_BEATS, beats - start)
            size = count * columns * dtype.itemsize
            data = file.read(size)
            require(len(data) == size, f"{path} is cut short after sample {start:,}")
            values = np.frombuffer(data, dtype).reshape(count, columns)
            yield Chunk(values, places=np.arange(start, start + count))


def holds(dtype: np.dtype, port: Port) -> bool:
    """Whether every code of the port comes back exactly from this type, which is a float or a signed integer."""
    if dtype.kind == "f":
        significant_bits = np.finfo(dtype).nmant + 1  # the leading one is not stored
        return port.format.max < 1 << significant_bits
    return port.format.max <= np.iinfo(dtype).max


@contextlib.contextmanager
def write_raw(path: Path, port: Port, dtype: np.dtype, force: bool) -> Iterator[Write]:
    """Write codes if the type is an integer, and their values if it is a float. One that would lose bits is refused."""
    require(not port.marks, f"{path} cannot hold the column {', '.join(port.marks)}: write .npy, .csv or .hex")
    require(holds(dtype, port), f"{dtype.name} cannot hold {port.format} exactly: write .npy, .csv, .hex or SigMF")
    with atomic_file(path, force) as file:

        def write(codes: np.ndarray) -> None:
            numbers = port.format.values(codes) if dtype.kind == "f" else codes
            file.write(numbers.astype(dtype).tobytes())

        yield write
