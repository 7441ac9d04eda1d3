"""NumPy arrays in the shapes of the Python calls, read and written a piece at a time."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from refmodel.cores.common.port import Port
from refmodel.errors import require
from refmodel.files.inputs import opened
from refmodel.files.outputs import atomic_file
from refmodel.readers.npy import NpyHeader, read_header
from refmodel.run.chunks import CHUNK_BEATS, Chunk, Source, Write
from refmodel.run.formats.raw import read_raw

_CODE_DTYPE = np.dtype("<i8")


def read_npy(path: Path, port: Port) -> Source:
    """The beats of an array of shape (..., *port.shape), or of one long stream.

    A complex number or a record may stand for the last axis.
    """
    with opened(path) as file:
        header = read_header(file, str(path), path.stat().st_size)
        offset = file.tell()
    shape = _shape_in_real_numbers(path, header, port)
    batch = _batch_shape(shape, port)
    require(
        batch is not None or _is_one_stream(shape, port),
        f"{path} has shape {header.shape}: give (..., {', '.join(map(str, port.shape))}), or one long stream",
    )
    if header.fortran_order or header.dtype.names:  # the bytes are not one number after another, beat by beat
        source = _read_mapped(path, port, header, offset, math.prod(shape))
    else:
        real_dtype = np.empty(0, header.dtype).real.dtype  # of a complex type, that of its parts
        source = read_raw(path, port, real_dtype, offset, size=header.size * header.dtype.itemsize)
    return replace(source, batch=batch)


def _record_dtype(port: Port) -> np.dtype:
    """A beat with marks is a record: a code for each lane, and for each mark a bool, or a code if it is wider."""
    lanes = [(name, _CODE_DTYPE) for name in port.lane_names]
    marks = [(name, np.dtype(bool) if width == 1 else _CODE_DTYPE) for name, width in port.mark_widths.items()]
    return np.dtype([*lanes, *marks])


def _shape_in_real_numbers(path: Path, header: NpyHeader, port: Port) -> tuple[int, ...]:
    """The array's shape, with a last axis for the parts of a complex number or a record. Other types are refused."""
    dtype = header.dtype
    if dtype.kind in "biuf":  # bools, integers and floats
        return header.shape
    is_iq = port.is_complex and dtype.kind == "c"
    is_record = bool(port.marks) and dtype == _record_dtype(port)
    wanted = "I and Q" if port.is_complex else "real numbers"
    require(is_iq or is_record, f"{path} holds {dtype}, but this stream takes {wanted}")
    return (*header.shape, port.column_count)


def _batch_shape(shape: tuple[int, ...], port: Port) -> tuple[int, ...] | None:
    """The axes ahead of the port's own shape, or None if the shape does not end with that."""
    batch_axes = len(shape) - len(port.shape)
    if batch_axes >= 0 and shape[batch_axes:] == port.shape:
        return shape[:batch_axes]
    return None


def _is_one_stream(shape: tuple[int, ...], port: Port) -> bool:
    """Whether the shape is (numbers,) or (beats, columns), if axes of length 1 do not count."""
    lengths = [length for length in shape if length > 1]
    return len(lengths) <= 1 or lengths[1:] == [port.column_count]


def _read_mapped(path: Path, port: Port, header: NpyHeader, offset: int, real_numbers: int) -> Source:
    """Read through a memory map, which leaves it to NumPy to find each item."""
    columns = port.column_count
    require(real_numbers % columns == 0, f"{path} holds {header.size} values, and a sample takes {columns}")
    beats = real_numbers // columns
    array = np.memmap(path, header.dtype, "r", offset, header.shape, order="F" if header.fortran_order else "C")
    return Source(_mapped_chunks(array, beats, columns), "sample", beats)


def _mapped_chunks(array: np.ndarray, beats: int, columns: int) -> Iterator[Chunk]:
    items_in_beat = array.size // beats
    for start in range(0, beats, CHUNK_BEATS):
        values: np.ndarray = array.flat[start * items_in_beat : (start + CHUNK_BEATS) * items_in_beat]
        if values.dtype.names:
            values = np.stack([values[name] for name in values.dtype.names], axis=-1)
        elif values.dtype.kind == "c":
            values = np.stack([values.real, values.imag], axis=-1)
        values = values.reshape(-1, columns)
        yield Chunk(values, places=start + np.arange(len(values)))


@contextlib.contextmanager
def write_npy(path: Path, port: Port, batch: tuple[int, ...] | None, force: bool) -> Iterator[Write]:
    """Write int64 codes of shape (*batch, *port.shape). Without a `batch`, the first axis counts the frames.

    For a port with marks, a record takes the place of the last axis.
    """
    with atomic_file(path, force) as file:
        writer = _NpyWriter(file, port, batch)
        writer.write_header()
        yield writer.write
        writer.write_header()  # NumPy pads a header so that the first axis can grow in place


class _NpyWriter:
    """Appends beats to a .npy file, and counts them for its header."""

    def __init__(self, file: BinaryIO, port: Port, batch: tuple[int, ...] | None) -> None:
        self._file = file
        self._port = port
        self._batch = batch
        self._dtype = _record_dtype(port) if port.marks else _CODE_DTYPE
        self._frame_shape = port.frame_shape if port.marks else port.shape
        self._beats = 0

    def write_header(self) -> None:
        """At the start of the file, for the beats that have been written so far."""
        frames = self._beats // self._port.beats
        batch = (frames,) if self._batch is None else self._batch
        fields = {
            "descr": np.lib.format.dtype_to_descr(self._dtype),
            "fortran_order": False,
            "shape": (*batch, *self._frame_shape),
        }
        self._file.seek(0)
        np.lib.format.write_array_header_1_0(self._file, fields)

    def write(self, codes: np.ndarray) -> None:
        self._beats += len(codes)
        if self._port.marks:
            self._file.write(np.rec.fromarrays(list(codes.T), dtype=self._dtype).tobytes())
        else:
            self._file.write(codes.astype(self._dtype).tobytes())
