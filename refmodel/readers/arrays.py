"""NumPy's .npy and .npz, and MATLAB's .mat. NumPy and SciPy read them; here are the limits and the messages."""

import io
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from refmodel.errors import require
from refmodel.files.inputs import naming_damage, read_bytes

NPY_MARK = b"\x93NUMPY"
NPZ_MARK = b"PK\x03\x04"
_MAT_VERSION = slice(124, 128)
_MAT_7_3 = b"\0\2IM"
_MAT_SCRIPT = Path(__file__).with_name("load_mat.py")
_CAUSES = "it is damaged or cut short, or holds pickled objects, which are never loaded. NumPy says"
_TOO_LARGE = 9  # as in that script, which is not imported since SciPy is slow to import


class MatVariables(NamedTuple):
    """What a MAT-file holds, by name."""

    arrays: dict[str, np.ndarray]
    unread: dict[str, tuple[int, ...] | None]
    """Those that are no plain arrays, each with its lengths if the file tells them."""


def is_mat(head: bytes) -> bool:
    """Whether a file that starts with these bytes is a MAT-file of version 5 or later, or Octave's text."""
    return head[_MAT_VERSION] in (b"\0\1IM", b"\1\0MI", _MAT_7_3) or head.startswith(b"# Created by Octave")


def read_npy(path: Path) -> np.memmap:
    """The array, mapped into memory, so that nothing is set aside for a shape that the file does not hold."""
    with naming_damage(f"cannot read {path} as a .npy file: {_CAUSES}"), warnings.catch_warnings(action="ignore"):
        array: np.memmap = np.lib.format.open_memmap(path, mode="r")
    require(array.nbytes, f"{path} is empty: its shape is {array.shape}")
    return array


def read_npz(path: Path, limit: int) -> dict[str, np.ndarray]:
    """The arrays by their names. Unpacked, they may have `limit` bytes together."""
    problem = f"cannot read {path} as a .npz file: {_CAUSES}"
    with naming_damage(problem), warnings.catch_warnings(action="ignore"), zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        is_npz = all(member.filename.endswith(".npy") for member in members)
        require(is_npz, f"{path} is a zip file but no .npz: save a spreadsheet as CSV, and tensors with numpy.savez")
        size = sum(member.file_size for member in members)
        require(size <= limit, f"{path} unpacks to more than the limit of {limit:,} bytes")
        return {member.filename[:-4]: np.lib.format.read_array(archive.open(member)) for member in members}


def read_mat(path: Path, limit: int) -> MatVariables:
    """The variables, which may have `limit` bytes together. The fields of a struct `s` appear as `s.field`."""
    data = read_bytes(path, limit)
    require(data[_MAT_VERSION] != _MAT_7_3, f"{path} is a version 7.3 MAT-file: save it again with -v7")
    require(not data.startswith(b"# Created by Octave"), f"{path} is in Octave's text format: save it with -v7")
    command = [sys.executable, "-P", "-W", "ignore", str(_MAT_SCRIPT), str(limit)]
    done = subprocess.run(command, input=data, capture_output=True)
    require(done.returncode != _TOO_LARGE, f"{path} unpacks to more than the limit of {limit:,} bytes")
    reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    require(done.returncode == 0, f"{path} is a MAT-file that is damaged or cut short. {reason[:200]}")
    variables = MatVariables({}, {})
    for key, array in np.load(io.BytesIO(done.stdout)).items():
        kind, _, name = key.partition("/")
        if kind == "read":
            variables.arrays[name] = array
        else:
            variables.unread[name] = tuple(array.tolist()) or None
    return variables
