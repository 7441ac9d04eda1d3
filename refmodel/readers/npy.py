"""NumPy's .npy and .npz, with every header checked before any memory is set aside."""

import io
import math
import warnings
import zipfile
from typing import IO, NamedTuple

import numpy as np

from refmodel.errors import InputError, require

MAGIC, ZIP_MAGIC = b"\x93NUMPY", b"PK\x03\x04"
MAX_ARRAYS = 64


class Header(NamedTuple):
    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype

    @property
    def size(self) -> int:
        return math.prod(self.shape)


def read_header(file: IO[bytes], name: str, file_size: int) -> Header:
    """Leaves the file at the first value."""
    head = io.BytesIO(file.read(1 << 14))
    try:
        with warnings.catch_warnings(action="ignore"):
            old = np.lib.format.read_magic(head) == (1, 0)
            header = Header(
                *(np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0)(head)
            )
    except Exception:  # the header is Python source, and its parser raises errors of many kinds
        raise InputError(f"{name} is not a .npy file, or its header is damaged") from None
    require(not header.dtype.hasobject, f"{name} holds pickled objects, which are never loaded: save plain arrays")
    require(
        header.dtype.itemsize and not header.dtype.shape and len(header.shape) <= 16,
        f"{name} has the type {header.dtype} and {len(header.shape)} axes: save a plain array",
    )
    require(all(length > 0 for length in header.shape), f"{name} is empty: its shape is {header.shape}")
    promised, held = header.size * header.dtype.itemsize, file_size - head.tell()
    require(
        promised <= held, f"{name} is cut short: shape {header.shape} needs {promised:,} bytes, and it has {held:,}"
    )
    file.seek(head.tell())
    return header


def read_npy(data: bytes, name: str) -> np.ndarray:
    header = read_header(file := io.BytesIO(data), name, len(data))
    values = np.frombuffer(data, header.dtype, header.size, file.tell())
    return values.reshape(header.shape, order="F" if header.fortran_order else "C")


def read_npz(data: bytes, name: str, limit: int) -> dict[str, np.ndarray]:
    """`limit` bounds the bytes of all members together, unpacked."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            require(
                all(member.filename.endswith(".npy") for member in members),
                f"{name} is a zip file but no .npz: save a spreadsheet as CSV, and tensors with numpy.savez",
            )
            require(len(members) <= MAX_ARRAYS, f"{name} holds more than the limit of {MAX_ARRAYS} arrays")
            require(
                sum(member.file_size for member in members) <= limit,
                f"{name} unpacks to more than the limit of {limit:,} bytes",
            )
            require(
                all(member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members),
                f"{name} is not compressed as numpy.savez does it",  # only these two unpack in bounded steps
            )
            contents = {member.filename[:-4]: archive.open(member).read(member.file_size) for member in members}
    except InputError:
        raise
    except Exception as error:  # zipfile passes on whatever its decoders raise
        raise InputError(f"{name} is a damaged .npz file: {error}") from None
    return {key: read_npy(content, f"{name}: '{key}'") for key, content in contents.items()}
