"""A script that turns the MAT-file on its standard input into an .npz on its standard output: load_mat.py LIMIT.

scipy.io.loadmat can crash Python on a damaged file, so it runs in this process of its own. The field `x` of a struct
`s` becomes `read/s.x`. A variable that is no plain array becomes `unread/NAME`, which holds the lengths of its axes.
"""

import io
import math
import struct
import sys
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatlabFunction, MatlabOpaque

TOO_LARGE = 9
"""The exit status for a file that unpacks to more than the limit."""
_HEADER_BYTES = 128
_COMPRESSED = 15


def flattened(name: str, content: Any) -> Iterator[tuple[str, np.ndarray]]:
    """One variable as the members of the .npz."""
    if isinstance(content, MatlabOpaque):  # `string`, `table` and the like, whose shape is kept elsewhere in the file
        own_name = content["s0"].item().decode() if name == "None" else name  # SciPy calls each of them None
        yield f"unread/{own_name}", np.array([], int)
    elif isinstance(content, MatlabFunction) or math.prod(content.shape) == 0:
        return
    elif content.dtype.names and content.size == 1:
        for field in content.dtype.names:
            yield from flattened(f"{name}.{field}", content[field].item())
    elif content.dtype == object:
        yield _cell_array(name, content)
    elif isinstance(content, np.ndarray) and not content.dtype.names:
        yield f"read/{name}", content
    else:
        yield f"unread/{name}", np.array(content.shape)


def _cell_array(name: str, cells: np.ndarray) -> tuple[str, np.ndarray]:
    """A row for each cell, if they are a vector of texts or of equally long vectors."""
    items = [np.asarray(cell) for cell in cells.flat]
    is_plain = len({item.size for item in items}) == 1 and not any(item.dtype.hasobject for item in items)
    if is_plain and cells.size in cells.shape:
        return f"read/{name}", np.array([item.ravel() for item in items])
    return f"unread/{name}", np.array([*cells.shape, *(length for item in items for length in item.shape)])


def _members(data: bytes, **options: bool) -> dict[str, np.ndarray]:
    variables = loadmat(io.BytesIO(data), **options)
    return {key: array for name in variables if name[:2] != "__" for key, array in flattened(name, variables[name])}


def _unpacked_bytes(data: bytes, limit: int) -> int:
    """SciPy would unpack each variable whole. This stops just past the limit."""
    tag = struct.Struct("<II" if data[126:128] == b"IM" else ">II")
    offset, total = _HEADER_BYTES, 0
    while offset + tag.size <= len(data) and total <= limit and data[126:128] in (b"IM", b"MI"):
        kind, size = tag.unpack_from(data, offset)
        offset += tag.size + size
        if kind == _COMPRESSED:
            total += len(zlib.decompressobj().decompress(data[offset - size : offset], limit + 1))
    return total


def main() -> None:
    """Any fault ends it with a traceback, or with a crash."""
    data = sys.stdin.buffer.read()
    if _unpacked_bytes(data, int(sys.argv[1])) > int(sys.argv[1]):
        sys.exit(TOO_LARGE)
    members = _members(data)
    # MATLAB packs whole doubles as integers. `mat_dtype` undoes that, but drops imaginary parts.
    if any(array.dtype.kind in "iu" for array in members.values()):
        typed = _members(data, mat_dtype=True)
        members = {key: typed[key] if array.dtype.kind in "iu" else array for key, array in members.items()}
    np.savez(sys.stdout.buffer, **members)  # type: ignore[arg-type]


if __name__ == "__main__":
    main()
